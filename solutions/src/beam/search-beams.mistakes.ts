import type { Variants } from "mtlab/authoring";

const START = "live: [{ tokens: [], score: 0, parent: 0 }]";
const KEEP = "for (const { parent } of next.live) rows.push(firstRow + parent);";

const notReordered = {
  id: "cache-not-reordered",
  says: "The decoder's rows don't follow the hypotheses. After each step, every survivor needs the row of its parent, or it goes on from another's past.",
};
const stopsEarly = {
  id: "stops-when-top-beam-ends",
  says: "The search stops while hypotheses are still live. Under a length penalty a longer one may beat those that have finished, so go on until none is left.",
};
const wrongOffset = {
  id: "wrong-first-row",
  says: "A later sentence's rows are looked for in the wrong place. Each sentence before it has as many rows as it had live hypotheses before this step, which is often fewer than `beamSize`.",
};
const oneLimit = {
  id: "one-limit-for-all",
  says: "One maximum length is used for the whole batch. Each sentence has its own.",
};

/** A search of one sentence at a time, which the lesson offers as the easier way. */
const oneAtATime = (
  start: string,
  select: string,
  goesOn = "beam.live.length > 0",
): Record<string, string> => ({
  searchBeams: `
    return decoder.maxLengths.map((maxLength, sentence) => {
      ${start}
      let beam = { ${START}, finished: [] };
      while (${goesOn}) {
        const logProbs = decoder.step(beam.live.map(({ tokens }) => (tokens.length ? tokens[tokens.length - 1] : BOS)));
        beam = advanceBeam(beam, logProbs, beamSize, maxLength);
        ${select}
      }
      return beam.finished;
    });`,
});
const RESTART = "decoder.restart(); decoder.select([sentence]);";
const SELECT = "decoder.select(beam.live.map(({ parent }) => parent));";

export const variants: Variants = {
  wrong: [
    {
      id: "equal-beams",
      says: "The beam starts with several copies of the empty hypothesis, so they all choose the same tokens and stay equal. Start with one.",
      edits: [
        [START, "live: Array.from({ length: beamSize }, () => ({ tokens: [], score: 0, parent: 0 }))"],
        [
          "while (beams.some",
          "decoder.select(beams.flatMap((beam, sentence) => beam.live.map(() => sentence))); while (beams.some",
        ],
      ],
    },
    { ...notReordered, edits: [["decoder.select(rows);", ""]] },
    { ...notReordered, bodies: oneAtATime(RESTART, "") },
    {
      ...notReordered,
      edits: [
        [KEEP, "next.live.forEach((_, i) => rows.push(firstRow + Math.min(i, beam.live.length - 1)));"],
      ],
    },
    {
      id: "parent-for-row",
      says: "A parent's index counts within its own sentence's beam, but `select` counts the rows of the whole batch.",
      edits: [["rows.push(firstRow + parent)", "rows.push(parent)"]],
    },
    {
      ...wrongOffset,
      edits: [["firstRow += beam.live.length", "firstRow += next.live.length"]],
    },
    {
      ...wrongOffset,
      edits: [["firstRow += beam.live.length", "firstRow += beamSize"]],
    },
    {
      id: "first-sentence-for-all",
      says: "Every sentence is searched with the first one's rows.",
      bodies: oneAtATime("decoder.restart(); decoder.select([0]);", SELECT),
    },
    {
      id: "no-restart",
      says: "The second sentence finds the decoder as the first one left it. Go back to the start before you select a sentence's row.",
      bodies: oneAtATime("decoder.select([sentence]);", SELECT),
    },
    { ...stopsEarly, bodies: oneAtATime(RESTART, SELECT, "beam.finished.length === 0") },
    {
      ...stopsEarly,
      bodies: oneAtATime(
        RESTART,
        SELECT,
        "beam.live.length > 0 && !beam.finished.some(({ score }) => score > beam.live[0].score)",
      ),
    },
    {
      id: "first-to-end-stops-all",
      says: "The whole batch stops when its first sentence is done. The others must go on.",
      edits: [["beams.some(", "beams.every("]],
    },
    { ...oneLimit, edits: [["decoder.maxLengths[sentence]", "Math.max(...decoder.maxLengths)"]] },
    { ...oneLimit, edits: [["decoder.maxLengths[sentence]", "decoder.maxLengths[0]"]] },
    {
      id: "start-token-kept",
      says: "The hypotheses begin with `BOS`. It is fed to the decoder first, but is none of their tokens.",
      edits: [["tokens: [],", "tokens: [BOS],"]],
    },
    {
      id: "score-starts-at-one",
      says: "The empty hypothesis starts with a score of 1. That is its probability, and scores are logarithms.",
      edits: [["score: 0,", "score: 1,"]],
    },
    {
      id: "always-feeds-start",
      says: "The decoder is fed `BOS` at every step. After the first, each row needs its hypothesis's latest token.",
      edits: [["tokens.at(-1) ?? BOS", "BOS"]],
    },
  ],
  right: [
    { id: "one-sentence-at-a-time", bodies: oneAtATime(RESTART, SELECT) },
    {
      id: "best-first",
      edits: [
        ["(beam) => beam.finished)", "(beam) => [...beam.finished].sort((a, b) => b.score - a.score))"],
      ],
    },
    {
      id: "feeds-each-hypothesis-afresh",
      bodies: {
        searchBeams: `
        return decoder.maxLengths.map((maxLength, sentence) => {
          const after = ({ tokens }) => {
            ${RESTART}
            return [BOS, ...tokens].map((token) => decoder.step([token])[0]).pop();
          };
          let beam = { ${START}, finished: [] };
          while (beam.live.length > 0) beam = advanceBeam(beam, beam.live.map(after), beamSize, maxLength);
          return beam.finished;
        });`,
      },
    },
  ],
};
