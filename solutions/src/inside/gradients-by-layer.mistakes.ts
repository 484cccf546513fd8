import type { Variants } from "mtlab/authoring";

const SQUARES = "total.squares += tensor.square().sum().dataSync()[0];";
const COUNT = "total.count += tensor.size;";

export const variants: Variants = {
  wrong: [
    {
      id: "norm-of-the-layer",
      says: "This is the layer's norm, so a layer with more weights seems to have larger ones. Take the mean of the squares.",
      edits: [["it.squares / it.count", "it.squares"]],
    },
    {
      id: "tensors-count-alike",
      says: "Each tensor counts alike, so a small bias weighs as much as a large matrix. Each number should count alike.",
      edits: [
        ["square().sum()", "square().mean()"],
        [COUNT, "total.count += 1;"],
      ],
    },
    {
      id: "mean-of-sizes",
      says: "Each tensor gets its own root mean square, and those are averaged. Pool the layer's numbers first, and take the root last.",
      edits: [
        ["square().sum()", "square().mean().sqrt()"],
        [COUNT, "total.count += 1;"],
        ["Math.sqrt(it.squares / it.count)", "it.squares / it.count"],
      ],
    },
    {
      id: "last-tensor-only",
      says: "Each of a layer's tensors replaces the one before, so only the last is measured.",
      edits: [
        [SQUARES, SQUARES.replace("+=", "=")],
        [COUNT, COUNT.replace("+=", "=")],
      ],
    },
    {
      id: "layer-found-by-prefix",
      says: "A layer takes every weight whose name begins like its own, so layer 1 gets those of layer 10. `layerOfWeight` tells them apart.",
      bodies: {
        sizesByLayer: `const names = Object.keys(tensors);
          return Object.fromEntries(names.map(layerOfWeight).map((layer) => {
            const all = tf.concat(names.filter((it) => it.startsWith(layer)).map((it) => tensors[it].flatten()));
            return [layer, all.square().mean().sqrt().arraySync()];
          }));`,
      },
    },
    {
      id: "no-root",
      says: "The result is a mean square. Its root has the units of the numbers themselves.",
      edits: [["Math.sqrt(it.squares / it.count)", "it.squares / it.count"]],
    },
    {
      id: "names-in-another-order",
      says: "The gradients are under the wrong names. The names and the tensors must be listed in the same order.",
      edits: [["Object.keys(weights)", "Object.keys(weights).sort()"]],
    },
  ],
  right: [
    {
      id: "joined-and-closed-over",
      bodies: {
        sizesByLayer: `const names = Object.keys(tensors);
          return Object.fromEntries(names.map(layerOfWeight).map((layer) => {
            const all = tf.concat(names.filter((it) => layerOfWeight(it) === layer).map((it) => tensors[it].flatten()));
            return [layer, all.norm().arraySync() / Math.sqrt(all.size)];
          }));`,
        namedGradients: `const { grads } = tf.valueAndGrads(() => lossOf(weights))(Object.values(weights));
          return Object.fromEntries(Object.keys(weights).map((name, i) => [name, grads[i]]));`,
      },
    },
  ],
};
