import { tf, type LanguageCache, type LanguageModel, type Random } from "mtlab";
import {
  probesOf,
  randomInteger,
  tensorOf,
  type Case,
  type Exercise,
  type TensorData,
} from "mtlab/authoring";
import { drawPast, maskAfter, smallModel, VOCAB_SIZE, type AsData } from "./cases.probe";

const probe = probesOf<typeof import("./language-step")>();

type Input = {
  model: AsData<LanguageModel>;
  tokens: TensorData;
  cache: AsData<LanguageCache>;
  mask?: TensorData;
};

function cases(random: Random): Case<Input>[] {
  return [
    { about: "a prompt of two tokens, and one block", batch: 1, length: 2, position: 0, layers: 1 },
    { about: "one token after three others", batch: 1, length: 1, position: 3, layers: 1 },
    { about: "a batch of three more tokens, and two blocks", batch: 2, length: 3, position: 2, layers: 2 },
  ].map(({ about, batch, length, position, layers }) => {
    const model = smallModel(random, { heads: 2, keyHeads: 1, layers });
    const first = randomInteger(random, 0, VOCAB_SIZE - 1);
    const tokens = tensorOf([batch, length], ([b, t]) => (first + 3 * b + t) % VOCAB_SIZE, "int32");
    const past =
      position > 0 ? model.blocks.map(() => drawPast(random, [batch, 1, position, model.headWidth])) : [];
    return {
      about,
      input: {
        model,
        tokens,
        cache: { position, layers: past },
        mask: length > 1 ? maskAfter(position, length) : undefined,
      },
    };
  });
}

export const exercise: Exercise = {
  title: "The cached step",
  points: 4,
  probes: [
    probe({
      name: "languageStates",
      cases,
      run: ({ languageStates }, { model, tokens, cache, mask }) => languageStates(model, tokens, cache, mask),
    }),
    probe({
      name: "languageStep",
      cases,
      run: ({ languageStep }, { model, tokens, cache, mask }) => languageStep(model, tokens, cache, mask),
      properties: [
        {
          broken: "A row's probabilities don't add up to 1. The result must be log-probabilities.",
          holds: ({ input, output, same }) =>
            same(
              output.logProbs.values.reduce((sum, value) => sum + Math.exp(value), 0.5),
              input.tokens.shape[0] + 0.5,
            ),
        },
      ],
    }),
    probe({
      name: "languageStates",
      cases: (random) => [{ ...cases(random)[0], about: "its gradient with respect to the embedding" }],
      run: ({ languageStates }, { model, tokens, cache, mask }) =>
        tf.grad((embedding) => languageStates({ ...model, embedding }, tokens, cache, mask).states.sum())(
          model.embedding,
        ),
      tolerance: { absolute: 1e-3 },
    }),
  ],
};
