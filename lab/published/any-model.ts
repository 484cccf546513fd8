// Loads a model of any family. Ours and Marian's are run by the slots; T5 and Llama bring layers of their own.
import { UserError } from "../shared/errors";
import type { LlamaSettings, ModelConfig } from "../translation/model/config";
import { findModelFolder, readConfig, readModel, SHIPPED_MODEL } from "../storage/model-files";
import type { LoadedModel } from "../storage/model-files";
import { buildLanguageModel } from "../translation/model/language-model";
import type { LanguageModel, LanguageShape } from "../translation/model/language-model";
import type { OwnLayers } from "../translation/model/slots";
import type { Model } from "../translation/model/types";
import { assembleModel, toTensors, weightShapes } from "../translation/model/weights";
import type { NamedTensors, Shapes } from "../translation/model/weights";
import { tf, useBackend } from "../tensor";
import type { Tokenizer } from "../text/tokenizer/core/tokenizer";
import { loadTokenizer } from "../text/tokenizer/files/load";
import { promptedLayers } from "./prompted";
import { t5Layers, t5Shapes } from "./t5";

function languageShape(config: ModelConfig, llama: LlamaSettings): LanguageShape {
  return { ...config, ...llama, layers: config.decoderLayers, isTied: config.embeddings !== "untied" };
}

/** A Llama-style model keeps its own ids. `ownIds` has the one for each of ours. */
export function llamaShapes(config: ModelConfig, llama: LlamaSettings): Shapes {
  const shapes: Shapes = { ownIds: [config.targetVocabSize] };
  buildLanguageModel(languageShape(config, llama), (name, shape) => (shapes[name] = shape));
  return shapes;
}

const languageModelOf = (config: ModelConfig, llama: LlamaSettings, weights: NamedTensors): LanguageModel =>
  buildLanguageModel(languageShape(config, llama), (name) => weights[name]);

/** A `Model` for T5 or Llama. A translator or a decoder can run it, and the slot `transformer` can't. */
function placeholderModel({ heads, published }: ModelConfig, ownLayers: OwnLayers): Model {
  const get = (): never => {
    throw new UserError(
      `${published?.name} isn't made of the course's layers. Run it with translate or createDecoder.`,
    );
  };
  const absent = ["sourceEmbedding", "targetEmbedding", "outputEmbedding", "encoderLayers", "decoderLayers"];
  const model = { heads, ownLayers } as unknown as Model;
  return Object.defineProperties(model, Object.fromEntries(absent.map((name) => [name, { get }])));
}

/** Puts named weights in their places, in a model of any family. */
export function assembleAnyModel(config: ModelConfig, weights: NamedTensors): Model {
  const { t5, llama } = config;
  if (t5) return placeholderModel(config, t5Layers(config, t5, weights));
  if (!llama) return assembleModel(config, weights);
  const ownIds = Int32Array.from(weights.ownIds.dataSync());
  return placeholderModel(config, promptedLayers(languageModelOf(config, llama, weights), llama, ownIds));
}

function shapesOf(config: ModelConfig): Shapes {
  const { t5, llama } = config;
  return t5 ? t5Shapes(config, t5) : llama ? llamaShapes(config, llama) : weightShapes(config);
}

export function loadAnyModel(given: string = SHIPPED_MODEL): LoadedModel {
  const folder = findModelFolder(given);
  const { config, arrays } = readModel(folder, shapesOf);
  const weights = toTensors(arrays);
  const model = assembleAnyModel(config, weights);
  return { folder, config, weights, model, dispose: () => tf.dispose(weights) };
}

export interface LoadedLanguageModel {
  model: LanguageModel;
  /** It has the model's own ids and its chat template. */
  tokenizer: Tokenizer;
  /** The ids that end a reply. */
  ends: number[];
  dispose(): void;
}

/** Loads a Llama-style model that `mtlab import` has written, for the slot `languageStep`. */
export async function loadLanguageModel(modelDir: string): Promise<LoadedLanguageModel> {
  const folder = findModelFolder(modelDir);
  const { llama } = readConfig(folder);
  if (!llama)
    throw new UserError(`${modelDir} is a translator, and no language model. Load it with loadTranslator.`);
  if (llama.rotaryScales)
    console.error(
      `${modelDir} scales its rotary positions. Code that runs it must multiply the angles by model.rotaryScales.`,
    );
  await useBackend();
  const tokenizer = await loadTokenizer(folder);
  const { config, weights, dispose } = loadAnyModel(folder);
  return { model: languageModelOf(config, llama, weights), tokenizer, ends: llama.ends, dispose };
}
