import type { Variants } from "mtlab/authoring";

const [source, target] = ['frame.column("sourceWords")', 'frame.column("targetWords")'];
const [short, balanced] = ["longer.le(maxWords)", "longer.le(shorter.mul(maxRatio))"];
const oneWay = {
  id: "ratio-one-way",
  says: "The ratio is tested in one direction only. Either side may be the longer.",
};
const oneSide = {
  id: "limit-on-one-side",
  says: "Only one side is held to maxWords. A pair goes if either is too long.",
};

export const variants: Variants = {
  wrong: [
    {
      id: "index-not-reset",
      says: "The right rows remain, but under their old numbers, and danfo's next `query` would go astray. Number them from 0 again.",
      edits: [[".resetIndex()", ""]],
    },
    { ...oneWay, edits: [[balanced, `${source}.le(${target}.mul(maxRatio))`]] },
    { ...oneWay, edits: [[balanced, `${target}.le(${source}.mul(maxRatio))`]] },
    { ...oneSide, edits: [[short, `${source}.le(maxWords)`]] },
    { ...oneSide, edits: [[short, `${target}.le(maxWords)`]] },
    { ...oneSide, edits: [[short, "shorter.le(maxWords)"]] },
    {
      id: "limit-excluded",
      says: "A sentence of exactly maxWords is dropped. The limit itself is allowed.",
      edits: [[short, "longer.lt(maxWords)"]],
    },
    {
      id: "ratio-excluded",
      says: "A pair of exactly maxRatio is dropped. The limit itself is allowed.",
      edits: [[balanced, "longer.lt(shorter.mul(maxRatio))"]],
    },
    {
      id: "one-word-dropped",
      says: "Sentences of one word are dropped. Only those of none should be.",
      edits: [["ge(1)", "gt(1)"]],
    },
    {
      id: "empty-kept",
      says: "A pair with no word on either side gets through: 0 is within any ratio of 0.",
      edits: [["ge(1)", "ge(0)"]],
    },
    {
      id: "copies-kept",
      says: "A pair whose target is a copy of its source gets through.",
      edits: [[".and(translated)", ""]],
    },
    {
      id: "no-ratio",
      says: "The two lengths are never compared with each other.",
      edits: [[`.and(${balanced})`, ""]],
    },
    {
      id: "javascript-and",
      says: "Only the last condition counts, which is what JavaScript's `&&` does to two series. A series has a method of its own for this.",
      bodies: {
        keepPlausible:
          'return frame.query(frame.column("sourceWords").ge(1) && frame.column("source").ne(frame.column("target"))).resetIndex();',
      },
    },
    {
      id: "query-after-query",
      says: "A second `query` runs on rows that still have their old numbers, and danfo goes astray. Join the conditions into one, or number the rows again in between.",
      bodies: {
        keepPlausible: `let kept = frame.query(${source}.ge(1).and(${target}.ge(1)));
      kept = kept.query(kept.column("sourceWords").le(maxWords).and(kept.column("targetWords").le(maxWords)));
      kept = kept.query(kept.column("sourceWords").le(kept.column("targetWords").mul(maxRatio)).and(kept.column("targetWords").le(kept.column("sourceWords").mul(maxRatio))));
      return kept.query(kept.column("source").ne(kept.column("target"))).resetIndex();`,
      },
    },
  ],
  right: [
    {
      id: "plain-booleans",
      bodies: {
        keepPlausible: `const [s, t, from, to] = ["sourceWords", "targetWords", "source", "target"].map((name) => frame.column(name).values);
      const keep = s.map((n, i) => n > 0 && t[i] > 0 && Math.max(n, t[i]) <= maxWords && Math.max(n / t[i], t[i] / n) <= maxRatio && from[i] !== to[i]);
      return frame.query(keep).resetIndex();`,
      },
    },
    { id: "divided", edits: [[balanced, "longer.div(shorter).le(maxRatio)"]] },
  ],
};
