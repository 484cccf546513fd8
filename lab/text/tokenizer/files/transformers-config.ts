// What a Transformers folder holds beside the vocabulary: the special tokens' names, limits and chat templates.
import { host } from "../../../shared/host";
import { isRecord } from "../../../shared/json";
import { readText } from "../../../shared/text";
import type { ChatTemplates } from "../core/chat";
import { type Config, TEMPLATE_FILE, TEMPLATE_FOLDER } from "../core/save";
import { type Tokenizer } from "../core/tokenizer";
import { readTokenizerFile } from "../core/tokenizer-json";
import { type AddedToken, addedTokenOf } from "../core/vocabulary";
import { demand, isId, naming } from "../engine/soundness";
import { nfc } from "../pipeline/normalizers";
import { template } from "../pipeline/post-processors";
import { byteLevel, metaspace, sequence, split } from "../pipeline/pre-tokenizers";
import type { AddedTokenJson, Pipeline } from "../pipeline/types";
import type { Recipe } from "./vocab-files";

function readRecord(file: string): Config {
  const json = host.kindOf(file) ? readTokenizerFile(file) : {};
  naming(file, () => demand(isRecord(json), "it holds no JSON object"));
  return json as Config;
}

/** The folder's settings. Older folders spread them over three files. */
export function readConfig(folder: string): Config {
  const added = Object.entries(readRecord(host.path.join(folder, "added_tokens.json")));
  const config = readRecord(host.path.join(folder, "tokenizer_config.json"));
  // Where no class is named, Transformers gives a Qwen2 model its own.
  const type = config.tokenizer_class
    ? undefined
    : readRecord(host.path.join(folder, "config.json")).model_type;
  return {
    tokenizer_class: type === "qwen2" ? "Qwen2Tokenizer" : undefined,
    added_tokens_decoder: Object.fromEntries(added.map(([content, id]) => [id, { content }])),
    ...readRecord(host.path.join(folder, "special_tokens_map.json")),
    ...Object.fromEntries(Object.entries(config).filter(([, value]) => value !== null)),
  };
}

function toAddedToken(entry: unknown): AddedToken | string {
  if (typeof entry === "string") return entry;
  demand(isRecord(entry), `a token is ${JSON.stringify(entry)}`);
  return addedTokenOf(entry as unknown as AddedTokenJson);
}

/** How Qwen finds words. */
const QWEN_WORDS = String.raw`(?i:'s|'t|'re|'ve|'m|'ll|'d)|[^\r\n\p{L}\p{N}]?\p{L}+|\p{N}| ?[^\s\p{L}\p{N}]+[\r\n]*|\s*[\r\n]+|\s+(?!\S)|\s+`;

/** The stages that a tokenizer's class in Transformers has in place of the usual ones for its files. */
function stagesOfClass(config: Config): Partial<Pipeline> {
  const name = String(config.tokenizer_class);
  if (name.startsWith("LlamaTokenizer")) {
    const prependScheme = config.add_prefix_space === false ? "never" : config.legacy ? "always" : "first";
    return { normalizer: null, preTokenizer: metaspace({ prependScheme, split: false }) };
  }
  if (!name.startsWith("Qwen2Tokenizer")) return {};
  const bytes = byteLevel({ addPrefixSpace: config.add_prefix_space === true, useRegex: false });
  return { normalizer: nfc(), preTokenizer: sequence([split({ regex: QWEN_WORDS }), bytes]) };
}

/** Only a tokenizer.json records the whole pipeline. For other files, the folder's settings complete it. */
export function asConfigured({ pipeline, specialTokens }: Recipe, config: Config): Recipe {
  const added = (kind: string, usual: string): string => {
    const token = config[`${kind}_token`] ?? usual;
    return config[`add_${kind}_token`] === true ? String(isRecord(token) ? token.content : token) : "";
  };
  const [bos, eos] = [added("bos", "<s>"), added("eos", "</s>")];
  const around = (text: string, type: number): string =>
    [bos, text, eos].flatMap((item) => (item ? `${item}:${type}` : [])).join(" ");
  const postProcessor = template({ single: around("$A", 0), pair: `${around("$A", 0)} ${around("$B", 1)}` });
  return {
    pipeline: { ...pipeline, ...stagesOfClass(config), ...((bos || eos) && { postProcessor }) },
    specialTokens,
  };
}

/** Transformers also overrules a tokenizer.json that was converted from Llama's SentencePiece file. */
export function fileAsConfigured(file: Config, config: Config): Config {
  const { normalizer, preTokenizer } = stagesOfClass(config);
  const isConverted = isRecord(file.model) && file.model.byte_fallback === true;
  return isConverted && preTokenizer ? { ...file, normalizer, pre_tokenizer: preTokenizer } : file;
}

function readTemplates(folder: string, { chat_template: stated }: Config): ChatTemplates | undefined {
  const named: Record<string, string> = {};
  for (const entry of typeof stated === "string"
    ? [{ name: "default", template: stated }]
    : [stated ?? []].flat()) {
    demand(
      isRecord(entry) && typeof entry.template === "string",
      "its chat_template is neither a text nor a list of named ones",
    );
    named[String(entry.name)] = entry.template;
  }
  if (host.kindOf(host.path.join(folder, TEMPLATE_FILE)))
    named.default = readText(host.path.join(folder, TEMPLATE_FILE));
  const more = host.path.join(folder, TEMPLATE_FOLDER);
  for (const file of host.list(more)) {
    if (file.endsWith(".jinja"))
      named[host.path.basename(file, ".jinja")] = readText(host.path.join(more, file));
  }
  return Object.keys(named).some((name) => name !== "default") ? named : named.default;
}

/** Gives a freshly loaded tokenizer the folder's settings. */
export function applyConfig(tokenizer: Tokenizer, config: Config, folder: string): void {
  naming(host.path.join(folder, "tokenizer_config.json"), () => {
    // What the tokenizer has already keeps its matching options.
    const known = new Set(tokenizer.toJSON().added_tokens.map(({ content }) => content));
    const toToken = (entry: unknown): AddedToken | string =>
      isRecord(entry) && known.has(entry.content as string) ? (entry.content as string) : toAddedToken(entry);

    for (const entry of Object.values(config.added_tokens_decoder ?? {})) {
      if (entry?.special) tokenizer.addSpecialTokens([toToken(entry)]);
      else tokenizer.addTokens([toToken(entry)]);
    }
    const extras = [
      config.additional_special_tokens,
      config.extra_special_tokens,
      config.model_specific_special_tokens,
    ];
    const named = [config, ...extras.filter(isRecord)]
      .flatMap((record) => Object.entries(record))
      .filter(([name, entry]) => name.endsWith("_token") && entry && typeof entry !== "boolean");
    tokenizer.addSpecialTokens(Object.fromEntries(named.map(([name, entry]) => [name, toToken(entry)])));
    tokenizer.addSpecialTokens(extras.filter(Array.isArray).flat().map(toToken));

    const sideOf = (side: unknown): "left" | undefined => (side === "left" ? side : undefined);
    // Transformers truncates and pads only when a call asks for it, and writes 1e30 for "no limit".
    tokenizer.defaults = {
      modelMaxLength: isId(config.model_max_length) ? config.model_max_length : undefined,
      truncationSide: sideOf(config.truncation_side),
      paddingSide: sideOf(config.padding_side),
    };
    tokenizer.chatTemplate = readTemplates(folder, config);
  });
}
