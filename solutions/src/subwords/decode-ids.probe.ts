import { probesOf, shuffled, SPECIAL_TOKENS, type Exercise } from "mtlab/authoring";
import { FINISHED_TOKENIZERS, pick, several } from "./cases.probe";

const probe = probesOf<typeof import("./decode-ids")>();

const PIECES = ["▁le", "▁chat", "▁dort", "▁", "on", "s", "."];

export const exercise: Exercise = {
  title: "From ids to text",
  points: 1,
  forbidden: FINISHED_TOKENIZERS,
  probes: [
    probe({
      name: "decodeIds",
      cases: (random) => {
        const vocabulary = [...SPECIAL_TOKENS, ...shuffled(PIECES, random)];
        return [
          ["one word in two pieces", "▁chat on"],
          ["three words", "▁le ▁chat ▁dort ."],
          ["start, end and padding tokens", "<s> ▁le ▁chat </s> <pad> <pad>"],
          ["an unknown token", "▁le ▁ <unk> s"],
          ["a text that starts and ends with a space", "▁ ▁le ▁"],
          ["ids that start in the middle of a word", "on ▁dort"],
          ["many pieces", several(random, 8, 12, () => pick(random, PIECES)).join(" ")],
        ].map(([about, pieces]) => ({
          about,
          input: { ids: pieces.split(" ").map((piece) => vocabulary.indexOf(piece)), vocabulary },
        }));
      },
      run: ({ decodeIds }, { ids, vocabulary }) => decodeIds(ids, vocabulary),
    }),
  ],
};
