import type { Variants } from "mtlab/authoring";

export const variants: Variants = {
  wrong: [
    {
      id: "leftmost-first",
      says: "The leftmost pair that has a merge is joined first. Position doesn't decide: the merge that was learned first does.",
      bodies: {
        encodeWord:
          "const pieces = [...word]; for (;;) { const at = pieces.findIndex((piece, i) => merges.some(([left, right]) => left === piece && right === pieces[i + 1])); if (at < 0) return pieces; pieces.splice(at, 2, pieces[at] + pieces[at + 1]); }",
      },
    },
    {
      id: "last-merge-first",
      says: "The merges are applied from the last to the first. Later ones build on earlier ones, so replay them in the order of learning.",
      edits: [["of merges)", "of [...merges].reverse())"]],
    },
    {
      id: "highest-rank-first",
      says: "Where two merges apply, the one that was learned later goes first. The earlier one has the right of way.",
      bodies: {
        encodeWord:
          "let pieces = [...word]; for (;;) { const merge = merges.findLast((it) => mergePair(pieces, it).length < pieces.length); if (!merge) return pieces; pieces = mergePair(pieces, merge); }",
      },
    },
    {
      id: "longest-match",
      says: "This takes the longest known piece at each point, which is WordPiece's rule. BPE replays its merges in order, and may cut elsewhere.",
      bodies: {
        encodeWord:
          'const known = merges.map((merge) => merge.join("")); const pieces = []; for (let rest = word; rest; rest = rest.slice(pieces.at(-1).length)) pieces.push(known.filter((piece) => rest.startsWith(piece)).sort((a, b) => b.length - a.length)[0] ?? [...rest][0]); return pieces;',
      },
    },
    {
      id: "stops-at-a-miss",
      says: "It stops at the first merge that doesn't apply to this word. Most don't, and later ones still may.",
      bodies: {
        encodeWord:
          "let pieces = [...word]; for (const merge of merges) { const next = mergePair(pieces, merge); if (next.length === pieces.length) break; pieces = next; } return pieces;",
      },
    },
    {
      id: "result-dropped",
      says: "The word stays in single characters. `mergePair` returns new pieces, and leaves the old ones as they were.",
      edits: [["pieces = mergePair", "mergePair"]],
    },
    {
      id: "earlier-merges-lost",
      says: "Only the last merge has any effect. Each one should work on the result of the one before.",
      edits: [["mergePair(pieces, merge)", "mergePair([...word], merge)"]],
    },
    {
      id: "emoji-halved",
      says: 'An emoji is cut into two halves that are no characters. `split("")` does that, and spreading the string doesn\'t.',
      edits: [["[...word]", 'word.split("")']],
    },
  ],
  right: [
    {
      id: "reduce",
      bodies: {
        encodeWord: "return merges.reduce((pieces, merge) => mergePair(pieces, merge), Array.from(word));",
      },
    },
    {
      id: "lowest-rank-first",
      bodies: {
        encodeWord:
          'const ranks = new Map(merges.map((merge, rank) => [merge.join(" "), rank])); let pieces = [...word]; for (;;) { const rank = Math.min(...pieces.slice(1).map((right, i) => ranks.get(`${pieces[i]} ${right}`) ?? Infinity)); if (rank === Infinity) return pieces; pieces = mergePair(pieces, merges[rank]); }',
      },
    },
  ],
};
