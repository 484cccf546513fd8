import { EOS, UNK, type Random } from "mtlab";
import { probesOf, randomInteger, upTo, type Case, type Exercise } from "mtlab/authoring";
import type { Pass } from "./speculative-search";

const probe = probesOf<typeof import("./speculative-search")>();

const VOCAB_SIZE = 12;
const WORDS = upTo(VOCAB_SIZE).slice(UNK + 1);
const MOST_PASSES = 100;

/** A word that is not `token`. */
const otherThan = (token: number, shift = 1): number =>
  WORDS[(Math.max(0, WORDS.indexOf(token)) + shift) % WORDS.length];

/** No word is the same as the one before it. */
function drawWords(random: Random, count: number): number[] {
  let word = WORDS[0];
  return upTo(count).map(() => (word = otherThan(word, randomInteger(random, 1, WORDS.length - 1))));
}

/** A model whose greedy choices are `greedy`. Once a token differs from those, or comes after them, it says other words. */
function modelOf(greedy: number[]): { pass: Pass; passes(): number } {
  let passes = 0;
  const pass: Pass = (tokens) => {
    if (++passes > MOST_PASSES) throw new Error("The search goes on long past the maximum length.");
    return upTo(tokens.length + 1).map((length) => {
      const isOnPath = length < greedy.length && upTo(length).every((i) => tokens[i] === greedy[i]);
      const choice = isOnPath ? greedy[length] : otherThan(greedy[length], 2);
      return Float32Array.from(upTo(VOCAB_SIZE), (id) => Math.log(id === choice ? 0.45 : 0.05));
    });
  };
  return { pass, passes: () => passes };
}

/** Each letter of `marks` is a guess: `r` is right, `w` is wrong, and `e` is `EOS`, whether that is right or not. */
const guessesFor = (greedy: number[], from: number, marks: string): number[] =>
  [...marks].map((mark, i) => {
    const right = greedy[from + i] ?? otherThan(EOS, 2);
    return mark === "e" ? EOS : mark === "r" ? right : otherThan(right);
  });

function roundCases(random: Random): Case<Record<"greedy" | "written" | "guesses", number[]>>[] {
  const cases: [about: string, written: number, marks: string][] = [
    ["no guesses", 0, ""],
    ["two right guesses", 0, "rr"],
    ["a right guess and a wrong one", 0, "rw"],
    ["two tokens written, and a wrong first guess", 2, "wrr"],
    ["a wrong guess between right ones", 1, "rwrr"],
    ["guesses that go on after a right EOS", 5, "rrrr"],
    ["a wrong guess of EOS", 1, "rer"],
  ];
  return cases.map(([about, written, marks]) => {
    const greedy = [...drawWords(random, 6), EOS];
    const guesses = guessesFor(greedy, written, marks);
    return { about, input: { greedy, written: greedy.slice(0, written), guesses } };
  });
}

export const exercise: Exercise = {
  title: "Speculative decoding",
  points: 4,
  probes: [
    probe({
      name: "verifyGuesses",
      cases: roundCases,
      run({ verifyGuesses }, { greedy, written, guesses }) {
        const { pass, passes } = modelOf(greedy);
        return { tokens: verifyGuesses(pass, written, guesses), passes: passes() };
      },
    }),
    probe({
      name: "speculativeSearch",
      cases: (random) =>
        [
          { about: "a drafter that never guesses", words: 3, marks: "", maxLength: 10 },
          { about: "a drafter that is always right", words: 7, marks: "rr", maxLength: 20 },
          { about: "a drafter that is always wrong", words: 4, marks: "ww", maxLength: 10 },
          { about: "a drafter that wants to end too soon", words: 6, marks: "re", maxLength: 10 },
          { about: "right guesses that cross the maximum length", words: 12, marks: "rrr", maxLength: 6 },
          { about: "a round that ends just at the maximum length", words: 12, marks: "rr", maxLength: 6 },
          { about: "an empty translation", words: 0, marks: "wr", maxLength: 5 },
        ].map(({ about, words, ...rest }) => ({
          about,
          input: { greedy: [...drawWords(random, words), EOS], ...rest },
        })),
      run({ speculativeSearch }, { greedy, marks, maxLength }) {
        const { pass, passes } = modelOf(greedy);
        const draft = (written: number[]): number[] => guessesFor(greedy, written.length, marks);
        return { tokens: speculativeSearch(pass, draft, maxLength), passes: passes() };
      },
    }),
  ],
};
