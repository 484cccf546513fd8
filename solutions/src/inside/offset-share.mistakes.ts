import type { Variants } from "mtlab/authoring";

const PICK = "row[query + offset]";

export const variants: Variants = {
  wrong: [
    {
      id: "other-direction",
      says: "The offset is counted backwards, or the rows are taken for keys. Each row is one query's weights, and an offset of −1 is the key before that query.",
      edits: [[PICK, "row[query - offset]"]],
    },
    {
      id: "missing-keys-count-as-zero",
      says: "A query that has no such key counts as 0, so a head that always looks one back would score less on short sentences. Leave those queries out.",
      edits: [[PICK, `${PICK} ?? 0`]],
    },
    {
      id: "wraps-round",
      says: "A place before the first key is taken from the end of the row. That query has no such key.",
      edits: [[PICK, "row.at(query + offset)"]],
    },
    {
      id: "zeros-dropped",
      says: "A weight of 0 is dropped as if it were missing. It is a measurement like any other.",
      edits: [["weight !== undefined", "weight"]],
    },
    {
      id: "sentences-count-alike",
      says: "Each sentence gets a mean, and those are averaged. Every query should count alike, in a long sentence or a short one.",
      edits: [
        [
          "const weights =",
          "if (maps.length > 1) return maps.reduce((sum, map) => sum + offsetShare([map], offset), 0) / maps.length; const weights =",
        ],
      ],
    },
    {
      id: "maps-taken-for-square",
      says: "The number of keys is taken to be that of the queries. In cross-attention they differ.",
      edits: [[PICK, `query + offset < map.length ? ${PICK} : undefined`]],
    },
  ],
  right: [
    {
      id: "by-keys",
      bodies: {
        offsetShare: `let [sum, count] = [0, 0];
          for (const map of maps)
            map.forEach((row, q) => row.forEach((weight, k) => { if (k - q === offset) [sum, count] = [sum + weight, count + 1]; }));
          return sum / Math.max(1, count);`,
      },
    },
  ],
};
