import { probesOf, randomInteger, upTo, type Exercise } from "mtlab/authoring";
import type { TorchCall } from "./torch-calls";

const probe = probesOf<typeof import("./torch-calls")>();

export const exercise: Exercise = {
  title: "Replaying a training loop",
  points: 3,
  probes: [
    probe({
      name: "replayCalls",
      cases(random) {
        /** The gradient of batch b is the weight less `best[b]`. */
        const draw = (about: string, calls: string, momentum: number) => {
          const best = upTo(4).map((batch) => 3 * batch + randomInteger(random, 3, 5));
          const start = randomInteger(random, -2, 1);
          return {
            about,
            input: { calls: calls.split(" ") as TorchCall[], start, best, rate: 0.1, momentum },
          };
        };
        const right = "zero_grad backward step zero_grad backward step";
        const flat = draw("a gradient of exactly 0, with momentum", right, 0.5);
        flat.input.rate = 1; // so that the first step lands on the best weight of both batches
        flat.input.best[1] = flat.input.best[0];
        return [
          draw("a right loop", right, 0),
          draw("two batches in a step", "backward backward step zero_grad backward backward step", 0),
          draw("a loop with no zero_grad", "backward step backward step step", 0),
          draw("momentum", `${right} zero_grad backward step`, 0.5),
          draw("a step with no gradient, with momentum", "backward step zero_grad step backward step", 0.9),
          flat,
        ];
      },
      run: ({ replayCalls }, { calls, start, best, rate, momentum }) =>
        replayCalls(calls, start, (weight, batch) => weight - best[batch], rate, momentum),
    }),
  ],
};
