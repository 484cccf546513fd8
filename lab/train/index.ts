// Training as the library exports it. The loop and all that it needs are loaded by the first call.
import type { TrainOptions } from "./options";
import type { TrainControls, TrainResult } from "./train";

export type { Metrics } from "./history";
export type { TrainControls, TrainOptions, TrainResult };

/** Trains a translator with the code in `controls.slots`, as `mtlab train` does. Its flags are the options. */
export async function train(options: Partial<TrainOptions>, controls: TrainControls): Promise<TrainResult> {
  return (await import("./train")).train(options, controls);
}
