import type { Variants } from "mtlab/authoring";

const difference = "score(system) - score(baseline)";
const draw = "resample(baseline.length, random)";
const picked = "picks.map((i) => sentences[i])";

export const variants: Variants = {
  wrong: [
    {
      id: "rounded",
      says: "The draw is rounded to the nearest index, which can be one past the end. Round down.",
      edits: [["Math.floor", "Math.round"]],
    },
    {
      id: "not-whole",
      says: "The indices aren't whole numbers. Round them down.",
      edits: [["Math.floor", ""]],
    },
    {
      id: "last-never-drawn",
      says: "The last sentence can never be drawn. `random()` stays below 1, so scale it by the full count.",
      edits: [["random() * count", "random() * (count - 1)"]],
    },
    {
      id: "one-draw",
      says: "One index is drawn and repeated. Each place needs a draw of its own.",
      bodies: { resample: "return new Array(count).fill(Math.floor(random() * count));" },
    },
    {
      id: "not-paired",
      says: "Each system gets its own draw of sentences, so the luck of the draw no longer cancels. Draw once for each sample, and score both on that.",
      edits: [
        [`const picks = ${draw};`, ""],
        ["picks.map", `${draw}.map`],
      ],
    },
    {
      id: "not-paired",
      says: "Each system gets its own draw of sentences, so the luck of the draw no longer cancels. Draw once for each sample, and score both on that.",
      edits: [
        [`const picks = ${draw};`, ""],
        ["picks.map", `${draw}.map`],
        [difference, "-score(baseline) + score(system)"],
      ],
    },
    {
      id: "sign",
      says: "This is the baseline minus the system. A positive difference should mean that the system is better.",
      edits: [[difference, "score(baseline) - score(system)"]],
    },
    {
      id: "one-sample",
      says: "The sentences are drawn once, before the loop, so every sample is the same.",
      edits: [
        [`const picks = ${draw};`, ""],
        [
          "return Array.from({ length: samples }",
          `const picks = ${draw}; return Array.from({ length: samples }`,
        ],
      ],
    },
    {
      id: "picks-unused",
      says: "Every sample scores the whole test set as it is. Use the sentences that were drawn.",
      edits: [[picked, "sentences"]],
    },
    {
      id: "repeats-dropped",
      says: "A sentence that is drawn twice counts only once. It should count as often as it is drawn.",
      edits: [[picked, "sentences.filter((_, i) => picks.includes(i))"]],
    },
    {
      id: "sentence-scores-averaged",
      says: "This averages the drawn sentences' own scores. Add up their counts, and compute BLEU once.",
      edits: [
        [
          `bleuFromCounts(addCounts(${picked}))`,
          "picks.reduce((sum, i) => sum + bleuFromCounts(sentences[i]), 0) / picks.length",
        ],
      ],
    },
  ],
  right: [
    {
      id: "loops",
      bodies: {
        bootstrapDifferences: `const differences = [];
      while (differences.length < samples) {
        const [a, b] = [[], []];
        for (const i of resample(system.length, random)) { a.push(baseline[i]); b.push(system[i]); }
        differences.push(bleuFromCounts(addCounts(b)) - bleuFromCounts(addCounts(a)));
      }
      return differences;`,
      },
    },
  ],
};
