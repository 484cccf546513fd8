import type { Variants } from "mtlab/authoring";

const count = (code: string) => ({ wordCount: `return ${code};` });
const empties = {
  id: "empty-pieces",
  says: "Splitting leaves empty strings at the ends and between two spaces, and they are counted as words.",
};

export const variants: Variants = {
  wrong: [
    { ...empties, bodies: count('sentence.split(" ").length') },
    { ...empties, bodies: count("sentence.split(/\\s/).length") },
    { ...empties, bodies: count("sentence.split(/\\s+/).length") },
    {
      id: "empty-is-one-word",
      says: "An empty sentence counts as one word, because splitting it gives one empty string.",
      bodies: count("sentence.trim().split(/\\s+/).length"),
    },
    {
      id: "plain-spaces-only",
      says: "Only the ordinary space separates words here. Tabs and no-break spaces are white space too.",
      bodies: count('sentence.split(" ").filter(Boolean).length'),
    },
    {
      id: "ascii-words",
      says: "This counts runs of English letters, so it cuts words at accents, apostrophes and hyphens. Only white space ends a word.",
      bodies: count("(sentence.match(/\\w+/g) ?? []).length"),
    },
    {
      id: "no-match-is-null",
      says: "When nothing matches, `match` gives null instead of an empty array. A sentence may have no words.",
      bodies: count("sentence.match(/\\S+/g).length"),
    },
    { id: "characters", says: "This counts characters instead of words.", bodies: count("sentence.length") },
    {
      id: "source-twice",
      says: "Both new columns count the source.",
      edits: [['column("target")', 'column("source")']],
    },
    {
      id: "first-column-lost",
      says: "Only the second new column is there. `addColumn` returns a new frame, so add the second to that one.",
      bodies: {
        withLengths: `frame.addColumn("sourceWords", frame.column("source").apply(wordCount));
      return frame.addColumn("targetWords", frame.column("target").apply(wordCount));`,
      },
    },
    {
      id: "result-dropped",
      says: "The frame comes back as it was. `addColumn` leaves it alone, and returns a new one.",
      bodies: { withLengths: "return frame;" },
    },
    {
      id: "in-place",
      says: "The columns are added to the caller's frame. Return a new one, and leave that as it was.",
      bodies: {
        withLengths: `for (const side of ["source", "target"]) frame.addColumn(side + "Words", frame.column(side).apply(wordCount), { inplace: true });
      return frame;`,
      },
    },
  ],
  right: [
    { id: "matched", bodies: count("sentence.match(/\\S+/g)?.length ?? 0") },
    {
      id: "plain-arrays",
      bodies: {
        withLengths: `const counts = (side) => frame.column(side).values.map(wordCount);
      return frame.addColumn("targetWords", counts("target")).addColumn("sourceWords", counts("source"));`,
      },
    },
  ],
};
