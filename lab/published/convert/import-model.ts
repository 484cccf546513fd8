// `mtlab import`: finds a published model's files, on the Hub or in a folder, and hands them to its family's converter.
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { UsageError, UserError } from "../../shared/errors";
import { isRecord, readJson } from "../../shared/json";
import { fetchOnce, hubCache, hubEndpoint, isHubName } from "../../shared/node/hub-repository";
import { remove } from "../../shared/node/write";
import { printable } from "../../shared/terminal";
import { readText } from "../../shared/text";
import { checkNotTaken, placeAsOne } from "../../text/corpus/output-folder";
import type { ModelConfig } from "../../translation/model/config";
import { isSoundConfig } from "../../storage/config-file";
import { MAX_MODEL_BYTES, saveModel } from "../../storage/model-files";
import { countWeights, mapValues } from "../../translation/model/weights";
import { MAX_TOKENIZER_BYTES } from "../../text/tokenizer/core/tokenizer-json";
import { SIDE_FILES } from "../../text/tokenizer/files/hub";
import { loadTokenizer, VOCABULARY_FILES } from "../../text/tokenizer/files/load";
import { ADAPTER_CONFIG, ADAPTER_FILES, parseAdapter, withAdapter } from "./adapter";
import { type Converter, type Source } from "./family";
import { fromLlama } from "./from-llama";
import { fromMarian } from "./from-marian";
import { fromT5 } from "./from-t5";
import { openWeights, type PublishedWeights } from "./weight-files";

export interface ImportOptions {
  out: string;
  sourceLang?: string;
  targetLang?: string;
  /** A branch, a tag or a commit on the Hub. */
  revision?: string;
  /** Replaces a model that is in `out`. */
  force?: boolean;
}

const CONVERTERS = new Map<unknown, Converter>([
  ["marian", fromMarian],
  ["t5", fromT5],
  ...["llama", "mistral", "qwen2"].map((type) => [type, fromLlama] as const),
]);
const WEIGHT_FILES = ["model.safetensors", "pytorch_model.bin"];
const WRITTEN = ["config.json", "model.safetensors", "tokenizer.json", "tokenizer_config.json"];
/** Older files hold these tensors, and Transformers uses none of them. */
const UNUSED = /\.rotary_emb\.inv_freq$|\.EncDecAttention\.relative_attention_bias\.weight$/;
/** Settings by which Transformers' `generate` bends a model's scores, each with the value that does nothing. */
const SEARCH_SETTINGS = {
  repetition_penalty: 1,
  no_repeat_ngram_size: 0,
  encoder_repetition_penalty: 1,
  encoder_no_repeat_ngram_size: 0,
  exponential_decay_length_penalty: [],
  bad_words_ids: [],
  min_length: 0,
  min_new_tokens: 0,
  suppress_tokens: [],
  begin_suppress_tokens: [],
  sequence_bias: [],
};
/** A model is in memory about this many times over while it is converted or loaded. */
const COPIES = 3.5;

/** The path of a model's file, if it has one of that name. */
type Find = (file: string) => Promise<string | undefined>;

function findOnHub(name: string, revision: string): Find {
  return async (file) => {
    const cached = path.join(hubCache("models", name, revision), file);
    const isThere = await fetchOnce(cached, {
      repository: name,
      name: `${file} of ${name}`,
      url: `${hubEndpoint()}/${name}/resolve/${encodeURIComponent(revision)}/${file}`,
      maxBytes: /\.(bin|safetensors)$/.test(file) ? MAX_MODEL_BYTES : MAX_TOKENIZER_BYTES,
      offlineHint: "Without a network, copy the model's files into a folder and import that.",
    });
    return isThere ? cached : undefined;
  };
}

function checkMemory(name: string, count: number): void {
  const memory = Math.min(os.totalmem(), process.constrainedMemory() || Infinity);
  const gigabytes = (bytes: number): string => `${(bytes / 1e9).toFixed(1)} GB`;
  const limit = Math.min(MAX_MODEL_BYTES, memory / COPIES);
  if (4 * count <= limit) return;
  throw new UserError(
    `${name} is too large: its ${Math.round(count / 1e6).toLocaleString("en")} million weights take ${gigabytes(4 * count)} of memory, ` +
      `and mtlab can run up to ${gigabytes(limit)} on this machine. Choose a smaller model.`,
  );
}

