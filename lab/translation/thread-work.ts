// What each further thread of a training run or of a translation does.
import type { Slots } from "./model/slots";
import { useBackend } from "../tensor";
import type { ThreadData } from "../tensor/threads";
import { gradientWork } from "./train/workers";
import { searchWork } from "./translate/team";

/** Gives the function that does one job. */
export async function prepareThread(
  { work, setup, using, backend }: ThreadData,
  loadSlots: (using?: string) => Promise<Slots>,
): Promise<(job: never) => object> {
  await useBackend(backend);
  return (work === "train" ? gradientWork : searchWork)(await loadSlots(using), setup as never);
}
