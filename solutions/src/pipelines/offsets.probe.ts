import type { Random, Span } from "mtlab";
import { probesOf, randomInteger, type Exercise } from "mtlab/authoring";
import type { Aligned } from "./offsets";
import { FINISHED_TOKENIZERS, randomWord, several } from "../subwords/cases.probe";

const probe = probesOf<typeof import("./offsets")>();

const textOf = (marked: string): string => marked.replaceAll("|", "");

/** An encoding in BERT's layout of texts whose words are cut at each `|`. */
function encodingOf(...texts: string[]): Aligned {
  const encoding: Aligned = { tokens: [], offsets: [], sequenceIds: [] };
  const add = (token: string, offsets: Span = [0, 0], sequence: number | null = null): void => {
    encoding.tokens.push(token);
    encoding.offsets.push(offsets);
    encoding.sequenceIds.push(sequence);
  };
  add("[CLS]");
  texts.forEach((marked, sequence) => {
    for (const { 0: piece, index } of marked.matchAll(/[^ |]+/g)) {
      const start = textOf(marked.slice(0, index)).length;
      add(
        (marked[index - 1] === "|" ? "##" : "") + piece.toLowerCase(),
        [start, start + piece.length],
        sequence,
      );
    }
    add("[SEP]");
  });
  return encoding;
}

/** Four words at least, and 11 characters. */
function randomText(random: Random): string {
  return several(random, 4, 6, () => several(random, 1, 3, () => randomWord(random, 2, 3)).join("|")).join(
    " ",
  );
}

export const exercise: Exercise = {
  title: "From tokens to characters, and back",
  points: 3,
  forbidden: FINISHED_TOKENIZERS,
  probes: [
    probe({
      name: "textOfTokens",
      cases: (random) => {
        const given: [string, string, Span][] = [
          ["one token", "le chat dort", [2, 3]],
          ["a word with a capital, in two pieces", "à Ly|on hier", [2, 4]],
          ["two words, two spaces apart", "Le  Havre", [1, 3]],
          ["a word after an emoji", "🙂 oui non", [2, 3]],
          ["a longer text", randomText(random), [randomInteger(random, 1, 2), randomInteger(random, 3, 5)]],
        ];
        return given.map(([about, marked, span]) => ({
          about,
          input: { text: textOf(marked), encoding: encodingOf(marked), span },
        }));
      },
      run: ({ textOfTokens }, { text, encoding, span }) => textOfTokens(text, encoding, span),
    }),
    probe({
      name: "tokensOfSpan",
      cases: (random) => {
        const given: [string, string[], Span, number][] = [
          ["one whole word", ["le chat dort"], [3, 7], 0],
          ["the first word", ["Ly|on dort"], [0, 4], 0],
          ["a piece that touches its neighbours", ["re|lis|ez"], [2, 5], 0],
          ["a span that starts and ends inside tokens", ["le chat dort"], [5, 10], 0],
          ["a span that holds only a space", ["le chat"], [2, 3], 0],
          ["the second text of a pair", ["qui dort", "le chat"], [3, 7], 1],
          ...[0, 1].map((sequence): [string, string[], Span, number] => [
            `text ${sequence} of a longer pair`,
            [randomText(random), randomText(random)],
            [randomInteger(random, 0, 5), randomInteger(random, 7, 11)],
            sequence,
          ]),
        ];
        return given.map(([about, texts, span, sequence]) => ({
          about,
          input: { encoding: encodingOf(...texts), span, sequence },
        }));
      },
      run: ({ tokensOfSpan }, { encoding, span, sequence }) => tokensOfSpan(encoding, span, sequence),
    }),
  ],
};
