// The program of the live page, when there is no server. The page's data lies in the worker's folder.
import "./install-host";
import "./wasm";
import type { FoundAnswer } from "../../../classroom/answers/link";
import { loadTranslator } from "../../../runs/translator";
import { refuseNewer } from "../../../shared/formats";
import { readText } from "../../../shared/text";
import { useBackend } from "../../../tensor";
import type { Slots } from "../../../translation/model/slots";
import { ANSWERS_FILE, ANSWERS_VERSION, linkSlots } from "../../demo/own-code";
import { answerer } from "../../demo/respond";
import { serve } from "./serve";

/** The slots of a published page's author. */
export async function ownSlots(): Promise<Slots> {
  await useBackend(); // an answer may make tensors as it is loaded
  const { version, answers }: { version: number; answers: FoundAnswer[] } = JSON.parse(
    readText(ANSWERS_FILE),
  );
  refuseNewer(ANSWERS_FILE, version, ANSWERS_VERSION);
  return linkSlots(answers);
}

export function serveLivePage(loading: Promise<Slots>): void {
  serve(
    loading.then(async (slots) => ({
      analysis: answerer(slots, await loadTranslator({ slots, modelDir: "." })),
    })),
  );
}
