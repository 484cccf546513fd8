// Switches off the library's gradients, for exercises in which the student works them out. Under whatever name
// they are called, they start the engine's tape, run a registered backward rule or make an optimizer's step.
import { gradientRules, insteadOfTapes } from "./kernels/engine";
import { tf } from "./kernels/tfjs";

const REFUSAL =
  "This uses the library's gradients or one of its optimizers, which is what the lesson asks you to write. " +
  "It would earn nothing.";

const optimizer = tf.Optimizer.prototype as unknown as { incrementIterations(): void };
const { incrementIterations } = optimizer; // every optimizer counts its steps

/** Set while they are withheld. */
let refuse: (() => never) | undefined;

/** Call it once the rules are registered and before any answer runs, so that none can put a bare rule aside. */
export function watchGradientRules(): void {
  for (const rule of gradientRules()) {
    const { gradFunc } = rule;
    rule.gradFunc = (...args) => refuse?.() ?? gradFunc(...args);
  }
}

/** Runs `work`, and throws if it reaches for a gradient or an optimizer, even if it catches the refusal. */
export async function withoutGradients<T>(work: () => Promise<T>): Promise<T> {
  let wasTried = false;
  refuse = () => {
    wasTried = true;
    throw new Error(REFUSAL);
  };
  optimizer.incrementIterations = refuse;
  const allowTapes = insteadOfTapes(refuse);
  try {
    const result = await work();
    return wasTried ? refuse() : result;
  } finally {
    refuse = undefined;
    optimizer.incrementIterations = incrementIterations;
    allowTapes();
  }
}
