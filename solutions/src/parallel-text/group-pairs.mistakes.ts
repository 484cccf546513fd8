import type { Variants } from "mtlab/authoring";

const onePass = {
  id: "one-pass",
  says: "One pass over the pairs isn't enough: a later pair can join two groups that are already numbered. Follow a whole group to its ends before you start the next.",
};

export const variants: Variants = {
  wrong: [
    {
      id: "neighbours-only",
      says: "Each pair looks only at its own neighbours. A group also holds their neighbours, and theirs, however long the chain.",
      bodies: { groupPairs: "return neighbours.map((others, index) => Math.min(index, ...others));" },
    },
    {
      ...onePass,
      bodies: {
        groupPairs: `const groups = [...pairs.keys()];
      neighbours.forEach((others, index) => { groups[index] = Math.min(index, ...others.map((other) => groups[other])); });
      return groups;`,
      },
    },
    {
      ...onePass,
      bodies: {
        groupPairs: `const groups = [];
      neighbours.forEach((others, index) => { groups[index] ??= index; for (const other of others) groups[other] ??= groups[index]; });
      return groups;`,
      },
    },
    {
      id: "numbered-in-turn",
      says: "The groups are right, but they are numbered 0, 1, 2 in turn. A group's number is the index of its first pair.",
      edits: [["return groups;", "return groups.map((group) => [...new Set(groups)].indexOf(group));"]],
    },
    {
      id: "named-by-last",
      says: "The groups are right, but each has the index of its last pair instead of its first.",
      edits: [["of pairs.keys()", "of [...pairs.keys()].reverse()"]],
    },
    {
      id: "own-index",
      says: "Every pair ends up alone. Those that you reach from a first pair should get its index, not their own.",
      edits: [["groups[index] = first", "groups[index] = index"]],
    },
    {
      id: "lists-of-members",
      says: "These are the groups' members. One number is wanted for each pair: that of its group.",
      edits: [
        [
          "return groups;",
          "return [...new Set(groups)].map((group) => [...groups.keys()].filter((index) => groups[index] === group));",
        ],
      ],
    },
  ],
  right: [
    {
      id: "recursive",
      bodies: {
        groupPairs: `const groups = pairs.map(() => -1);
      const visit = (index, group) => { if (groups[index] < 0) { groups[index] = group; neighbours[index].forEach((other) => visit(other, group)); } };
      pairs.forEach((_, index) => visit(index, index));
      return groups;`,
      },
    },
    {
      id: "union-find",
      bodies: {
        groupPairs: `const parents = [...pairs.keys()];
      const root = (index) => (parents[index] === index ? index : root(parents[index]));
      neighbours.forEach((others, index) => others.forEach((other) => { const roots = [root(index), root(other)]; parents[Math.max(...roots)] = Math.min(...roots); }));
      return parents.map((_, index) => root(index));`,
      },
    },
  ],
};
