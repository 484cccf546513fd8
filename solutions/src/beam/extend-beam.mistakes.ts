import type { Variants } from "mtlab/authoring";

/** The way of tensor libraries: one flat list of all the scores, whose indices are taken apart again. */
const flat = (parent: string, lookUp = "parent"): Record<string, string> => ({
  extendBeam: `
    const scores = beam.flatMap(({ score }, i) => Array.from(logProbs[i], (logProb) => score + logProb));
    return largest(scores, width).map((index) => {
      const size = logProbs[0].length;
      const parent = ${parent};
      return { parent, tokens: [...beam[${lookUp}].tokens, index % size], score: scores[index] };
    });`,
});

const unfloored = {
  id: "parent-not-floored",
  says: "A parent's index isn't the place of that parent in the beam. If you get it by dividing a flat index by V, round it down.",
};

export const variants: Variants = {
  wrong: [
    {
      id: "best-of-each-parent",
      says: "Each hypothesis gets just one child, which is several greedy searches side by side. The best candidates may all have one parent.",
      edits: [
        ["largest(logProbs[parent], width)", "largest(logProbs[parent], beam.length === 1 ? width : 1)"],
      ],
    },
    {
      id: "best-of-each-parent",
      says: "Each hypothesis gets just one child, which is several greedy searches side by side. The best candidates may all have one parent.",
      edits: [["largest(logProbs[parent], width)", "largest(logProbs[parent], 1)"]],
    },
    {
      id: "top-of-each-beam",
      says: "This keeps the best `width` children of each hypothesis, so the beam grows at every step. Keep the best `width` of them all.",
      edits: [[".slice(0, width)", ""]],
    },
    {
      id: "top-of-each-beam",
      says: "This keeps the best `width` children of each hypothesis, so the beam grows at every step. Keep the best `width` of them all.",
      edits: [[".sort((a, b) => b.score - a.score).slice(0, width)", ""]],
    },
    {
      id: "not-sorted",
      says: "The first hypothesis's children take the places, however good the others' are. All candidates compete.",
      edits: [[".sort((a, b) => b.score - a.score)", ""]],
    },
    {
      id: "worst-first",
      says: "The candidates are sorted worst first. Scores are negative, and the best is the highest.",
      edits: [["b.score - a.score", "a.score - b.score"]],
    },
    {
      id: "worst-first",
      says: "The candidates are sorted worst first. Scores are negative, and the best is the highest.",
      edits: [
        ["b.score - a.score", "a.score - b.score"],
        ["largest(logProbs[parent], width)", "[...logProbs[parent].keys()]"],
      ],
    },
    {
      id: "parent-score-forgotten",
      says: "A candidate is scored by its last token alone. Its score is that of the whole hypothesis so far.",
      edits: [["score + logProbs", "logProbs"]],
    },
    {
      id: "scores-multiplied",
      says: "The scores are multiplied. Probabilities multiply, so their logarithms add.",
      edits: [["score + logProbs", "score * logProbs"]],
    },
    {
      id: "first-row-for-all",
      says: "Every hypothesis is extended with the first one's log-probabilities. Each has a row of its own.",
      edits: [
        ["largest(logProbs[parent]", "largest(logProbs[0]"],
        ["logProbs[parent][token]", "logProbs[0][token]"],
      ],
    },
    {
      id: "history-lost",
      says: "A candidate holds only its new token. It needs its parent's tokens before that.",
      edits: [["[...tokens, token]", "[token]"]],
    },
    {
      id: "tokens-shared",
      says: "The new token is pushed onto the parent's own array, which all its children then share. Each needs a copy.",
      edits: [["[...tokens, token]", "(tokens.push(token), tokens)"]],
    },
    {
      id: "tie-to-later",
      says: "Ties go the wrong way. The earlier parent wins, and then the lower token id.",
      edits: [["candidates.sort(", "candidates.reverse().sort("]],
    },
    { ...unfloored, bodies: flat("index / size") },
    { ...unfloored, bodies: flat("index / size", "Math.floor(parent)") },
    { ...unfloored, bodies: flat("Math.min(beam.length - 1, Math.round(index / size))") },
  ],
  right: [
    { id: "flat-index", bodies: flat("Math.floor(index / size)") },
    {
      id: "every-candidate",
      bodies: {
        extendBeam: `
        const all = [];
        for (let parent = 0; parent < beam.length; parent++)
          logProbs[parent].forEach((logProb, token) =>
            all.push({ tokens: beam[parent].tokens.concat(token), score: beam[parent].score + logProb, parent }));
        all.sort((a, b) => b.score - a.score || a.parent - b.parent || a.tokens.at(-1) - b.tokens.at(-1));
        return all.slice(0, width);`,
      },
    },
  ],
};
