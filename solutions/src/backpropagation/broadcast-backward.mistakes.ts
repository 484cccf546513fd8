import type { Variants } from "mtlab/authoring";

export const variants: Variants = {
  wrong: [
    {
      id: "copies-averaged",
      says: "The gradients of a number's copies are averaged. When the number moves, every copy moves by the full amount.",
      edits: [["dy.sum(repeated)", "dy.mean(repeated)"]],
    },
    {
      id: "one-copy-taken",
      says: "Only the first copy's gradient is kept. The loss depends on the number through all its copies.",
      edits: [["dy.sum(repeated)", "dy.slice(aligned.map(() => 0), aligned)"]],
    },
    {
      id: "only-missing-axes",
      says: "The axes that broadcasting added in front are handled, but not those of length 1 that it stretched.",
      bodies: {
        broadcastBackward: "let sum = dy; while (sum.rank > shape.length) sum = sum.sum(0); return sum;",
      },
    },
    {
      id: "only-stretched-axes",
      says: "The axes that broadcasting added in front are still there. A gradient has the shape of its tensor.",
      edits: [["dy.sum(repeated).reshape(shape)", "dy.sum(repeated, true)"]],
    },
    {
      id: "stretched-axes-dropped",
      says: "An axis of length 1 has vanished from the result. A gradient has exactly the shape of its tensor.",
      edits: [[".reshape(shape)", ""]],
    },
    {
      id: "aligned-from-the-left",
      says: "The two shapes are lined up at their first axes. Broadcasting lines them up at their last.",
      edits: [
        [
          "[...Array(dy.rank - shape.length).fill(1), ...shape]",
          "[...shape, ...Array(dy.rank - shape.length).fill(1)]",
        ],
      ],
    },
    {
      id: "own-factor",
      says: "Each factor's gradient is scaled by that factor itself. If a grows by 1, by how much does a × b grow?",
      bodies: {
        multiplyBackward:
          "return [broadcastBackward(dy.mul(a), a.shape), broadcastBackward(dy.mul(b), b.shape)];",
      },
    },
    {
      id: "factors-not-brought-back",
      says: "Both gradients have the shape of the product. A factor that was broadcast needs one of its own shape.",
      bodies: { multiplyBackward: "return [dy.mul(b), dy.mul(a)];" },
    },
    {
      id: "summed-before-multiplying",
      says: "dy is brought back to the factor's shape before it meets the other factor. Going forwards, broadcasting came first, so going backwards it comes last.",
      bodies: {
        multiplyBackward:
          "return [broadcastBackward(dy, a.shape).mul(b), broadcastBackward(dy, b.shape).mul(a)];",
      },
    },
  ],
  right: [
    {
      id: "an-axis-at-a-time",
      bodies: {
        broadcastBackward: `let sum = dy;
          while (sum.rank > shape.length) sum = sum.sum(0);
          shape.forEach((length, axis) => { if (length === 1) sum = sum.sum(axis, true); });
          return sum;`,
      },
    },
  ],
};
