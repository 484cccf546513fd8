import { decoderFrom, EOS, largest, UNK, type Decoder, type Random } from "mtlab";
import { probesOf, randomInteger, upTo, type Case, type Exercise } from "mtlab/authoring";
import { translationProperties } from "./translations.probe";

const probe = probesOf<typeof import("./generate")>();
const VOCAB_SIZE = 30;

interface Script {
  /** For each sentence, the tokens that `choose` picks if the decoder is fed them in turn. */
  picks: number[][];
  maxLengths: number[];
}

/**
 * Sentence n's pick is its n-th likeliest token, so `choose` must be told the right sentence.
 * A row that was fed anything but its script gets `UNK`.
 */
function scriptedDecoder({ picks, maxLengths }: Script): Decoder {
  return decoderFrom(maxLengths, (sentence, history) => {
    const onScript = history.every((token, i) => token === picks[sentence][i]);
    const pick = (onScript && picks[sentence][history.length]) || UNK;
    const ranked = upTo(VOCAB_SIZE).filter((id) => id !== pick);
    const order = ranked.reverse().toSpliced(sentence, 0, pick);
    return upTo(VOCAB_SIZE).map((id) => -Math.LN2 * (1 + order.indexOf(id)));
  });
}

function cases(random: Random): Case<Script>[] {
  const draw = (about: string, lengths: number[], maxLengths: number[]): Case<Script> => {
    const words = (length: number): number[] => upTo(length).map(() => randomInteger(random, UNK + 1, 19));
    return { about, input: { picks: lengths.map((length) => [...words(length), EOS]), maxLengths } };
  };
  const long = randomInteger(random, 5, 7);
  return [
    draw("one sentence that ends by itself", [2], [5]),
    draw("a sentence that reaches its maximum length", [6], [3]),
    draw("a translation that ends at once", [0], [2]),
    draw("two sentences that end together", [3, 3], [6, 6]),
    draw("three sentences that end at different steps", [1, long, 3], [9, 9, 9]),
    draw("sentences with different maximum lengths", [long, 2, long + 2, 4, 3], [4, 3, long, 8, 1]),
  ];
}

export const exercise: Exercise = {
  title: "The decoding loop",
  points: 4,
  probes: [
    probe({
      name: "generate",
      cases,
      run: ({ generate }, script) =>
        generate(scriptedDecoder(script), (logProbs, sentence) => largest(logProbs, VOCAB_SIZE)[sentence]),
      properties: translationProperties<Script>(),
      forbidLeaks: true,
    }),
  ],
};
