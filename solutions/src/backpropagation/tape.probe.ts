import { tf, type Random, type Tensor } from "mtlab";
import { randomTensor, upTo, type Exercise } from "mtlab/authoring";
import { ownGradientProbes } from "./cases.probe";
import type { TapeEntry } from "./tape";

const probe = ownGradientProbes<typeof import("./tape")>();

const OPERATIONS: Record<string, (...inputs: Tensor[]) => Omit<TapeEntry, "inputs">> = {
  add: (a, b) => ({ output: a.add(b), backward: (dy) => [dy, dy] }),
  times: (a, b) => ({ output: a.mul(b), backward: (dy) => [dy.mul(b), dy.mul(a)] }),
  sin: (x) => ({ output: x.sin(), backward: (dy) => [dy.mul(x.cos())] }),
  sum: (x) => ({ output: x.sum(), backward: (dy) => [tf.onesLike(x).mul(dy)] }),
};

/** Each of `lines` is like "y = times a b", and one of them defines `loss`. */
function program(random: Random, about: string, lines: string[], wanted: string[]) {
  const [a, b] = upTo(2).map(() => randomTensor(random, [2]));
  return { about, input: { a, b, lines, wanted } };
}

export const exercise: Exercise = {
  title: "The tape",
  points: 3,
  probes: [
    probe({
      name: "walkTape",
      cases: (random) => [
        program(random, "one operation", ["loss = sum a"], ["a"]),
        program(random, "a chain of operations", ["y = times a b", "z = sin y", "loss = sum z"], ["b", "a"]),
        program(random, "a tensor that is used twice", ["y = sin a", "z = add a y", "loss = sum z"], ["a"]),
        program(random, "a tensor times itself", ["y = times a a", "loss = sum y"], ["a"]),
        program(
          random,
          "a result that is used twice",
          ["h = times a b", "y = sin h", "z = times h y", "loss = sum z"],
          ["a", "b"],
        ),
        program(
          random,
          "the gradient of a result on the way",
          ["h = sin a", "y = times h b", "loss = sum y"],
          ["h"],
        ),
        program(random, "a tensor that is never used", ["y = sin a", "loss = sum y"], ["a", "b"]),
        program(random, "a result that leads nowhere", ["y = times a b", "z = sin a", "loss = sum z"], ["a"]),
        program(
          random,
          "a tape that goes on after the loss",
          ["y = sin a", "loss = sum y", "z = sin loss"],
          ["a"],
        ),
      ],
      run({ walkTape }, { a, b, lines, wanted }) {
        const named: Record<string, Tensor> = { a, b };
        const tape = lines.map((line): TapeEntry => {
          const [name, , operation, ...from] = line.split(" ");
          const inputs = from.map((it) => named[it]);
          const { output, backward } = OPERATIONS[operation](...inputs);
          named[name] = output;
          let calls = 0;
          const once = (dy: Tensor): Tensor[] => {
            if (++calls > 1) throw new Error(`The backward of "${line}" was called a second time.`);
            if (!dy) throw new Error(`The backward of "${line}" was called with no gradient.`);
            return backward(dy);
          };
          return { inputs, output, backward: once };
        });
        const given = [...tape];
        const gradients = walkTape(
          given,
          named.loss,
          wanted.map((name) => named[name]),
        );
        if (tape.some((entry, i) => given[i] !== entry))
          throw new Error("The tape was changed. Note that reverse() and pop() change their array.");
        return gradients;
      },
    }),
  ],
};
