import type { Variants } from "mtlab/authoring";

export const variants: Variants = {
  wrong: [
    {
      id: "no-unknown-penalty",
      says: "The penalty on `UNK` never reaches the search. It must change the log-probabilities that the search sees at each step.",
      edits: [["searchBeams(wary,", "searchBeams(decoder,"]],
    },
    {
      id: "penalty-afterwards",
      says: "`UNK` is penalized only in the final choice. By then it may have pushed every better hypothesis out of the beam.",
      add: `import { UNK } from "mtlab";`,
      bodies: {
        beamSearch: `
        const penalized = ({ tokens, score }) => ({ tokens, score: score - unkPenalty * tokens.filter((token) => token === UNK).length });
        return searchBeams(decoder, beamSize).map((finished) => bestTranslation(finished.map(penalized), lengthPenalty));`,
      },
    },
    {
      id: "no-length-penalty",
      says: "The final choice ignores `lengthPenalty`, so short translations win.",
      edits: [["bestTranslation(finished, lengthPenalty)", "bestTranslation(finished, 0)"]],
    },
    {
      id: "first-to-finish",
      says: "The first hypothesis to finish is taken. One that finishes later may rank higher, above all under a length penalty.",
      edits: [["bestTranslation(finished,", "bestTranslation(finished.slice(0, 1),"]],
    },
    {
      id: "penalties-swapped",
      says: "The two penalties have changed places. One is for `UNK` at each step, and the other for the final choice.",
      edits: [
        ["(row, unkPenalty)", "(row, lengthPenalty)"],
        ["(finished, lengthPenalty)", "(finished, unkPenalty)"],
      ],
    },
    {
      id: "beam-of-one",
      says: "This is greedy search: the beam has one place, whatever `beamSize` says.",
      edits: [["(wary, beamSize)", "(wary, 1)"]],
    },
  ],
  right: [
    {
      id: "own-loop-on-plain-arrays",
      add: `import { BOS, EOS } from "mtlab";`,
      bodies: {
        beamSearch: `
        return decoder.maxLengths.map((maxLength, sentence) => {
          decoder.restart();
          decoder.select([sentence]);
          let live = [{ tokens: [], score: 0 }];
          const finished = [];
          while (live.length > 0) {
            const rows = decoder.step(live.map(({ tokens }) => tokens.at(-1) ?? BOS));
            const all = live.flatMap(({ tokens, score }, row) =>
              Array.from(penalizeUnknown(rows[row], unkPenalty), (logProb, token) => ({ row, tokens: [...tokens, token], score: score + logProb })));
            const best = all.sort((a, b) => b.score - a.score).slice(0, beamSize - finished.length);
            live = best.filter(({ tokens }) => tokens.at(-1) !== EOS && tokens.length < maxLength);
            finished.push(...best.filter((it) => !live.includes(it)));
            decoder.select(live.map(({ row }) => row));
          }
          return bestTranslation(finished, lengthPenalty);
        });`,
      },
    },
  ],
};
