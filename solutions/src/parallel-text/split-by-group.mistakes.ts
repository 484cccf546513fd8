import type { Variants } from "mtlab/authoring";

const draw = "[...new Set(groups)].filter(() => random() < testShare)";

export const variants: Variants = {
  wrong: [
    {
      id: "by-line",
      says: "Each pair is drawn by itself, so a group can land on both sides. Draw once for each group.",
      edits: [["groupPairs(pairs)", "[...pairs.keys()]"]],
    },
    {
      id: "draw-for-each-pair",
      says: "`random` is called for every pair, so later groups get other draws than they should. Call it once for each group.",
      edits: [[draw, "groups.filter((group, index) => random() < testShare && group === index)"]],
    },
    {
      id: "a-chance-for-each-pair",
      says: "Every pair gives its group another chance to be held out, which favours large groups. Draw once for each group.",
      edits: [["[...new Set(groups)]", "groups"]],
    },
    {
      id: "whole-group-tested",
      says: "The test set gets every pair of a held-out group, so one sentence would count several times. It should get only the first.",
      edits: [["heldOut.has(index)", "heldOut.has(groups[index])"]],
    },
    {
      id: "rest-of-group-trained",
      says: "The other pairs of a held-out group go to training, which is the very leak. They go nowhere.",
      edits: [["!heldOut.has(groups[index])", "!heldOut.has(index)"]],
    },
    {
      id: "training-thinned",
      says: "Training groups are cut down to their first pair too. Other translations are useful there, so keep them all.",
      edits: [["!heldOut.has(groups[index])", "!heldOut.has(index) && groups[index] === index"]],
    },
    {
      id: "share-inverted",
      says: "The groups with high draws are held out. It should be those below testShare.",
      edits: [["random() < testShare", "random() >= testShare"]],
    },
    {
      id: "share-inverted",
      says: "The groups with high draws are held out. It should be those below testShare.",
      edits: [["random() < testShare", "random() > testShare"]],
    },
    {
      id: "equal-held-out",
      says: "A draw that equals testShare is held out. It must be strictly below, so that a share of 0 holds out nothing.",
      edits: [["random() < testShare", "random() <= testShare"]],
    },
  ],
  right: [
    {
      id: "one-loop",
      bodies: {
        splitByGroup: `const [train, test, held] = [[], [], new Map()];
      groupPairs(pairs).forEach((group, index) => {
        if (group === index) held.set(group, random() < testShare);
        if (!held.get(group)) train.push(pairs[index]);
        else if (group === index) test.push({ ...pairs[index] });
      });
      return { test, train };`,
      },
    },
  ],
};
