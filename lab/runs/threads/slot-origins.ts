// Where another thread can load the same slots from. Slots of unknown origin run on one thread, with the same result.
import { host } from "../../shared/host";
import { threadStarter, type StartThread } from "../../tensor/threads";
import type { Slots } from "../../translation/model/slots";

/** Gives the folder of notebooks that holds this very code, if one does. */
type Origin = () => Promise<string | undefined>;

const origins = new WeakMap<object, Origin>();

export function noteOrigin(slots: Slots, origin: Origin): void {
  for (const slot of Object.values(slots)) origins.set(slot, origin);
}

function isReference(slots: Slots): boolean {
  try {
    const reference = host.require("mtlab/solutions") as Record<string, unknown>;
    return Object.entries(slots).every(([name, slot]) => slot === reference[name]);
  } catch {
    return false; // a student's copy has no reference
  }
}

export async function threadsFor(slots: Slots): Promise<StartThread | undefined> {
  const [origin, ...others] = new Set(Object.values(slots).map((slot) => origins.get(slot)));
  if (!origin) return isReference(slots) ? threadStarter() : undefined;
  const folder = others.length === 0 ? await origin() : undefined;
  return folder === undefined ? undefined : threadStarter(folder);
}
