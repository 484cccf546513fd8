// What each further thread of a training run or of a translation does.
import type { Slots } from "../../translation/model/slots";
import { useBackend } from "../../tensor";
import type { ThreadData } from "../../tensor/threads";
import { trainingWork } from "./training";
import { searchWork } from "./translating";

/** Gives the function that does one job. */
export async function prepareThread(
  { work, setup, using, backend }: ThreadData,
  loadSlots: (using?: string) => Promise<Slots>,
): Promise<(job: never) => object> {
  await useBackend(backend);
  return (work === "train" ? trainingWork : searchWork)(await loadSlots(using), setup as never);
}
