import type { Variants } from "mtlab/authoring";

export const variants: Variants = {
  wrong: [
    {
      id: "sigmoid-alone",
      says: "The gate goes through a sigmoid alone. Swish multiplies that by the gate's own value.",
      edits: [["gate.mul(gate.sigmoid())", "gate.sigmoid()"]],
    },
    {
      id: "relu-gate",
      says: "The gate goes through a ReLU. These weights were trained with swish.",
      edits: [["gate.mul(gate.sigmoid())", "gate.relu()"]],
    },
    {
      id: "no-activation",
      says: "The two projections are multiplied with no swish on the gate.",
      edits: [["gate.mul(gate.sigmoid())", "gate"]],
    },
    {
      id: "branches-swapped",
      says: "Swish is applied to `expand`. It belongs on `gate`.",
      edits: [
        ["dense(x, weights.gate)", "dense(x, { ...weights.expand })"],
        ["dense(x, weights.expand)", "dense(x, weights.gate)"],
      ],
    },
    {
      id: "added",
      says: "The two branches are added. A gate multiplies.",
      edits: [["opening.mul(", "opening.add("]],
    },
    {
      id: "no-second-branch",
      says: "`expand` is never used, so the gate has nothing to let through.",
      edits: [[".mul(dense(x, weights.expand))", ""]],
    },
    {
      id: "swish-of-product",
      says: "Swish is applied to the product of the two branches. It acts on the gate alone.",
      edits: [
        ["dense(x, weights.gate);", "dense(x, weights.gate).mul(dense(x, { ...weights.expand }));"],
        ["opening.mul(dense(x, weights.expand))", "opening"],
      ],
    },
  ],
  right: [
    {
      id: "by-hand",
      bodies: {
        swiGlu: `
        const project = (h, { weight, bias }) => h.matMul(weight).add(bias);
        const z = project(x, weights.gate);
        return project(project(x, weights.expand).mul(z.div(z.neg().exp().add(1))), weights.contract);`,
      },
    },
  ],
};
