// What a Transformers folder holds beside the vocabulary: the special tokens' names, limits and chat templates.
import fs from "node:fs";
import path from "node:path";
import { formatJson, isRecord } from "../../io/json";
import { readText } from "../../io/text";
import { writeAtomic } from "../../io/write";
import type { ChatTemplates } from "../chat";
import { demand, isId } from "../engine/checks";
import type { AddedTokenJson } from "../pipeline/types";
import type { Tokenizer } from "../tokenizer";
import { type AddedToken, addedTokenOf, USUAL_SPELLINGS } from "../vocabulary";
import { naming, readTokenizerFile } from "./tokenizer-json";

export type Config = Record<string, unknown>;

const TEMPLATE_FILE = "chat_template.jinja";
const TEMPLATE_FOLDER = "additional_chat_templates";

function readRecord(file: string): Config {
  const json = fs.existsSync(file) ? readTokenizerFile(file) : {};
  naming(file, () => demand(isRecord(json), "it holds no JSON object"));
  return json as Config;
}

/** The folder's settings. Older folders spread them over three files. */
export function readConfig(folder: string): Config {
  const added = Object.entries(readRecord(path.join(folder, "added_tokens.json")));
  const config = readRecord(path.join(folder, "tokenizer_config.json"));
  return {
    added_tokens_decoder: Object.fromEntries(added.map(([content, id]) => [id, { content }])),
    ...readRecord(path.join(folder, "special_tokens_map.json")),
    ...Object.fromEntries(Object.entries(config).filter(([, value]) => value !== null)),
  };
}

function toAddedToken(entry: unknown): AddedToken | string {
  if (typeof entry === "string") return entry;
  demand(isRecord(entry), `a token is ${JSON.stringify(entry)}`);
  return addedTokenOf(entry as unknown as AddedTokenJson);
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
  if (fs.existsSync(path.join(folder, TEMPLATE_FILE)))
    named.default = readText(path.join(folder, TEMPLATE_FILE));
  const more = path.join(folder, TEMPLATE_FOLDER);
  for (const file of fs.existsSync(more) ? fs.readdirSync(more) : []) {
    if (file.endsWith(".jinja")) named[path.basename(file, ".jinja")] = readText(path.join(more, file));
  }
  return Object.keys(named).some((name) => name !== "default") ? named : named.default;
}

/** Gives a freshly loaded tokenizer the folder's settings. */
export function applyConfig(tokenizer: Tokenizer, config: Config, folder: string): void {
  naming(path.join(folder, "tokenizer_config.json"), () => {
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

function configOf(tokenizer: Tokenizer): Config {
  const { specialTokens, defaults, chatTemplate } = tokenizer;
  const named = (isUsual: boolean): Config =>
    Object.fromEntries(
      Object.entries(specialTokens)
        .filter(([name]) => Object.hasOwn(USUAL_SPELLINGS, name) === isUsual)
        .map(([name, token]) => [`${name}_token`, token]),
    );
  return {
    tokenizer_class: "PreTrainedTokenizerFast",
    ...named(true),
    extra_special_tokens: named(false),
    model_max_length: defaults.modelMaxLength,
    padding_side: defaults.paddingSide,
    truncation_side: defaults.truncationSide,
    chat_template:
      typeof chatTemplate === "object"
        ? Object.entries(chatTemplate).map(([name, template]) => ({ name, template }))
        : chatTemplate,
  };
}

/** Writes a tokenizer.json if `target` ends in `.json`, else a Transformers folder. */
export function saveTokenizer(tokenizer: Tokenizer, target: string): void {
  if (/\.json$/i.test(target)) return writeAtomic(target, JSON.stringify(tokenizer));
  writeAtomic(path.join(target, "tokenizer.json"), JSON.stringify(tokenizer));
  writeAtomic(path.join(target, "tokenizer_config.json"), formatJson(configOf(tokenizer)));
  // An earlier tokenizer's side files would be read back as this one's.
  for (const stale of ["special_tokens_map.json", "added_tokens.json", TEMPLATE_FILE, TEMPLATE_FOLDER]) {
    fs.rmSync(path.join(target, stale), { force: true, recursive: true });
  }
}
