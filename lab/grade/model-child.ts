// The process in which a student's trained model translates. Only our code runs here. But the model's files
// are a student's, and a tokenizer can be made to abort or never end, so they get a sandbox too.
import { createRequire } from "node:module";
import { serve } from "../sandbox/serve";
import { useBackend } from "../tensor";
import { loadTranslator } from "../translate/translator";

export interface ModelRequest {
  /** The compiled reference answers. */
  reference: string;
  modelDir: string;
  lines: string[];
}

export interface ModelReply {
  translations: string[];
  languages: string;
}

void serve(async ({ reference, modelDir, lines }: ModelRequest): Promise<ModelReply> => {
  await useBackend("wasm");
  const translator = await loadTranslator({ slots: createRequire(__filename)(reference), modelDir });
  const { sourceLang, targetLang } = translator.config;
  const translations: string[] = [];
  // A few at a time, since WebAssembly never gives memory back.
  for (let start = 0; start < lines.length; start += 50) {
    translations.push(...(await translator.translate(lines.slice(start, start + 50), { search: "greedy" })));
  }
  return { translations, languages: `${sourceLang} to ${targetLang}` };
});