/** The licence that the model card states in its front matter. */
async function licenceOf(find: Find): Promise<string> {
  const card = await find("README.md");
  const front = card ? /^---\s*\n([^]*?)\n---/.exec(readText(card))?.[1] : undefined;
  const field = (key: string): string | undefined =>
    new RegExp(`^${key}:\\s*(?:- )?["']?([^"'\\r\\n]+)`, "m").exec(front ?? "")?.[1].trim();
  return printable(field("license_name") ?? field("license") ?? "not stated").slice(0, 100);
}

/** `unread` lists the tensors that the converter has left out. */
type OpenSource = Source & { unread(): string[] };

async function openSource(name: string, find: Find, options: ImportOptions): Promise<OpenSource> {
  const file = async (wanted: string): Promise<string> => {
    const found = await find(wanted);
    if (found) return found;
    throw new UserError(
      `${name} has no ${wanted}. Check the name: it must be a model as Transformers saves it.`,
    );
  };
  const settings = async (wanted: string): Promise<Record<string, unknown>> => {
    const found = await find(wanted);
    const json = found ? readJson(found, MAX_TOKENIZER_BYTES, "Get it again") : {};
    return isRecord(json) ? json : {};
  };
  const adapter = (await find(ADAPTER_CONFIG)) && parseAdapter(name, await settings(ADAPTER_CONFIG));
  if (adapter && !(await find("config.json"))) {
    const base = printable(
      String((await settings(ADAPTER_CONFIG)).base_model_name_or_path ?? "its base model"),
    );
    throw new UserError(
      `${name} is an adapter alone. Put its files into a folder with those of ${base}, and import that folder.`,
    );
  }
  const folder = path.dirname(await file("config.json"));
  let opened: PublishedWeights | undefined;

  async function adapted(base: PublishedWeights): Promise<PublishedWeights> {
    if (!adapter) return base;
    const stored =
      (await find(ADAPTER_FILES[0])) ?? (await find(ADAPTER_FILES[1])) ?? (await file(ADAPTER_FILES[0]));
    console.error(`Merging the adapter of ${name} into its weights.`);
    return withAdapter(base, openWeights([stored], ADAPTER_CONFIG), adapter);
  }

  async function weightFiles(): Promise<string[]> {
    for (const whole of WEIGHT_FILES) {
      if (await find(whole)) return [await file(whole)];
      const shards = [...new Set(Object.values((await settings(`${whole}.index.json`)).weight_map ?? {}))];
      if (!shards.every((shard) => /^\w[\w.-]*$/.test(String(shard))))
        throw new UserError(`${whole}.index.json of ${name} is damaged: it names a file outside the model.`);
      const files = [];
      for (const shard of shards) files.push(await file(String(shard)));
      if (files.length > 0) return files;
    }
    throw new UserError(`${name} has no weights that mtlab reads: neither ${WEIGHT_FILES.join(" nor ")}.`);
  }

  return {
    name,
    file,
    settings,
    sourceLang: options.sourceLang,
    targetLang: options.targetLang,
    config: await settings("config.json"),
    licence: await licenceOf(find),
    async tokenizer() {
      for (const vocabulary of VOCABULARY_FILES) if (await find(vocabulary)) break;
      if (fs.existsSync(path.join(folder, "vocab.json"))) await find("merges.txt");
      for (const side of SIDE_FILES) await find(side);
      return loadTokenizer(folder);
    },
    async weights(count) {
      checkMemory(name, count);
      return (opened = await adapted(openWeights(await weightFiles())));
    },
    unread: () => opened?.unread().filter((tensor) => !UNUSED.test(tensor)) ?? [],
  };
}

