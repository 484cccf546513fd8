// A model on disk: a folder with `config.json`, `model.safetensors` and its tokenizer.
import { UserError } from "../shared/errors";
import { host } from "../shared/host";
import { tf } from "../tensor";
import type { Subwords } from "../text/tokenizer/subwords";
import { UNK } from "../text/tokenizer/special";
import type { ModelConfig } from "../translation/model/config";
import { decodeSafetensors, encodeSafetensors, type Arrays } from "../tensor/safetensors";
import type { Model } from "../translation/model/types";
import {
  assembleModel,
  toTensors,
  weightShapes,
  type NamedTensors,
  type Shapes,
} from "../translation/model/weights";
import type { Vocabularies } from "../translation/translate/vocabularies";
import { configToJson, readConfigFile } from "./config-file";
import { modelOfRun } from "./run-model";

export const SHIPPED_MODEL = host.packagePath("data", "model");

export const CONFIG = "config.json";
export const WEIGHTS = "model.safetensors";
export const MAX_MODEL_BYTES = 2e9;

export interface LoadedModel {
  folder: string;
  config: ModelConfig;
  weights: NamedTensors;
  model: Model;
  dispose(): void;
}

/** The paths of a model's two tokenizers, which are one file when the vocabulary is joint. */
export function tokenizerFiles(
  folder: string,
  { jointVocabulary }: { jointVocabulary: boolean },
): { source: string; target: string } {
  const target = host.path.join(folder, "tokenizer.json");
  return { source: jointVocabulary ? target : host.path.join(folder, "source-tokenizer.json"), target };
}

/** People name a model by its folder, by a file in it, or by the folder of the run that made it. */
export function findModelFolder(given: string): string {
  const found = host.kindOf(given);
  if (!found && given === "shipped") return SHIPPED_MODEL;
  const advice = `A model is a folder with ${CONFIG}, ${WEIGHTS} and tokenizer.json, as \`mtlab train\` writes it.`;
  if (!found) throw new UserError(`There is no model at ${given}. ${advice}`);
  if (found === "file" && ![CONFIG, WEIGHTS].includes(host.path.basename(given)))
    throw new UserError(`${given} is not a model. ${advice}`);
  const candidates = found === "file" ? [host.path.dirname(given)] : [given, modelOfRun(given) ?? given];
  const folder = candidates.find((candidate) => host.kindOf(host.path.join(candidate, CONFIG)));
  if (!folder) throw new UserError(`${candidates[0]} has no ${CONFIG}. ${advice}`);
  return folder;
}

export function readConfig(folder: string): ModelConfig {
  return readConfigFile(host.path.join(folder, CONFIG)).config;
}

export function readArrays(file: string, shapes: Shapes): Arrays {
  return decodeSafetensors(host.readBytes(file, MAX_MODEL_BYTES), shapes, file);
}

/** Before version 3, swish and GELU counted as this much higher, and the bias after them was stored lower to match. */
const OLD_LIFT = 0.28125;

function restoreBiases(weights: Arrays): void {
  for (const [name, { values: bias }] of Object.entries(weights)) {
    if (!name.endsWith(".contract.bias")) continue;
    const sums = new Float64Array(bias.length);
    weights[name.replace(/bias$/, "weight")].values.forEach((value, i) => (sums[i % bias.length] += value));
    sums.forEach((sum, column) => (bias[column] += OLD_LIFT * sum));
  }
}

export interface StoredModel {
  config: ModelConfig;
  arrays: Arrays;
}

/** `shapesOf` says which weights a model of that configuration has. */
export function readModel(folder: string, shapesOf: (config: ModelConfig) => Shapes): StoredModel {
  const { config, version } = readConfigFile(host.path.join(folder, CONFIG));
  const arrays = readArrays(host.path.join(folder, WEIGHTS), shapesOf(config));
  if (config.activation && version < 3) restoreBiases(arrays);
  return { config, arrays };
}

