import type { Variants } from "mtlab/authoring";

const SHAPE = "const [batch, length, width] = x.shape;";
const HEADS_SHAPE = "const [batch, heads, length, headWidth] = x.shape;";

export const variants: Variants = {
  wrong: [
    {
      id: "split-without-transpose",
      says: "The shape is right, but a reshape alone got there. It keeps the numbers in their order, so a head gets pieces of the wrong tokens. An axis must be moved.",
      bodies: { splitHeads: `${SHAPE} return x.reshape([batch, heads, length, width / heads]);` },
    },
    {
      id: "heads-left-in-place",
      says: "The width is cut into heads, but the heads' axis is still behind the positions. It must come before them.",
      bodies: { splitHeads: `${SHAPE} return x.reshape([batch, length, heads, width / heads]);` },
    },
    {
      id: "heads-interleaved",
      says: "The columns are dealt out to the heads in turn, like cards. Each head should get a run of neighbouring columns.",
      bodies: {
        splitHeads: `${SHAPE} return x.reshape([batch, length, width / heads, heads]).transpose([0, 3, 1, 2]);`,
      },
    },
    {
      id: "heads-before-batch",
      says: "The heads have become the first axis. The sentences must stay first.",
      bodies: {
        splitHeads: `${SHAPE} return x.reshape([batch, length, heads, width / heads]).transpose([2, 0, 1, 3]);`,
      },
    },
    {
      id: "split-width-before-length",
      says: "The last two axes have changed places. Within a head, positions come before the width.",
      bodies: {
        splitHeads: `${SHAPE} return x.reshape([batch, length, heads, width / heads]).transpose([0, 2, 3, 1]);`,
      },
    },
    {
      id: "merge-without-transpose",
      says: "The shape is right, but a reshape alone got there, so each row joins one head's pieces of different tokens. Undo both steps of the split, last first.",
      bodies: { mergeHeads: `${HEADS_SHAPE} return x.reshape([batch, length, heads * headWidth]);` },
    },
    {
      id: "merge-interleaved",
      says: "The heads' columns are shuffled together. The heads should lie side by side, each in one piece.",
      bodies: {
        mergeHeads: `${HEADS_SHAPE} return x.transpose([0, 2, 3, 1]).reshape([batch, length, heads * headWidth]);`,
      },
    },
    {
      id: "merge-unfinished",
      says: "The heads are back behind the positions, but still have an axis of their own. The last two axes must become one.",
      bodies: { mergeHeads: "return x.transpose([0, 2, 1, 3]);" },
    },
  ],
  right: [
    {
      id: "split-and-stack",
      bodies: {
        splitHeads: "return tf.stack(tf.split(x, heads, 2), 1);",
        mergeHeads: "return tf.concat(tf.unstack(x, 1), 2);",
      },
    },
    {
      id: "functional-with-inferred-size",
      bodies: {
        splitHeads: "return tf.transpose(tf.reshape(x, [x.shape[0], x.shape[1], heads, -1]), [0, 2, 1, 3]);",
        mergeHeads: "return tf.reshape(tf.transpose(x, [0, 2, 1, 3]), [x.shape[0], x.shape[2], -1]);",
      },
    },
  ],
};
