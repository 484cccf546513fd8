// A model on disk: a folder with `config.json`, `model.safetensors` and its tokenizer.
import fs from "node:fs";
import path from "node:path";
import { readBytes } from "../io/bytes";
import { UserError } from "../io/errors";
import { readJson } from "../io/json";
import { packagePath } from "../io/paths";
import { writeAtomic } from "../io/write";
import { tf } from "../tensor";
import { configToJson, parseConfig, type ModelConfig } from "./config";
import { decodeSafetensors, encodeSafetensors, type Arrays } from "./safetensors";
import type { Model } from "./types";
import { assembleModel, weightShapes, type NamedTensors } from "./weights";

export const SHIPPED_MODEL = packagePath("data", "model");

const [CONFIG, WEIGHTS] = ["config.json", "model.safetensors"];
const MAX_BYTES = { config: 100_000, weights: 2_000_000_000 };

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
  const target = path.join(folder, "tokenizer.json");
  return { source: jointVocabulary ? target : path.join(folder, "source-tokenizer.json"), target };
}

/** People name a model by its folder, by a file in it, or by the folder of the run that made it. */
function findModelFolder(given: string): string {
  const found = fs.statSync(given, { throwIfNoEntry: false });
  const advice = `A model is a folder with ${CONFIG}, ${WEIGHTS} and tokenizer.json, as \`mtlab train\` writes it.`;
  if (!found) throw new UserError(`There is no model at ${given}. ${advice}`);
  if (found.isFile() && ![CONFIG, WEIGHTS].includes(path.basename(given)))
    throw new UserError(`${given} is not a model. ${advice}`);
  const candidates = found.isFile() ? [path.dirname(given)] : [given, path.join(given, "model")];
  const folder = candidates.find((candidate) => fs.existsSync(path.join(candidate, CONFIG)));
  if (!folder) throw new UserError(`${candidates[0]} has no ${CONFIG}. ${advice}`);
  return folder;
}

export function readConfig(folder: string): ModelConfig {
  const file = path.join(folder, CONFIG);
  return parseConfig(readJson(file, MAX_BYTES.config), file);
}

export function readArrays(file: string, shapes: Record<string, number[]>): Arrays {
  return decodeSafetensors(readBytes(file, MAX_BYTES.weights), shapes, file);
}

export function toTensors(arrays: Arrays): NamedTensors {
  return Object.fromEntries(
    Object.entries(arrays).map(([name, { values, shape }]) => [name, tf.tensor(values, shape)]),
  );
}

export function toArrays(tensors: NamedTensors): Arrays {
  const entries = Object.entries(tensors).map(([name, x]) => [
    name,
    { shape: x.shape, values: x.dataSync() },
  ]);
  return Object.fromEntries(entries);
}

/** Loads a model's weights onto the current backend. It leaves the tokenizer alone, so it needs no addon. */
export function loadModel(given: string = SHIPPED_MODEL): LoadedModel {
  const folder = findModelFolder(given);
  const config = readConfig(folder);
  const weights = toTensors(readArrays(path.join(folder, WEIGHTS), weightShapes(config)));
  return {
    folder,
    config,
    weights,
    model: assembleModel(config, weights),
    dispose: () => tf.dispose(weights),
  };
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
  writeAtomic(path.join(folder, WEIGHTS), encodeSafetensors(weights, dtype));
  writeAtomic(files.target, tokenizers.target);
  if (!config.jointVocabulary) writeAtomic(files.source, tokenizers.source);
  writeAtomic(path.join(folder, CONFIG), configToJson(config));
}
