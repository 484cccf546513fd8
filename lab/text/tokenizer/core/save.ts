// Writes a tokenizer as Hugging Face's libraries read it.
import { host } from "../../../shared/host";
import { formatJson } from "../../../shared/json";
import type { Defaults } from "../encode/encode-options";
import type { ChatTemplates } from "./chat";
import { USUAL_SPELLINGS } from "./vocabulary";

export type Config = Record<string, unknown>;
type Saved = { specialTokens: Record<string, string>; defaults: Defaults; chatTemplate?: ChatTemplates };

export const TEMPLATE_FILE = "chat_template.jinja";
export const TEMPLATE_FOLDER = "additional_chat_templates";

function configOf(tokenizer: Saved): Config {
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
export function saveTokenizer(tokenizer: Saved, target: string): void {
  if (/\.json$/i.test(target)) return host.write(target, JSON.stringify(tokenizer));
  host.write(host.path.join(target, "tokenizer.json"), JSON.stringify(tokenizer));
  host.write(host.path.join(target, "tokenizer_config.json"), formatJson(configOf(tokenizer)));
  // An earlier tokenizer's side files would be read back as this one's.
  for (const stale of ["special_tokens_map.json", "added_tokens.json", TEMPLATE_FILE, TEMPLATE_FOLDER]) {
    host.remove(host.path.join(target, stale));
  }
}
