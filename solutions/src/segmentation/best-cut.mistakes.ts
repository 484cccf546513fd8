import type { Variants } from "mtlab/authoring";

export const variants: Variants = {
  wrong: [
    {
      id: "backwards",
      says: "The pieces are in reverse order. The walk finds the last one first.",
      edits: [["unshift", "push"]],
    },
    {
      id: "shortest-in-a-tie",
      says: "In a tie, the shortest last piece wins. This lesson takes the longest, which is the one that starts earliest.",
      edits: [["scores.indexOf", "scores.lastIndexOf"]],
    },
    {
      id: "never-null",
      says: "A word that can't be spelled gets a cut all the same. The table's last entry says when there is none.",
      edits: [["if (best[word.length] === -Infinity) return null;", ""]],
    },
    {
      id: "empty-for-null",
      says: "A word that can't be spelled should give `null`. An empty cut would spell the empty word.",
      edits: [["return null;", "return [];"]],
    },
    {
      id: "any-gap-is-fatal",
      says: "The result is `null` as soon as some beginning has no cut. A longer piece may jump over it: only the last entry decides.",
      edits: [["best[word.length] === -Infinity", "best.includes(-Infinity)"]],
    },
    {
      id: "best-piece-alone",
      says: "The walk takes the most probable last piece, whatever that leaves before it. Add the table's entry at the piece's start.",
      edits: [["before + (logProbs", "(logProbs"]],
    },
    {
      id: "longest-last-piece",
      says: "The walk takes the longest piece that fits, whatever it scores. It must be a piece that gives the table's entry.",
      edits: [["scores.indexOf(Math.max(...scores))", "scores.findIndex((score) => score > -Infinity)"]],
    },
    {
      id: "longest-match",
      says: "This takes the longest piece from the left, as WordPiece does. Unigram takes the cut with the best total score.",
      bodies: {
        bestCut:
          "const cut = []; for (let start = 0; start < word.length; ) { let end = word.length; while (end > start && !logProbs.has(word.slice(start, end))) end--; if (end === start) return null; cut.push(word.slice(start, end)); start = end; } return cut;",
      },
    },
    {
      id: "tries-every-cut",
      says: "This tries every cut, and a long word has too many. Walk back through the table instead.",
      add: 'import { allCuts, cutScore } from "./all-cuts";',
      bodies: {
        bestCut:
          "const order = (cut) => cut.map((piece) => String.fromCharCode(200 - piece.length)).reverse().join(); return allCuts(word, logProbs).sort((a, b) => cutScore(b, logProbs) - cutScore(a, logProbs) || (order(a) < order(b) ? -1 : 1))[0] ?? null;",
      },
    },
  ],
  right: [
    {
      id: "back-pointers",
      bodies: {
        bestCut:
          "const table = [{ score: 0, cut: [] }]; for (let end = 1; end <= word.length; end++) { table[end] = { score: -Infinity, cut: null }; for (let start = 0; start < end; start++) { const piece = word.slice(start, end); const score = table[start].score + logProbs.get(piece); if (score > table[end].score) table[end] = { score, cut: [...table[start].cut, piece] }; } } return table[word.length].cut;",
      },
    },
    {
      id: "recursive",
      bodies: {
        bestCut:
          'if (word === "") return []; const best = bestScores(word, logProbs); if (best.at(-1) === -Infinity) return null; const start = best.findIndex((before, i) => before + logProbs.get(word.slice(i)) === best.at(-1)); return [...bestCut(word.slice(0, start), logProbs), word.slice(start)];',
      },
    },
  ],
};
