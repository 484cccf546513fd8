// Takes in a T5 model. Only its tables change: their rows are put in the order of our ids.
import { z } from "zod";
import { UsageError, UserError } from "../../shared/errors";
import { isRecord } from "../../shared/json";
import type { ModelConfig } from "../../translation/model/config";
import { countWeights, mapValues } from "../../translation/model/weights";
import { BOS } from "../../text/tokenizer/special";
import { subwordsOf } from "../../text/tokenizer/subwords";
import { t5Shapes } from "../t5";
import {
  areEqual,
  inEnglish,
  layerCount,
  pickRows,
  piecesOf,
  parseConfig,
  size,
  tokenId,
  withPublishedDecoder,
} from "./family";
import type { Converter, Source } from "./family";

const schema = z
  .object({
    d_model: size,
    d_ff: size,
    d_kv: size,
    num_heads: size,
    num_layers: layerCount,
    num_decoder_layers: layerCount.optional(),
    vocab_size: size,
    relative_attention_num_buckets: size.min(4).default(32),
    relative_attention_max_distance: size.default(128),
    layer_norm_epsilon: z.number().positive().default(1e-6),
    feed_forward_proj: z.enum(["relu", "gated-gelu"]).default("relu"),
    dense_act_fn: z.string().optional(),
    is_gated_act: z.boolean().optional(),
    tie_word_embeddings: z.boolean().default(true),
    scale_decoder_outputs: z.boolean().optional(),
    decoder_start_token_id: tokenId.default(0),
  })
  // In Transformers these two overrule feed_forward_proj.
  .refine(
    (it) => [undefined, it.feed_forward_proj === "relu" ? "relu" : "gelu_new"].includes(it.dense_act_fn),
    { path: ["dense_act_fn"] },
  )
  .refine((it) => it.is_gated_act !== (it.feed_forward_proj === "relu"), { path: ["is_gated_act"] });

/** The first T5 models know only the translations that they list. Those trained from them inherit the list, and may know more. */
const FIRST_MODELS = /(^|\/)t5-(small|base|large|3b|11b)$/;

/** T5 is told its task in words. */
function taskOf(source: Source): Record<"sourceLang" | "targetLang" | "prefix", string> {
  const { name, config, sourceLang, targetLang } = source;
  const tasks = isRecord(config.task_specific_params) ? config.task_specific_params : {};
  const listed = Object.keys(tasks).flatMap((task) => /^translation_(\w+_to_\w+)$/.exec(task)?.[1] ?? []);
  const known = listed.length > 0 ? ` It lists ${listed.join(", ").replaceAll("_", " ")}.` : "";
  const task = tasks[`translation_${sourceLang}_to_${targetLang}`];
  const isUnlisted = !task && listed.length > 0;
  if (!sourceLang || !targetLang || (isUnlisted && FIRST_MODELS.test(name)))
    throw new UsageError(
      `${name} must be told a pair of languages that it knows, as in --source-lang en --target-lang fr.${known}`,
    );
  if (isUnlisted)
    console.error(
      `${name} doesn't say that it translates ${sourceLang} to ${targetLang}, so try it on a few sentences.${known}`,
    );
  const usual = `translate ${inEnglish(sourceLang)} to ${inEnglish(targetLang)}:`;
  const prefix = isRecord(task) && typeof task.prefix === "string" ? task.prefix : usual;
  return { sourceLang, targetLang, prefix };
}

/** In the order in which Transformers looks for a table that the file lacks. */
const TABLES = ["shared", "encoder.embed_tokens", "decoder.embed_tokens", "lm_head"].map(
  (it) => `${it}.weight`,
);

export const fromT5: Converter = async (source) => {
  const hf = parseConfig(source, schema);
  const { sourceLang, targetLang, prefix } = taskOf(source);
  const tokenizer = await source.tokenizer();
  const cleansUp = (await source.settings("tokenizer_config.json")).clean_up_tokenization_spaces === true;
  const file = withPublishedDecoder(tokenizer.toJSON(), cleansUp);
  const rows = piecesOf(file).map((piece, id) =>
    id <= BOS ? hf.decoder_start_token_id : (tokenizer.tokenToId(piece) ?? NaN),
  );
  const [prefixIds] = await subwordsOf(file, source.name).encode([prefix.trim()]);
  const t5 = {
    headWidth: hf.d_kv,
    buckets: hf.relative_attention_num_buckets,
    maxDistance: hf.relative_attention_max_distance,
    epsilon: hf.layer_norm_epsilon,
    isGated: hf.feed_forward_proj === "gated-gelu",
    scalesOutput: hf.scale_decoder_outputs ?? hf.tie_word_embeddings,
  };
  const config: ModelConfig = {
    sourceLang,
    targetLang,
    jointVocabulary: true,
    sourceVocabSize: rows.length,
    targetVocabSize: rows.length,
    embeddings: "untied",
    embedDim: hf.d_model,
    hiddenDim: hf.d_ff,
    heads: hf.num_heads,
    encoderLayers: hf.num_layers,
    decoderLayers: hf.num_decoder_layers ?? hf.num_layers,
    postNorm: false,
    maxLength: 250,
    published: { name: source.name, licence: source.licence, prefix: prefixIds },
    t5,
  };
  const published = await source.weights(countWeights(t5Shapes(config, t5)));
  const [input, decoderInput, output] = TABLES.slice(1).map((own) =>
    published.readTied([own, ...TABLES], [hf.vocab_size, hf.d_model]),
  );
  if (!areEqual(input, decoderInput))
    throw new UserError(
      `mtlab can't run ${source.name}: its encoder and its decoder have different embeddings.`,
    );
  if (areEqual(input, output)) config.embeddings = "shared";
  const weights = mapValues(t5Shapes(config, t5), (shape, name) => {
    if (name.includes(".")) return { shape, values: published.read(`${name}.weight`, shape) };
    return { shape, values: pickRows(name === "lm_head" ? output : input, hf.d_model, rows) };
  });
  return { config, weights, tokenizers: { source: "", target: JSON.stringify(file) } };
};
