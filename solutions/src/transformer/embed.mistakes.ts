import type { Variants } from "mtlab/authoring";

const POSITIONS = "positionalEncoding(start + length, width).slice(start)";
const SCALE = ".mul(Math.sqrt(width))";

export const variants: Variants = {
  wrong: [
    {
      id: "positions-not-added",
      says: "The positions are never added, so the model would read a sentence as a bag of words.",
      edits: [[".add(positions)", ""]],
    },
    {
      id: "scale-missing",
      says: "The table's rows are not multiplied by √D, so the positions drown out the tokens.",
      edits: [[SCALE, ""]],
    },
    {
      id: "positions-scaled-too",
      says: "The positions are multiplied by √D as well. Scale the tokens' rows first, and add the positions afterwards.",
      edits: [[`${SCALE}.add(positions)`, `.add(positions)${SCALE}`]],
    },
    {
      id: "scale-divided",
      says: "The rows are divided by √D, as attention's scores are. Here they are too small already, and are multiplied.",
      edits: [[SCALE, ".div(Math.sqrt(width))"]],
    },
    {
      id: "scale-without-root",
      says: "The rows are multiplied by D instead of its square root.",
      edits: [[SCALE, ".mul(width)"]],
    },
    {
      id: "scale-by-vocabulary",
      says: "The scale is the root of the table's number of rows, V. It should be that of its width, D.",
      edits: [[SCALE, ".mul(Math.sqrt(table.shape[0]))"]],
    },
    {
      id: "positions-multiplied",
      says: "The rows are multiplied by the positions. The two are added.",
      edits: [[".add(positions)", ".mul(positions)"]],
    },
    {
      id: "start-ignored",
      says: "`start` is ignored, so the first token is always at position 0. It is at position `start`.",
      edits: [[POSITIONS, "positionalEncoding(length, width)"]],
    },
    {
      id: "one-position-for-all",
      says: "Every token gets the position `start`. Only the first stands there; each next one is a position further on.",
      edits: [[POSITIONS, "positionalEncoding(start + 1, width).slice(start)"]],
    },
    {
      id: "start-off-by-one",
      says: "Every position is one too far. With `start` 0, the first token gets row 0 of the positional encoding.",
      edits: [[POSITIONS, "positionalEncoding(start + length + 1, width).slice(start + 1)"]],
    },
    {
      id: "padding-zeroed",
      says: "`PAD` is given special treatment. Embed it like any other id: the masks keep it out of sight.",
      edits: [
        ["tf.gather(table, ids)", "tf.gather(table, ids).mul(ids.notEqual(0).toFloat().expandDims(-1))"],
      ],
    },
    {
      id: "table-copied-out",
      says: "The values are right, but the table's numbers are copied into arrays on the way. No gradient can follow them there, so the table could not learn. Use tensor operations.",
      edits: [
        [
          "tf.gather(table, ids)",
          "tf.tensor(ids.arraySync().map((row) => row.map((id) => table.arraySync()[id])))",
        ],
      ],
    },
  ],
  right: [
    {
      id: "one-hot-product",
      edits: [
        [
          "tf.gather(table, ids)",
          "tf.matMul(tf.oneHot(ids.flatten(), table.shape[0]).toFloat(), table).reshape([...ids.shape, width])",
        ],
      ],
    },
    {
      id: "gathered-positions",
      edits: [
        [
          POSITIONS,
          `positionalEncoding(start + length, width).gather(tf.range(start, start + length, 1, "int32"))`,
        ],
      ],
    },
    {
      id: "scaled-table",
      bodies: {
        embed: `const width = table.shape[1];
          const positions = tf.slice(positionalEncoding(100, width), [start, 0], [ids.shape[1], width]);
          return tf.add(table.mul(width ** 0.5).gather(ids), positions.expandDims(0));`,
      },
    },
  ],
};
