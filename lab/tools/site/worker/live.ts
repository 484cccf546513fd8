// The program of the lecturer's page, when there is no server. The bundler gives it the reference's slots.
import "./install-host";
import "./wasm";
import type { Slots } from "../../../translation/model/slots";
import { loadTranslator } from "../../../runs/translator";
import { answerer } from "../../demo/respond";
import { serve } from "./serve";

export function serveLivePage(slots: Slots): void {
  serve(loadTranslator({ slots }).then((translator) => ({ analysis: answerer(slots, translator) })));
}
