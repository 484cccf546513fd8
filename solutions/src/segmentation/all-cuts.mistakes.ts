import type { Variants } from "mtlab/authoring";

export const variants: Variants = {
  wrong: [
    {
      id: "logarithms-multiplied",
      says: "The log-probabilities are multiplied. Probabilities multiply, so their logarithms add.",
      bodies: {
        cutScore: "return cut.reduce((product, piece) => product * (logProbs.get(piece) ?? -Infinity), 1);",
      },
    },
    {
      id: "averaged",
      says: "This is the mean of the pieces' scores. Every further piece should make a cut less probable.",
      edits: [["-Infinity), 0)", "-Infinity), 0) / cut.length"]],
    },
    {
      id: "missing-is-free",
      says: "A piece that the vocabulary lacks costs nothing. But a log-probability of 0 means certain, and this is impossible.",
      edits: [["?? -Infinity", "?? 0"]],
    },
    {
      id: "missing-is-nan",
      says: "A piece that the vocabulary lacks gives NaN, since the Map gives `undefined`. Such a cut has probability 0.",
      edits: [["?? -Infinity", ""]],
    },
    {
      id: "probability",
      says: "This is the cut's probability. Its score is the logarithm of that.",
      bodies: {
        cutScore: "return Math.exp(cut.reduce((sum, piece) => sum + (logProbs.get(piece) ?? -Infinity), 0));",
      },
    },
    {
      id: "nothing-to-build-on",
      says: "No word has any cut. The empty word has one, with no pieces, and all the others are built on it.",
      edits: [["return [[]];", "return [];"]],
    },
    {
      id: "stops-at-a-miss",
      says: "The search stops at the first beginning that is no piece. A longer one may still be.",
      edits: [["continue;", "break;"]],
    },
    {
      id: "vocabulary-ignored",
      says: "The cuts hold pieces that are not in the vocabulary.",
      edits: [["if (!logProbs.has(first)) continue;", ""]],
    },
    {
      id: "one-rest-only",
      says: "Each first piece gets only one cut of the rest. It can be followed by any of them.",
      edits: [["allCuts(word.slice(end), logProbs)", "allCuts(word.slice(end), logProbs).slice(0, 1)"]],
    },
    {
      id: "backwards",
      says: "The pieces of each cut are in reverse order.",
      edits: [["[first, ...rest]", "[...rest, first]"]],
    },
  ],
  right: [
    {
      id: "by-last-piece",
      bodies: {
        allCuts:
          "return word ? [...logProbs.keys()].filter((piece) => word.endsWith(piece)).flatMap((piece) => allCuts(word.slice(0, -piece.length), logProbs).map((cut) => [...cut, piece])) : [[]];",
        cutScore:
          "return Math.log(cut.reduce((product, piece) => product * (logProbs.has(piece) ? Math.exp(logProbs.get(piece)) : 0), 1));",
      },
    },
  ],
};
