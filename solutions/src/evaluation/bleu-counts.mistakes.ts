import type { Variants } from "mtlab/authoring";

const words = "[bleuWords(hypothesis), bleuWords(reference)]";
const total = "Math.max(0, found.length - n + 1)";
const spaces = {
  id: "split-on-spaces",
  says: "The sentences are split at spaces, so punctuation sticks to its word. Scores are comparable only with BLEU's own way of cutting words.",
};
const addInto = (start: string, rest: string) => ({
  addCounts: `const sum = ${start};
    for (const next of ${rest}) {
      for (let i = 0; i < 4; i++) { sum.matches[i] += next.matches[i]; sum.totals[i] += next.totals[i]; }
      sum.hypothesisLength += next.hypothesisLength;
      sum.referenceLength += next.referenceLength;
    }
    return sum;`,
});
const changed = {
  id: "first-changed",
  says: "The sums are written into the first sentence's own counts, which the bootstrap will need again. Start from new zeros: a copy made with `...` still shares its arrays.",
};

export const variants: Variants = {
  wrong: [
    { ...spaces, edits: [[words, '[hypothesis.split(" "), reference.split(" ")]']] },
    { ...spaces, edits: [[words, '[hypothesis, reference].map((it) => it.split(" ").filter(Boolean))']] },
    {
      id: "lower-cased",
      says: "Case is ignored. In standard BLEU, `The` and `the` are different words.",
      edits: [[words, "[hypothesis, reference].map((it) => bleuWords(it.toLowerCase()))"]],
    },
    {
      id: "negative-totals",
      says: "A very short hypothesis gets a negative number of n-grams. It has none.",
      edits: [[total, "found.length - n + 1"]],
    },
    {
      id: "totals-one-short",
      says: "Each total is one too small. Three words have three 1-grams and two 2-grams.",
      edits: [["- n + 1", "- n"]],
    },
    {
      id: "totals-of-reference",
      says: "The totals count the reference's n-grams, which would give recall. Precision is a share of the hypothesis's.",
      edits: [["found.length - n", "wanted.length - n"]],
    },
    {
      id: "totals-are-words",
      says: "Every total is the number of words. A sentence has fewer long n-grams than short ones.",
      edits: [[total, "found.length"]],
    },
    {
      id: "orders-from-zero",
      says: "The orders run from 0 to 3. Place 0 of each list is for n = 1.",
      edits: [["[1, 2, 3, 4]", "[0, 1, 2, 3]"]],
    },
    {
      id: "lengths-in-characters",
      says: "The lengths are in characters. BLEU counts words.",
      edits: [
        ["hypothesisLength: found.length", "hypothesisLength: hypothesis.length"],
        ["wanted.length", "reference.length"],
      ],
    },
    { ...changed, bodies: addInto("sentences[0]", "sentences.slice(1)") },
    { ...changed, bodies: addInto("{ ...sentences[0] }", "sentences.slice(1)") },
    {
      id: "first-twice",
      says: "The first sentence is counted twice: once as the start, and once in the loop.",
      bodies: addInto("JSON.parse(JSON.stringify(sentences[0]))", "sentences"),
    },
    {
      id: "lists-joined",
      says: "The lists are joined end to end. They should be added place by place, and stay four long.",
      edits: [
        ["sum.matches.map((count, i) => count + next.matches[i])", "sum.matches.concat(next.matches)"],
        ["sum.totals.map((count, i) => count + next.totals[i])", "sum.totals.concat(next.totals)"],
      ],
    },
  ],
  right: [
    {
      id: "from-zeros",
      bodies: addInto(
        "{ matches: [0, 0, 0, 0], totals: [0, 0, 0, 0], hypothesisLength: 0, referenceLength: 0 }",
        "sentences",
      ),
    },
    { id: "sliced-totals", edits: [[total, "found.slice(n - 1).length"]] },
  ],
};
