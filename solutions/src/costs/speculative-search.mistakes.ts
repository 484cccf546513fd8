import type { Variants } from "mtlab/authoring";

export const variants: Variants = {
  wrong: [
    {
      id: "no-token-after-the-guesses",
      says: "When every guess is right, the pass has also given the token after them, and that one is thrown away.",
      edits: [
        [".slice(written.length)", ".slice(written.length, written.length + Math.max(1, guesses.length))"],
      ],
    },
    {
      id: "forgets-what-is-written",
      says: "The guesses are judged as if they began the translation. The pass must read what is written first, and the rows for the guesses come after the rows for that.",
      edits: [[".slice(written.length)", ".slice(0, guesses.length + 1)"]],
    },
    {
      id: "forgets-what-is-written",
      says: "The guesses are judged as if they began the translation. The pass must read what is written first, and the rows for the guesses come after the rows for that.",
      edits: [["pass([...written, ...guesses]).slice(written.length)", "pass(guesses)"]],
    },
    {
      id: "goes-on-after-a-wrong-guess",
      says: "Tokens are taken from the rows after a wrong guess. Those rows have read that guess, so they prove nothing about greedy search.",
      edits: [["|| choice !== guesses[i]", ""]],
    },
    {
      id: "goes-on-after-the-end",
      says: "Tokens are added after `EOS`. Greedy search stops there, even if the guesses go on.",
      edits: [["choice === EOS ||", ""]],
    },
    {
      id: "a-pass-for-each-guess",
      says: "The tokens are right, but they took a pass each, which saves nothing. One pass has a row for every guess.",
      edits: [
        ["largest(logProbs, 1)", "largest(i === 0 ? logProbs : pass([...written, ...proved]).at(-1), 1)"],
      ],
    },
    {
      id: "too-long",
      says: "A round can add several tokens, and the last one has carried the translation past its maximum length.",
      edits: [[".slice(0, maxLength)", ""]],
    },
    {
      id: "keeps-the-end",
      says: "`EOS` is left in the translation. Greedy search leaves it out.",
      edits: [[".filter((token) => token !== EOS)", ""]],
    },
    {
      id: "a-pass-too-many",
      says: "Another pass is made when the translation already has its maximum length.",
      edits: [["written.length < maxLength", "written.length <= maxLength"]],
    },
  ],
  right: [
    {
      id: "first-difference",
      bodies: {
        verifyGuesses: `
        const choices = pass(written.concat(guesses)).map((row) => row.indexOf(Math.max(...row))).slice(-guesses.length - 1);
        return choices.slice(0, 1 + choices.findIndex((token, i) => token !== guesses[i] || token === EOS));`,
      },
    },
    {
      id: "trims-the-guesses",
      bodies: {
        speculativeSearch: `
        const written = [];
        while (written.length < maxLength) {
          written.push(...verifyGuesses(pass, written, draft(written).slice(0, maxLength - written.length - 1)));
          if (written.at(-1) === EOS) return written.slice(0, -1);
        }
        return written;`,
      },
    },
  ],
};