/** Refuses a model whose reply begins otherwise than ours would, and names the settings that our searches leave out. */
async function checkGeneration({ name, config, settings }: Source): Promise<void> {
  const stated = { ...config, ...(await settings("generation_config.json")) };
  const start = config.decoder_start_token_id ?? stated.decoder_start_token_id;
  const forced = ["forced_bos_token_id", "forced_decoder_ids", "transformers_weights"].find(
    (key) => (stated[key] ?? null) !== null,
  );
  const refused =
    forced ?? ((stated.decoder_start_token_id ?? start) !== start && "another decoder_start_token_id");
  if (refused) throw new UserError(`mtlab can't run ${name}: its settings have ${refused}.`);
  // Marian lists its padding there, which we never generate either.
  if (String(stated.bad_words_ids) === String(stated.pad_token_id)) delete stated.bad_words_ids;
  const leftOut = Object.entries(SEARCH_SETTINGS).filter(
    ([key, idle]) => String(stated[key] ?? idle) !== String(idle),
  );
  if (leftOut.length > 0)
    console.error(
      `${name} asks Transformers to search with ${leftOut.map(([key]) => key).join(", ")}. mtlab's searches don't, so its translations may differ.`,
    );
}

async function convert(
  source: OpenSource,
  out: string,
): Promise<{ config: ModelConfig; parameters: number }> {
  const { name } = source;
  const { model_type: type, format, quantization_config: quantization } = source.config;
  if (format === "mtlab-model")
    throw new UsageError(`${name} is an mtlab model already. Give it to --model-file.`);
  const converter = quantization ? undefined : CONVERTERS.get(type);
  if (!converter) {
    const kind = quantization
      ? "a quantized model"
      : `a model of the type ${printable(JSON.stringify(type) ?? "unknown")}`;
    throw new UserError(
      `${name} is ${kind}. mtlab runs unquantized models of the types ${[...CONVERTERS.keys()].join(", ")}.`,
    );
  }
  console.error(`Licence of ${name}: ${source.licence}`);
  await checkGeneration(source);
  const { tokenizer, ...model } = await converter(source);
  const [unread, ...more] = source.unread();
  if (unread)
    throw new UserError(
      `mtlab can't run ${name}: it has no place for the tensor ${printable(unread)}${more.length > 0 ? `, nor for ${more.length} more` : ""}.`,
    );
  if (!isSoundConfig(model.config))
    throw new UserError(`mtlab can't run ${name}: the sizes in its config.json are out of range.`);
  placeAsOne(out, WRITTEN, () => {
    tokenizer?.save(out);
    saveModel(out, model);
  });
  return { config: model.config, parameters: countWeights(mapValues(model.weights, ({ shape }) => shape)) };
}

/** Writes a published model into `out`, in our format. `given` is a folder, or else a name on the Hub. */
export async function importModel(given: string, options: ImportOptions): ReturnType<typeof convert> {
  const { out, revision = "main", force } = options;
  const local = fs.statSync(given, { throwIfNoEntry: false });
  const folder = local && fs.realpathSync(local.isFile() ? path.dirname(given) : given);
  if (folder && fs.existsSync(out) && fs.realpathSync(out) === folder)
    throw new UsageError("--out is the folder that the model is read from. Choose another.");
  if (!force) checkNotTaken(out, WRITTEN);
  if (folder) {
    const find: Find = async (file) => [path.join(folder, file)].find((it) => fs.existsSync(it));
    return convert(await openSource(path.basename(folder), find, options), out);
  }
  const name = given.replace(/^https:\/\/huggingface\.co\//, "").replace(/\/$/, "");
  if (!isHubName(name))
    throw new UserError(`${given} is neither a folder nor a name on the Hub, such as google-t5/t5-small.`);
  try {
    return await convert(await openSource(name, findOnHub(name, revision), options), out);
  } catch (error) {
    // A file that arrived broken must not spoil the next try.
    const cache = hubCache("models", name, revision);
    const isDamaged =
      error instanceof UserError &&
      (error.message.includes(cache) || error.message.startsWith(`${name} has no`));
    if (!isDamaged) throw error;
    remove(cache);
    throw new UserError(error.message.replaceAll(cache + path.sep, "The downloaded "));
  }
}
