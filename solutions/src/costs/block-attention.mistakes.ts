import type { Variants } from "mtlab/authoring";

export const variants: Variants = {
  wrong: [
    {
      id: "unscaled",
      says: "The scores are not scaled, as those of your `attention` are.",
      edits: [[".div(Math.sqrt(width))", ""]],
    },
    {
      id: "never-divides",
      says: "This is the last summary's `mixed`. Its weights don't add up to 1 yet.",
      edits: [["summary.mixed.div(summary.total)", "summary.mixed"]],
    },
    {
      id: "drops-last-block",
      says: "The keys after the last full block are never looked at.",
      edits: [["start < keyCount", "start + blockSize <= keyCount"]],
    },
    {
      id: "mask-restarts",
      says: "Every block is masked as if it were the first. A key's position counts from the start of the sentence.",
      edits: [["tf.range(start, start + size)", "tf.range(0, size)"]],
    },
    {
      id: "sees-the-future",
      says: "`causal` changes nothing, so queries look at later keys.",
      edits: [["if (!causal) return", "if (true) return"]],
    },
    {
      id: "minus-infinity",
      says: "An early query may see nothing of a late block. If all those scores are −Infinity, so is their highest, and the difference is NaN.",
      edits: [
        [
          "scores.add(isFuture.toFloat().mul(-1e9))",
          "tf.where(isFuture.broadcastTo(scores.shape), tf.fill(scores.shape, -Infinity), scores)",
        ],
      ],
    },
    {
      id: "holds-every-score",
      says: "The numbers are right, but all the scores are in memory at once. A block's tensors stay there until they are tidied away, and that must happen before the next block.",
      edits: [
        [
          "tf.tidy(() => mergeSummaries(before, summaryFrom(start)))",
          "mergeSummaries(before, summaryFrom(start))",
        ],
      ],
    },
  ],
  right: [
    {
      id: "merges-at-the-end",
      bodies: {
        blockAttention: `
        const [length, width] = keys.shape.slice(2);
        const summaries = [];
        for (let start = 0; start < length; start += blockSize) {
          const ids = Array.from({ length: Math.min(blockSize, length - start) }, (_, i) => start + i);
          summaries.push(tf.tidy(() => {
            let scores = queries.mul(width ** -0.5).matMul(keys.gather(ids, 2).transpose([0, 1, 3, 2]));
            if (causal) scores = scores.add(tf.tensor(Array.from({ length }, (_, query) => ids.map((key) => (key > query ? -1e30 : 0)))));
            return summarizeScores(scores, values.gather(ids, 2));
          }));
        }
        const { mixed, total } = tf.tidy(() => summaries.reduce((a, b) => tf.tidy(() => mergeSummaries(a, b))));
        return mixed.div(total);`,
      },
    },
    { id: "keeps-old-summaries", edits: [["tf.dispose(before);", ""]] },
  ],
};
