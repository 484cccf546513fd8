import type { Variants } from "mtlab/authoring";

const SUM = "earlier ? earlier.add(part) : part";

export const variants: Variants = {
  wrong: [
    {
      id: "gradient-overwritten",
      says: "A tensor that is used twice keeps only the last part that reaches it. It moves the loss through each of its uses.",
      edits: [[SUM, "part"]],
    },
    {
      id: "first-part-kept",
      says: "A tensor that is used twice keeps only the first part that reaches it. It moves the loss through each of its uses.",
      edits: [[SUM, "earlier ?? part"]],
    },
    {
      id: "parts-multiplied",
      says: "The parts from a tensor's several uses are multiplied. Rates multiply along a path, but separate paths each add their own change to the loss.",
      edits: [["earlier.add(part)", "earlier.mul(part)"]],
    },
    {
      id: "walked-forwards",
      says: "The tape is walked from its start. An entry can't be handled until the gradient of its output is known.",
      edits: [["[...tape].reverse()", "tape"]],
    },
    {
      id: "input-found-by-search",
      says: "When one tensor is both inputs of an operation, only one of its two parts counts.",
      edits: [
        [
          "backward(dy).forEach((part, i) => {",
          "backward(dy).forEach((part, i) => { if (inputs.indexOf(inputs[i]) < i) return;",
        ],
      ],
    },
    {
      id: "starts-from-the-loss-value",
      says: "The walk starts from the value of the loss. It should start from its gradient: how fast does the loss grow when the loss grows?",
      edits: [["tf.onesLike(loss)", "loss"]],
    },
    {
      id: "last-entry-taken-for-loss",
      says: "The last entry's output is taken for the loss. The tape may go on after the loss.",
      edits: [["[[loss, tf.onesLike(loss)]]", "[[tape.at(-1).output, tf.onesLike(loss)]]"]],
    },
    {
      id: "stops-at-a-dead-end",
      says: "The walk ends at the first entry that the loss doesn't depend on. Older entries may still matter.",
      edits: [["continue;", "break;"]],
    },
    {
      id: "unused-has-no-gradient",
      says: "A tensor that the loss doesn't depend on gets no gradient. It has one: zeros, in its own shape.",
      edits: [["?? tf.zerosLike(x)", ""]],
    },
    {
      id: "unused-gets-a-scalar",
      says: "A tensor that the loss doesn't depend on gets a single 0. A gradient always has the shape of its tensor.",
      edits: [["tf.zerosLike(x)", "tf.scalar(0)"]],
    },
    {
      id: "every-path-followed",
      says: "Each path is followed on its own, so an entry is handled once for every path through it. Every residual sum doubles the paths. Let an output's gradient be complete before you pass it on.",
      bodies: {
        walkTape: `const sums = new Map();
          const send = (x, dy) => {
            sums.set(x, sums.has(x) ? sums.get(x).add(dy) : dy);
            const entry = tape.find(({ output }) => output === x);
            entry?.backward(dy).forEach((part, i) => send(entry.inputs[i], part));
          };
          send(loss, tf.scalar(1));
          return wanted.map((x) => sums.get(x) ?? tf.zerosLike(x));`,
      },
    },
  ],
  right: [
    {
      id: "zeros-by-id",
      bodies: {
        walkTape: `const sums = { [loss.id]: tf.scalar(1) };
          const of = (x) => sums[x.id] ?? tf.zeros(x.shape);
          for (let i = tape.length - 1; i >= 0; i--) {
            const parts = tape[i].backward(of(tape[i].output));
            for (const [j, x] of tape[i].inputs.entries()) sums[x.id] = tf.add(of(x), parts[j]);
          }
          return wanted.map(of);`,
      },
    },
    {
      id: "asks-its-users",
      bodies: {
        walkTape: `const known = new Map();
          const partsOf = (entry) => known.get(entry) ?? known.set(entry, entry.backward(of(entry.output))).get(entry);
          const of = (x) => x === loss ? tf.scalar(1) : tf.addN([
            tf.zerosLike(x),
            ...tape.flatMap((entry) => entry.inputs.flatMap((input, i) => (input === x ? [partsOf(entry)[i]] : []))),
          ]);
          return wanted.map(of);`,
      },
    },
  ],
};
