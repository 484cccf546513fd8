import type { Variants } from "mtlab/authoring";

const SHARE = "counts[b] / total";
const COUNT = "({ labels }) => labels.notEqual(PAD).sum().dataSync()[0]";

export const variants: Variants = {
  wrong: [
    {
      id: "mean-of-batch-means",
      says: "Every batch counts the same, so a label in a small batch counts for more than one in a large batch. Weigh each batch by its share of the real labels.",
      edits: [[SHARE, "1 / batches.length"]],
    },
    {
      id: "sum-of-batch-means",
      says: "The batches' means are added up, so the result grows with the number of batches. Weigh each by its share of the real labels.",
      edits: [[SHARE, "1"]],
    },
    {
      id: "not-divided-by-total",
      says: "Each batch is weighed by its number of labels, but the sum is never divided by the total.",
      edits: [[SHARE, "counts[b]"]],
    },
    {
      id: "divided-twice",
      says: "Each batch is divided by the total, although its loss is a mean already. Its share is its own count over the total.",
      edits: [[SHARE, "1 / total"]],
    },
    {
      id: "padding-counted",
      says: "The batches are weighed by their sizes with the padding. Count only the labels that aren't `PAD`.",
      edits: [[COUNT, "({ labels }) => labels.size"]],
    },
    {
      id: "end-not-counted",
      says: "Each sentence is counted one label short. Its `EOS` is a real label too, and the loss's mean includes it.",
      add: 'import { EOS } from "mtlab";',
      edits: [
        [COUNT, "({ labels }) => labels.notEqual(PAD).logicalAnd(labels.notEqual(EOS)).sum().dataSync()[0]"],
      ],
    },
    {
      id: "weighed-by-sentences",
      says: "The batches are weighed by their numbers of sentences. The loss is a mean over labels, so count those.",
      edits: [[COUNT, "({ labels }) => labels.shape[0]"]],
    },
    {
      id: "weighed-by-source",
      says: "The batches are weighed by their source tokens. The loss is a mean over the labels, so count those.",
      edits: [[COUNT, "({ source }) => source.notEqual(PAD).sum().dataSync()[0]"]],
    },
    {
      id: "gradients-not-weighed",
      says: "The loss is right, but the gradients are added without their batches' shares.",
      edits: [["grads[i].mul(share)", "grads[i]"]],
    },
    {
      id: "loss-not-weighed",
      says: "The gradients are right, but the losses are added without their batches' shares.",
      edits: [["loss += share *", "loss +="]],
    },
    {
      id: "loss-not-weighed",
      says: "The gradients are right, but the losses are added without their batches' shares.",
      edits: [["loss += share *", "loss += (1 / batches.length) *"]],
    },
    {
      id: "last-gradient-only",
      says: "Each batch's gradients replace those before them. They should be added up.",
      edits: [["sum.add(grads[i].mul(share))", "grads[i].mul(share)"]],
    },
    {
      id: "sums-dropped",
      says: "The gradients stay 0. Tensors never change in place: keep the result of each addition.",
      edits: [["gradients = gradients.map", "gradients.map"]],
    },
    {
      id: "first-batch-only",
      says: "Only the first batch is used.",
      edits: [["const counts", "batches = batches.slice(0, 1); const counts"]],
    },
    {
      id: "loss-computed-outside",
      says: "The loss is computed before the gradient is asked for. Only what happens inside the function that you give to `tf.valueAndGrads` is recorded.",
      edits: [
        [
          "const { value, grads } = tf.valueAndGrads(() => lossOf(batch))",
          "const own = lossOf(batch); const { value, grads } = tf.valueAndGrads(() => own)",
        ],
      ],
    },
  ],
  right: [
    {
      id: "divided-at-the-end",
      bodies: {
        accumulateGradients: `let [loss, total, sums] = [0, 0, undefined];
          for (const batch of batches) {
            const count = batch.labels.dataSync().filter((id) => id !== PAD).length;
            const { value, grads } = tf.valueAndGrads(() => lossOf(batch).mul(count))(weights);
            sums = sums ? sums.map((sum, i) => tf.add(sum, grads[i])) : grads;
            loss += value.arraySync();
            total += count;
          }
          return { loss: loss / total, gradients: sums.map((sum) => sum.div(total)) };`,
      },
    },
    {
      id: "words-and-one-end-each",
      add: 'import { EOS } from "mtlab";',
      edits: [[COUNT, "({ labels }) => labels.greater(EOS).sum().dataSync()[0] + labels.shape[0]"]],
    },
    {
      id: "tidied",
      edits: [
        [
          "tf.valueAndGrads(() => lossOf(batch))(weights)",
          "tf.tidy(() => tf.valueAndGrads(() => lossOf(batch))(weights))",
        ],
      ],
    },
  ],
};
