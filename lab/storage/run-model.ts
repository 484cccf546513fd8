// Where the folder of a training run holds a model.
import { host } from "../shared/host";

export const checkpointsFolder = (run: string): string => host.path.join(run, "checkpoints");
export const checkpointFolder = (run: string, step: number): string =>
  host.path.join(checkpointsFolder(run), `step-${step}`);

/** The steps that have a whole checkpoint, from the first. */
export function savedSteps(run: string): number[] {
  const folder = checkpointsFolder(run);
  // A browser stores a folder file by file, and this one last.
  return host
    .list(folder)
    .filter((name) => host.kindOf(host.path.join(folder, name, "state.json")))
    .flatMap((name) => (/^step-\d+$/.test(name) ? [Number(name.slice(5))] : []))
    .sort((a, b) => a - b);
}

/** The model that a run has kept. One that was stopped before its first validation has only its last checkpoint's. */
export function modelOfRun(run: string): string | undefined {
  const kept = host.path.join(run, "model");
  if (host.kindOf(host.path.join(kept, "config.json"))) return kept;
  const step = savedSteps(run).at(-1);
  return step === undefined ? undefined : checkpointFolder(run, step);
}
