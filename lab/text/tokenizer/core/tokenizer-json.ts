// Turns whatever claims to be a tokenizer.json into one that is whole and safe to run, or says why not.
import { UserError } from "../../../shared/errors";
import { isRecord, readJson } from "../../../shared/json";
import { checkModel, checkStages, demand, naming } from "../engine/soundness";
import { unkTokenOf } from "../pipeline/parts";
import type { AddedTokenJson, Pipeline, TokenizerJson, TokenModel } from "../pipeline/types";

/** The largest published tokenizers have about 35 MB. */
export const MAX_TOKENIZER_BYTES = 200e6;

/** Real files nest about 8 deep. */
const MAX_DEPTH = 40;

/** Any of the JSON files that a tokenizer comes in. */
export function readTokenizerFile(file: string): unknown {
  const json = readJson(file, MAX_TOKENIZER_BYTES, "Get it again, or train it again");
  const { normalizer, pre_tokenizer } = isRecord(json) ? json : ({} as Record<string, unknown>);
  const stages = isShallow(json, MAX_DEPTH) ? JSON.stringify([normalizer, pre_tokenizer]) : "";
  if (!/"type":"(NFK?C|Precompiled|ByteLevel)"/.test(stages) || /"type":"NFK?D"/.test(stages)) return json;
  // These stages never give a letter apart from its accent. If the whole file has them so, an editor has parted them.
  const text = JSON.stringify(json);
  return text === text.normalize("NFD") && text !== text.normalize() ? JSON.parse(text.normalize()) : json;
}

/** A pipeline under the names that the file gives its stages. */
export function fileOf(pipeline: Pipeline): Partial<TokenizerJson> {
  const { normalizer, preTokenizer, model, postProcessor, decoder, ...others } = pipeline ?? {};
  const [unknown] = Object.keys(others);
  if (unknown || !model) {
    throw new UserError(
      `${unknown ? `A pipeline has no stage "${unknown}"` : "A pipeline needs a model, such as models.bpe()"}. ` +
        "Its stages are normalizer, preTokenizer, model, postProcessor and decoder.",
    );
  }
  return { normalizer, pre_tokenizer: preTokenizer, model, post_processor: postProcessor, decoder };
}

/** Early files don't state their model's type. */
function guessType(model: Record<string, unknown>): string {
  if (model.merges) return "BPE";
  if (Array.isArray(model.vocab)) return "Unigram";
  return "continuing_subword_prefix" in model ? "WordPiece" : "WordLevel";
}

function toAddedToken(token: unknown): AddedTokenJson {
  demand(
    isRecord(token) && typeof token.content === "string" && token.content,
    `an added token has no text: ${JSON.stringify(token)}`,
  );
  const {
    id,
    content,
    single_word = false,
    lstrip = false,
    rstrip = false,
    special = false,
    normalized = !special,
  } = token;
  return { id, content, single_word, lstrip, rstrip, normalized, special } as AddedTokenJson;
}

function isShallow(value: unknown, depth: number): boolean {
  if (typeof value !== "object" || value === null) return true;
  return depth > 0 && Object.values(value).every((inner) => isShallow(inner, depth - 1));
}

/** Checks `json` and fills in what it may leave out. A pipeline that is still `untrained` needs no vocabulary. */
export function toTokenizerJson(
  json: unknown,
  name: string,
  { untrained = false }: { untrained?: boolean } = {},
): TokenizerJson {
  return naming(name, () => {
    demand(isRecord(json) && isRecord(json.model), 'it has no "model", so it is not a tokenizer.json');
    const { version = "1.0", added_tokens = [], model: given, ...stages } = json;
    demand(isShallow([version, added_tokens, stages], MAX_DEPTH), `it is nested more than ${MAX_DEPTH} deep`);
    demand(
      version === "1.0",
      `its format has the version ${JSON.stringify(version)}, and this mtlab reads "1.0". Update mtlab`,
    );
    demand(Array.isArray(added_tokens), "its added_tokens are not a list");
    const model = { type: guessType(given), ...given } as TokenModel;
    checkModel(model);
    const { truncation, padding, normalizer, pre_tokenizer, post_processor, decoder } =
      stages as Partial<TokenizerJson>;
    const file: TokenizerJson = {
      version,
      truncation: truncation ?? null,
      padding: padding ?? null,
      added_tokens: added_tokens.map(toAddedToken),
      normalizer: normalizer ?? null,
      pre_tokenizer: pre_tokenizer ?? null,
      post_processor: post_processor ?? null,
      decoder: decoder ?? null,
      model,
    };
    checkStages(file);
    if (untrained) return file;
    const unk = unkTokenOf(model);
    const isEmpty =
      model.type === "Unigram"
        ? model.vocab.every(([token]) => token === unk)
        : Object.keys(model.vocab).length === 0;
    demand(!isEmpty, "its model has no vocabulary. Give it one, or train it with trainTokenizer");
    if (model.type === "WordPiece" || model.type === "WordLevel") {
      demand(
        Object.hasOwn(model.vocab, unk ?? ""),
        `its vocabulary lacks the unknown token ${JSON.stringify(unk)}`,
      );
    }
    return file;
  });
}
