import type { Variants } from "mtlab/authoring";

export const variants: Variants = {
  wrong: [
    {
      id: "groups-take-turns",
      says: "The heads take the groups in turn: 0, 1, 0, 1. Neighbouring heads share a group: 0, 0, 1, 1.",
      bodies: {
        groupedAttention: `
        const [heads, groups] = [queries.shape[1], keys.shape[1]];
        const ids = Array.from({ length: heads }, (_, head) => head % groups);
        return attention(queries, keys.gather(ids, 1), values.gather(ids, 1), mask);`,
      },
    },
    {
      id: "first-group-only",
      says: "Every head looks at the first group, and the others are never used.",
      bodies: {
        groupedAttention: `
        const [heads, groups] = [queries.shape[1], keys.shape[1]];
        const ids = Array.from({ length: heads }, (_, head) => 0);
        return attention(queries, keys.gather(ids, 1), values.gather(ids, 1), mask);`,
      },
    },
    {
      id: "divides-by-groups",
      says: "A head's number is divided by the number of groups. Divide it by the number of heads in a group.",
      bodies: {
        groupedAttention: `
        const [heads, groups] = [queries.shape[1], keys.shape[1]];
        const ids = Array.from({ length: heads }, (_, head) => Math.min(groups - 1, Math.floor(head / groups)));
        return attention(queries, keys.gather(ids, 1), values.gather(ids, 1), mask);`,
      },
    },
    {
      id: "values-out-of-step",
      says: "A head takes its keys from one group and its values from another. Spread both in the same way.",
      bodies: {
        groupedAttention: `
        const [heads, groups] = [queries.shape[1], keys.shape[1]];
        const ids = Array.from({ length: heads }, (_, head) => Math.floor(head / (heads / groups)));
        return attention(queries, keys.gather(ids, 1), values.tile([1, heads / groups, 1, 1]), mask);`,
      },
    },
    {
      id: "mask-dropped",
      says: "The mask is never passed on, so tokens see their future.",
      edits: [["values, repeated)", "values)"]],
    },
  ],
  right: [
    {
      id: "gathers",
      bodies: {
        groupedAttention: `
        const [heads, groups] = [queries.shape[1], keys.shape[1]];
        const ids = Array.from({ length: heads }, (_, head) => Math.floor(head / (heads / groups)));
        return attention(queries, keys.gather(ids, 1), values.gather(ids, 1), mask);`,
      },
    },
    {
      id: "tiles",
      bodies: {
        groupedAttention: `
        const [batch, heads, , width] = queries.shape;
        const spread = (x) => x.expandDims(2).tile([1, 1, heads / x.shape[1], 1, 1]).reshape([batch, heads, -1, width]);
        return attention(queries, spread(keys), spread(values), mask);`,
      },
    },
    {
      id: "stacks",
      bodies: {
        groupedAttention: `
        const times = queries.shape[1] / keys.shape[1];
        const spread = (x) => tf.stack(tf.unstack(x, 1).flatMap((group) => Array(times).fill(group)), 1);
        return attention(queries, spread(keys), spread(values), mask);`,
      },
    },
    {
      id: "broadcasts",
      bodies: {
        groupedAttention: `
        const [batch, heads, , width] = queries.shape;
        const [, groups, length] = keys.shape;
        const spread = (x) => x.expandDims(2).broadcastTo([batch, groups, heads / groups, length, width]).reshape([batch, heads, length, width]);
        return attention(queries, spread(keys), spread(values), mask);`,
      },
    },
  ],
};
