import type { Variants } from "mtlab/authoring";

const comparison = "lengths[a] - lengths[b]";
const cells = "(last.length + 1) * lengths[index]";
const withOpenBatch = (guard: string, end: string): Record<string, string> => ({
  batchByLength: `const batches = [];
    let open = [];
    for (const index of [...lengths.keys()].sort((a, b) => lengths[a] - lengths[b] || a - b)) {
      if (${guard} && (open.length + 1) * lengths[index] > maxCells) { batches.push(open); open = []; }
      open.push(index);
    }
    ${end}
    return batches;`,
});
const flush = "if (open.length > 0) batches.push(open);";

export const variants: Variants = {
  wrong: [
    {
      id: "not-sorted",
      says: "The sentences are taken in the order given. Sort their indices by length first.",
      edits: [[`.sort((a, b) => ${comparison})`, ""]],
    },
    {
      id: "longest-first",
      says: "The longest sentences come first. Go from the shortest up.",
      edits: [[comparison, "lengths[b] - lengths[a]"]],
    },
    {
      id: "ties-reversed",
      says: "Sentences of equal length come out in reverse. They should keep their order.",
      edits: [[comparison, `${comparison} || b - a`]],
    },
    {
      id: "sorted-as-text",
      says: "The lengths are sorted as text, where 10 comes before 9. That is what `sort` does unless it is told how to compare.",
      edits: [[comparison, "String(lengths[a]).localeCompare(String(lengths[b]))"]],
    },
    {
      id: "padding-not-counted",
      says: "The limit is applied to the real tokens. Padding takes memory too, so count rows times the longest length.",
      edits: [[cells, "last.reduce((sum, i) => sum + lengths[i], lengths[index])"]],
    },
    {
      id: "newcomer-not-counted",
      says: "The batch is measured without the row that is about to join it, so it can end up one row too large.",
      edits: [["(last.length + 1)", "last.length"]],
    },
    {
      id: "old-width",
      says: "The batch is measured at its old width. A longer newcomer widens every row.",
      edits: [[cells, "(last.length + 1) * lengths[last[last.length - 1]]"]],
    },
    {
      id: "limit-excluded",
      says: "A batch of exactly maxCells is refused. The limit itself is allowed.",
      edits: [["<= maxCells", "< maxCells"]],
    },
    {
      id: "counts-sentences",
      says: "maxCells is used as a number of sentences. It limits rows times width.",
      edits: [[cells, "last.length + 1"]],
    },
    {
      id: "lengths-returned",
      says: "The batches hold lengths. They should hold indices, or nobody can find the sentences again.",
      edits: [["return batches;", "return batches.map((batch) => batch.map((index) => lengths[index]));"]],
    },
    {
      id: "input-sorted",
      says: "`sort` reorders the caller's own array, and the indices then no longer point to their sentences. Sort a list of indices.",
      edits: [["[...lengths.keys()]", "[...lengths.sort((a, b) => a - b).keys()]"]],
    },
    {
      id: "long-ones-dropped",
      says: "A sentence that is over the limit by itself is dropped. It should get a batch of its own.",
      edits: [["else batches", "else if (lengths[index] <= maxCells) batches"]],
    },
    {
      id: "last-batch-lost",
      says: "The last batch is missing. It is still open when the loop ends.",
      bodies: withOpenBatch("open.length > 0", ""),
    },
    {
      id: "empty-batch",
      says: "An empty batch slips in, when the first sentence is over the limit or there is none. Close a batch only if it holds something.",
      bodies: withOpenBatch("true", flush),
    },
    {
      id: "empty-batch",
      says: "An empty batch slips in, when the first sentence is over the limit or there is none. Close a batch only if it holds something.",
      bodies: withOpenBatch("true", "batches.push(open);"),
    },
    {
      id: "empty-batch",
      says: "An empty batch slips in, when the first sentence is over the limit or there is none. Close a batch only if it holds something.",
      bodies: withOpenBatch("open.length > 0", "batches.push(open);"),
    },
  ],
  right: [{ id: "open-batch", bodies: withOpenBatch("open.length > 0", flush) }],
};
