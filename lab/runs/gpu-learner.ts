// A learner whose weights and steps are on a GPU. It is tried against the CPU first, and goes there if the code must.
import { lineBehind, UserError } from "../shared/errors";
import { tf } from "../tensor";
import type { Gpu } from "../tensor/gpu";
import { SynchronousRead } from "../tensor/gpu/errors";
import type { Arrays } from "../tensor/safetensors";
import { batchPairs } from "../translation/model/batch";
import type { ModelConfig } from "../translation/model/config";
import { countParameters, download, toTensors, type NamedTensors } from "../translation/model/weights";
import type { Learner, LearnerState } from "../translation/train/learner";

type Saved = Partial<LearnerState> | undefined;
type Step = Parameters<Learner["step"]>;

/** Tokens times parameters in the step that is compared. That is a whole batch, but for a large model. */
const WORK_OF_THE_TRIAL = 2e10;
/** Where a gradient is nearly 0, an optimizer magnifies its rounding, so the change may differ the most. */
const TOLERANCES = {
  loss: 1e-3,
  "gradient's length": 1e-2,
  "optimizer's state": 2e-2,
  "change of the weights": 0.25,
};

const vectorsOf = (arrays: Arrays): Float32Array[] => Object.values(arrays).map(({ values }) => values);

/** The length of the difference between two long vectors, over the length of the second. */
function distance(found: ArrayLike<number>[], expected: ArrayLike<number>[]): number {
  let differences = 0;
  let squares = 0;
  expected.forEach((values, part) => {
    for (let i = 0; i < values.length; i++) {
      differences += (found[part][i] - values[i]) ** 2;
      squares += values[i] ** 2;
    }
  });
  return differences === 0 ? 0 : Math.sqrt(differences / squares);
}

/** Makes a step with a learner that is then thrown away. */
async function trial(
  learner: Learner,
  step: Step,
): Promise<Record<keyof typeof TOLERANCES, ArrayLike<number>[]>> {
  try {
    const before = vectorsOf((await learner.state()).weights);
    const { loss, gradientNorm } = await learner.step(...step);
    const { weights, optimizer } = await learner.state();
    return {
      loss: [[loss]],
      "gradient's length": [[gradientNorm]],
      "optimizer's state": vectorsOf(optimizer),
      "change of the weights": vectorsOf(weights).map((values, part) =>
        values.map((value, i) => value - before[part][i]),
      ),
    };
  } finally {
    await learner.dispose();
  }
}

export function createGpuLearner(
  gpu: Gpu,
  learnerFrom: (saved: Saved) => Learner,
  saved: Saved,
  config: ModelConfig,
  log: (line: string) => void,
): Learner {
  let onGpu: Learner | undefined;
  let onCpu: Learner | undefined;
  let isTried = false;
  /** A copy for validation, which runs on the CPU. */
  let copy: NamedTensors | undefined;
  const run = <T>(work: (learner: Learner) => Promise<T>): Promise<T> =>
    onCpu ? work(onCpu) : gpu.run(() => work((onGpu ??= learnerFrom(saved))));

  async function compareWithCpu(...[[batch], rate, number]: Step): Promise<void> {
    const [pairs] = batchPairs(batch, { tokens: WORK_OF_THE_TRIAL / countParameters(config).total });
    const expected = await trial(learnerFrom(saved), [[pairs], rate, number]);
    const found = await gpu.run(() => trial(learnerFrom(saved), [[pairs], rate, number]));
    for (const what of Object.keys(TOLERANCES) as (keyof typeof TOLERANCES)[]) {
      const apart = distance(found[what], expected[what]);
      if (apart <= TOLERANCES[what]) continue;
      throw new UserError(
        `In the first step, ${gpu.name} and the CPU disagree on the ${what}, by ${(100 * apart).toPrecision(2)}%. ` +
          "Checkpoints are untouched. Update the graphics driver, or train on another backend. " +
          "Code that draws random numbers of its own can't agree: use the model's dropout.",
      );
    }
    isTried = true;
  }

  async function step(...args: Step): ReturnType<Learner["step"]> {
    tf.dispose(copy);
    copy = undefined;
    try {
      if (!isTried && !onCpu) await compareWithCpu(...args);
      return await run((learner) => learner.step(...args));
    } catch (error) {
      if (!(error instanceof SynchronousRead)) throw error;
      log(`${lineBehind(error)} reads numbers at once, which a GPU can't give. The run goes on on the CPU.`);
      const state = await run((learner) => learner.state());
      await onGpu?.dispose();
      onCpu = learnerFrom(state);
      return onCpu.step(...args);
    }
  }

  return {
    step,
    weights: async () =>
      onCpu?.weights() ??
      (copy ??= toTensors(await run(async (learner) => download(await learner.weights())))),
    state: () => run((learner) => learner.state()),
    async dispose() {
      tf.dispose(copy);
      await (onCpu ?? onGpu)?.dispose();
      gpu.backend.freeUnused();
    },
  };
}
