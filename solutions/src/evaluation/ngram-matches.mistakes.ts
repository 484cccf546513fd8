import type { Variants } from "mtlab/authoring";

const clip = "Math.min(count, allowed.get(ngram) ?? 0)";

export const variants: Variants = {
  wrong: [
    {
      id: "last-missed",
      says: "The last n-gram is missed. One may end on the very last word.",
      edits: [["<= words.length", "< words.length"]],
    },
    {
      id: "runs-past-the-end",
      says: "Runs near the end are counted although they have fewer than n words.",
      edits: [["start + n <= words.length", "start < words.length"]],
    },
    {
      id: "no-overlap",
      says: "The words are cut into separate blocks. N-grams overlap: one starts at every word that has room.",
      edits: [["start++", "start += n"]],
    },
    {
      id: "matches-once",
      says: "Each n-gram matches only once. If both sentences have it twice, that is two matches.",
      edits: [[clip, "allowed.has(ngram) ? 1 : 0"]],
    },
    {
      id: "repeats-not-counted",
      says: "An n-gram that comes again still has the count 1.",
      edits: [["(counts.get(ngram) ?? 0) + 1", "1"]],
    },
    {
      id: "no-first-count",
      says: "The counts are NaN. A Map gives undefined for a key that it hasn't seen.",
      edits: [["(counts.get(ngram) ?? 0)", "counts.get(ngram)"]],
    },
    {
      id: "no-separator",
      says: "The words of a key run together, so `a part` and `apart` would be alike. Put a space between them.",
      edits: [['join(" ")', 'join("")']],
    },
    {
      id: "commas",
      says: "The words of a key are joined by commas. Single spaces are wanted.",
      edits: [['join(" ")', "join()"]],
    },
    {
      id: "arrays-as-keys",
      says: "The keys are arrays, and a Map never takes two arrays for the same. Join the words into a string.",
      edits: [['.join(" ")', ""]],
    },
    {
      id: "not-clipped",
      says: "The counts aren't clipped, so repeating a right word earns credit each time. An n-gram matches at most as often as the reference has it.",
      edits: [[clip, "allowed.has(ngram) ? count : 0"]],
    },
    {
      id: "reference-count",
      says: "A match earns the reference's count, even if the hypothesis has it less often. Take the smaller of the two.",
      edits: [[clip, "allowed.get(ngram) ?? 0"]],
    },
    {
      id: "larger-count",
      says: "This takes the larger of the two counts. Clipping takes the smaller.",
      edits: [["Math.min", "Math.max"]],
    },
    {
      id: "missing-is-nan",
      says: "An n-gram that the reference lacks gives undefined, which turns the sum into NaN. Its count there is 0.",
      edits: [["allowed.get(ngram) ?? 0", "allowed.get(ngram)"]],
    },
  ],
  right: [
    {
      id: "crossed-off",
      bodies: {
        clippedCount: `const left = ngramCounts(reference, n);
      let matches = 0;
      for (let end = n; end <= hypothesis.length; end++) {
        const key = hypothesis.slice(end - n, end).join(" ");
        if (left.get(key) > 0) { left.set(key, left.get(key) - 1); matches++; }
      }
      return matches;`,
      },
    },
    {
      id: "from-the-reference",
      bodies: {
        clippedCount:
          "const own = ngramCounts(hypothesis, n); return [...ngramCounts(reference, n)].reduce((sum, [key, count]) => sum + Math.min(count, own.get(key) || 0), 0);",
      },
    },
  ],
};