/** Refuses a model that is not made of the course's own layers. */
function ownConfig(config: ModelConfig, folder: string): ModelConfig {
  if (!config.t5 && !config.llama) return config;
  throw new UserError(
    `${folder} is a ${config.t5 ? "T5" : "Llama-style"} model, which mtlab only translates with. This needs a model that mtlab trained, or a Marian one.`,
  );
}

export function readOwnConfig(folder: string): ModelConfig {
  return ownConfig(readConfig(folder), folder);
}

export function readOwnModel(folder: string): StoredModel {
  return readModel(folder, (config) => weightShapes(ownConfig(config, folder)));
}

/** Loads a model's weights onto the current backend. */
export function loadModel(given: string = SHIPPED_MODEL): LoadedModel {
  const folder = findModelFolder(given);
  const { config, arrays } = readOwnModel(folder);
  const weights = toTensors(arrays);
  const model = assembleModel(config, weights);
  return { folder, config, weights, model, dispose: () => tf.dispose(weights) };
}

function changingIds(subwords: Subwords, change: (ids: number[]) => number[]): Subwords {
  return { ...subwords, encode: async (lines) => (await subwords.encode(lines)).map(change) };
}

/** Loads a model's tokenizers, and checks their sizes. */
export async function loadVocabularies(folder: string, config: ModelConfig): Promise<Vocabularies> {
  const { loadSubwords, subwordsOf, withoutFirstSpace } = await import("../text/tokenizer/subwords");
  const load = async (file: string, size: number): Promise<Subwords> => {
    const subwords = await loadSubwords(file);
    if (subwords.size === size) return subwords;
    throw new UserError(
      `${file} has ${subwords.size} pieces and the model has ${size}. Restore the tokenizer that it was trained with.`,
    );
  };
  const files = tokenizerFiles(folder, config);
  const target = await load(files.target, config.targetVocabSize);
  const source = config.jointVocabulary ? target : await load(files.source, config.sourceVocabSize);
  const vocabularies = { source, target };
  for (const side of config.llama?.unspaced ?? []) {
    const file = withoutFirstSpace(JSON.parse(vocabularies[side].json()));
    if (file) vocabularies[side] = subwordsOf(file, files[side]);
  }
  if (config.llama?.lineEnds) {
    const { encode } = vocabularies.source;
    vocabularies.source = {
      ...vocabularies.source,
      encode: (lines) => encode(lines.map((line) => `${line}\n`)),
    };
  }
  return asModelReads(vocabularies, config);
}

/** A source is encoded behind the prefix that the model expects, and a target piece that the model lacks as `UNK`. */
export function asModelReads({ source, target }: Vocabularies, config: ModelConfig): Vocabularies {
  const vocabularies = { source, target };
  const { prefix = [], unknown = [] } = config.published ?? {};
  const isUnknown = new Set(unknown);
  if (prefix.length > 0) vocabularies.source = changingIds(source, (ids) => [...prefix, ...ids]);
  if (unknown.length > 0)
    vocabularies.target = changingIds(target, (ids) => ids.map((id) => (isUnknown.has(id) ? UNK : id)));
  return vocabularies;
}

export interface ModelFiles {
  config: ModelConfig;
  weights: Arrays;
  /** The text of each `tokenizer.json`. */
  tokenizers: { source: string; target: string };
}

/** Each file is replaced whole, and the configuration comes last, so a folder that has one holds a model. */
export function saveModel(
  folder: string,
  { config, weights, tokenizers }: ModelFiles,
  dtype: "F32" | "F16" = "F32",
): void {
  const files = tokenizerFiles(folder, config);
  host.write(host.path.join(folder, WEIGHTS), encodeSafetensors(weights, dtype));
  host.write(files.target, tokenizers.target);
  if (!config.jointVocabulary) host.write(files.source, tokenizers.source);
  host.write(host.path.join(folder, CONFIG), configToJson(config));
}
