// The process in which a student's trained model translates. Only our code runs here. But the model's files
// are a student's, and a tokenizer can be made to abort or never end, so they get a sandbox too.
import "../../shared/node/install-host";
import { messageOf } from "../../shared/errors";
import type { Pair } from "../../text/corpus";
import type { Slots } from "../../translation/model/slots";
import { weightShapes } from "../../translation/model/weights";
import { tf, useBackend } from "../../tensor";
import type { PairScore } from "../../translation/translate/forced";
import { loadTranslator } from "../../runs/translator";
import type { Modules } from "../course/modules";
import { loadSupplied } from "../sandbox/reference-modules";
import { serve } from "../sandbox/serve";
import { descendsFrom, type Sketch, sketchModel } from "./lineage";

export interface ModelRequest {
  reference: Modules;
  modelDir: string;
  lines: string[];
  /** To be scored. */
  pairs: Pair[];
  shipped: Sketch[];
}

export interface Translated {
  translations: string[];
  scores: PairScore[];
  languages: string;
  parameters: number;
}

/** `problem` is what is wrong with the model. A fault of the kit is thrown instead. */
export type ModelReply = Translated | { problem: string };

/** A few at a time, since WebAssembly never gives memory back. */
async function inBatches<In, Out>(all: In[], run: (some: In[]) => Promise<Out[]>): Promise<Out[]> {
  const results: Out[] = [];
  for (let start = 0; start < all.length; start += 50)
    results.push(...(await run(all.slice(start, start + 50))));
  return results;
}

async function translate(
  slots: Slots,
  { modelDir, lines, pairs, shipped }: ModelRequest,
): Promise<Translated> {
  const translator = await loadTranslator({ slots, modelDir });
  const sketch = sketchModel(modelDir);
  if (shipped.some((ancestor) => descendsFrom(sketch, ancestor)))
    throw new Error(
      "This is the model that comes with the course, or was made from it. Train one from the start, with a seed of your own.",
    );
  const { sourceLang, targetLang } = translator.config;
  const translations = await inBatches(lines, (some) => translator.translate(some, { search: "greedy" }));
  const scores = await inBatches(pairs, translator.score);
  const shapes = Object.values(weightShapes(translator.config));
  const parameters = shapes.reduce((sum, shape) => sum + tf.util.sizeFromShape(shape), 0);
  return { translations, scores, languages: `${sourceLang} to ${targetLang}`, parameters };
}

void serve(async (request: ModelRequest): Promise<ModelReply> => {
  await useBackend("wasm");
  const slots = loadSupplied(request.reference) as unknown as Slots;
  return translate(slots, request).catch((error: unknown) => ({ problem: messageOf(error) }));
});
