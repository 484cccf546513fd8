import type { Pipeline } from "mtlab";
import { probesOf, shuffled, type Case, type Exercise } from "mtlab/authoring";
import { FINISHED_TOKENIZERS, randomSentence } from "../subwords/cases.probe";
import { encodeWith, type Texts } from "./cases.probe";

const probe = probesOf<typeof import("./bert-pipeline")>();

const TOKENS = "[PAD] [UNK] [CLS] [SEP] le chat ##on ##s ou est cafe de ##ja ete l ' . ?".split(" ");

export const exercise: Exercise = {
  title: "The whole pipeline",
  points: 2,
  forbidden: FINISHED_TOKENIZERS,
  probes: [
    probe({
      name: "bertPipeline",
      cases: (random): Case<Texts & { vocab: string[] }>[] => {
        const vocab = shuffled(TOKENS, random);
        return [
          { about: "one word", input: { text: "chat", vocab } },
          { about: "a word in three pieces", input: { text: "le chatons", vocab } },
          { about: "capitals, accents and an unknown word", input: { text: "Où est Zoé ?", vocab } },
          { about: "a pair", input: { text: randomSentence(random), pair: "Le chat.", vocab } },
        ];
      },
      run: ({ bertPipeline }, { vocab }) => bertPipeline(vocab),
      interpret: (pipeline, { input }) => encodeWith(pipeline as Pipeline, input),
    }),
  ],
};
