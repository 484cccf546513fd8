import type { Variants } from "mtlab/authoring";

const DX = "dNormalized.sub(throughMean).sub(throughVariance).mul(scale)";
const DGAIN = "broadcastBackward(dy.mul(normalized), gain.shape)";

export const variants: Variants = {
  wrong: [
    {
      id: "statistics-held-still",
      says: "The mean and the variance are treated as constants. Both are made from x, so x reaches the output through them too.",
      edits: [[DX, "dNormalized.mul(scale)"]],
    },
    {
      id: "variance-held-still",
      says: "The path through the variance is missing. The centred numbers are used twice: they are divided, and they make the divisor.",
      edits: [[".sub(throughVariance)", ""]],
    },
    {
      id: "mean-held-still",
      says: "The path through the mean is missing. When one number of x grows, the mean grows, and every centred number falls.",
      edits: [[".sub(throughMean)", ""]],
    },
    {
      id: "variance-path-added",
      says: "The path through the variance has the wrong sign. A larger variance makes the output smaller.",
      edits: [[".sub(throughVariance)", ".add(throughVariance)"]],
    },
    {
      id: "square-without-its-two",
      says: "The path through the variance is half as strong as it should be. The root brings a factor of ½, and the square a factor of 2.",
      edits: [[".sub(throughVariance)", ".sub(throughVariance.div(2))"]],
    },
    {
      id: "sums-for-means",
      says: "The paths through the mean and the variance are D times too strong. One number has a share of 1 / D in each.",
      edits: [
        ["dNormalized.mean(-1, true)", "dNormalized.sum(-1, true)"],
        [".mul(normalized).mean(-1, true)", ".mul(normalized).sum(-1, true)"],
      ],
    },
    {
      id: "not-divided-by-the-deviation",
      says: "x's gradient lacks the division by the standard deviation. The larger x is, the less a small change to it shows.",
      edits: [[".sub(throughVariance).mul(scale)", ".sub(throughVariance)"]],
    },
    {
      id: "gain-left-out",
      says: "The gain is missing from x's gradient. On its way back, dy passes through that product first.",
      edits: [["dy.mul(gain)", "dy"]],
    },
    {
      id: "gain-applied-last",
      says: "The gain multiplies x's gradient at the end. It came last going forwards, so going backwards it comes first.",
      edits: [
        ["dy.mul(gain)", "dy"],
        [DX, `${DX}.mul(gain)`],
      ],
    },
    {
      id: "gain-meets-raw-x",
      says: "The gain's gradient is made from x. What the gain multiplies is the normalized x.",
      edits: [["dy.mul(normalized), gain", "dy.mul(x), gain"]],
    },
    {
      id: "one-axis-summed",
      says: "The gradients of the gain and the bias are summed over the first axis alone. One gain serves every token of every sentence.",
      edits: [
        [DGAIN, "dy.mul(normalized).sum(0)"],
        ["broadcastBackward(dy, gain.shape)", "dy.sum(0)"],
      ],
    },
    {
      id: "no-epsilon",
      says: "ε is missing. The backward pass must describe the very function that the forward pass computed.",
      edits: [[".add(1e-5)", ""]],
    },
  ],
  right: [
    {
      id: "a-step-at-a-time",
      add: 'import { meanSquare } from "mtlab";',
      bodies: {
        layerNormBackward: `const width = gain.size;
          const c = x.sub(x.mean(-1, true));
          const s = meanSquare(c).add(1e-5).sqrt();
          const dn = dy.mul(gain);
          const ds = dn.mul(c).div(s.square()).neg().sum(-1, true);
          const dv = ds.div(s.mul(2));
          const dc = dn.div(s).add(dv.mul(c).mul(2 / width));
          const overTokens = (it) => it.reshape([-1, width]).sum(0);
          return [dc.sub(dc.sum(-1, true).div(width)), overTokens(dy.mul(c.div(s))), overTokens(dy)];`,
      },
    },
  ],
};
