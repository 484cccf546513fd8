import type { Variants } from "mtlab/authoring";

export const variants: Variants = {
  wrong: [
    {
      id: "right-piece-kept",
      says: "After a merge, the right piece appears again. It has been used up, so step past it.",
      edits: [["if (found) i++;", ""]],
    },
    {
      id: "last-piece-lost",
      says: "The word's last piece is lost unless it is merged. It starts no pair, but it still belongs to the word.",
      edits: [["i < pieces.length", "i < pieces.length - 1"]],
    },
    {
      id: "first-place-only",
      says: "Only the first occurrence of the pair is merged. A word may hold it several times.",
      edits: [["const found =", "const found = merged.length === i &&"]],
    },
    {
      id: "right-to-left",
      says: "Where pairs overlap, the right one is merged. Go from left to right.",
      bodies: {
        mergePair:
          "const merged = []; for (let i = pieces.length - 1; i >= 0; i--) { if (pieces[i - 1] === left && pieces[i] === right) { merged.unshift(left + right); i--; } else merged.unshift(pieces[i]); } return merged;",
      },
    },
    {
      id: "replaced-in-text",
      says: "Pieces are merged that only end and start with the pair's letters, as a replacement in a string would do. Compare whole pieces.",
      bodies: {
        mergePair: 'return pieces.join(" ").replaceAll(`${left} ${right}`, left + right).split(" ");',
      },
    },
    {
      id: "same-spelling",
      says: "Any two pieces that spell the same letters are merged. The left one and the right one must each match.",
      edits: [
        ["pieces[i] === left && pieces[i + 1] === right", "pieces[i] + pieces[i + 1] === left + right"],
      ],
    },
    {
      id: "space-in-piece",
      says: "The new piece has a space in it. The space belongs to a pair's key only.",
      edits: [["found ? left + right", 'found ? left + " " + right']],
    },
    {
      id: "in-place",
      says: "This changes the array that it was given. Build a new one: the caller may need the old pieces.",
      bodies: {
        mergePair:
          "for (let i = 0; i < pieces.length - 1; i++) if (pieces[i] === left && pieces[i + 1] === right) pieces.splice(i, 2, left + right); return pieces;",
      },
    },
  ],
  right: [
    {
      id: "splice-a-copy",
      bodies: {
        mergePair:
          "const copy = [...pieces]; for (let i = 0; i < copy.length - 1; i++) if (copy[i] === left && copy[i + 1] === right) copy.splice(i, 2, left + right); return copy;",
      },
    },
    {
      id: "looks-back",
      bodies: {
        mergePair:
          "const out = []; for (const piece of pieces) { if (piece === right && out.at(-1) === left) out[out.length - 1] += piece; else out.push(piece); } return out;",
      },
    },
  ],
};
