import type { Variants } from "mtlab/authoring";

export const variants: Variants = {
  wrong: [
    {
      id: "stops-short",
      says: "The token that takes the sum past p is left out, so the nucleus holds less than p.",
      edits: [["ranked.slice(0, last + 1)", "ranked.slice(0, last)"]],
    },
    {
      id: "not-sorted",
      says: "The tokens are taken in order of id. The likeliest come first.",
      edits: [[".sort((a, b) => logProbs[b] - logProbs[a] || a - b)", ""]],
    },
    {
      id: "rarest-first",
      says: "The tokens are sorted from the rarest up. The likeliest come first.",
      edits: [["logProbs[b] - logProbs[a]", "logProbs[a] - logProbs[b]"]],
    },
    {
      id: "adds-logarithms",
      says: "Log-probabilities are added up, and never reach p. It is the probabilities that add up.",
      edits: [["Math.exp(logProbs[id])", "logProbs[id]"]],
    },
    {
      id: "higher-id-on-a-tie",
      says: "On a tie the higher id comes first. It must be the lower.",
      edits: [["|| a - b", "|| b - a"]],
    },
    {
      id: "p-never-reached",
      says: "When rounding keeps the sum below p, the nucleus is empty. It must then hold every token.",
      edits: [["last < 0 ? ranked : ", ""]],
    },
    {
      id: "zero-for-impossible",
      says: "Tokens outside the nucleus get a log-probability of 0, which means certain. Impossible is −Infinity.",
      edits: [[".fill(-Infinity)", ""]],
    },
    {
      id: "draws-from-all",
      says: "The draw is from all the tokens, and the nucleus makes no difference.",
      edits: [["sampleToken(allowed,", "sampleToken(logProbs,"]],
    },
    {
      id: "drawn-in-rank-order",
      says: "The running sum goes from the likeliest token down. As in lesson 7, it must go in order of id.",
      bodies: {
        sampleTopP: `
        const ids = nucleus(logProbs, p);
        return ids[sampleToken(Float32Array.from(ids, (id) => logProbs[id]), 1, uniform)];`,
      },
    },
  ],
  right: [
    {
      id: "loop-and-set",
      bodies: {
        nucleus: `
        const kept: number[] = [];
        let sum = 0;
        for (const [id, logProb] of [...logProbs.entries()].sort((a, b) => b[1] - a[1])) {
          if (sum >= p) break;
          kept.push(id);
          sum += Math.exp(logProb);
        }
        return kept;`,
        sampleTopP: `
        const ids = nucleus(logProbs, p).sort((a, b) => a - b);
        return ids[sampleToken(Float32Array.from(ids, (id) => logProbs[id]), 1, uniform)];`,
      },
    },
  ],
};
