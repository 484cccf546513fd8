import type { Slots } from "../model/slots";
import type { Translator } from "./translator";

export type { TranslateOptions, Translator } from "./translator";

/**
 * Loads the model in `modelDir`, by default the shipped French-English one, to be run by the code in `slots`.
 * The reference's slots are the exports of `mtlab/solutions`.
 */
export async function loadTranslator(options: { slots: Slots; modelDir?: string }): Promise<Translator> {
  return (await import("./translator")).loadTranslator(options);
}
