// Takes in a Llama-style language model, with the prompt that asks it to translate.
import { z } from "zod";
import { UserError } from "../../shared/errors";
import type { LlamaSettings, ModelConfig } from "../../translation/model/config";
import { countWeights, mapValues } from "../../translation/model/weights";
import type { Tokenizer } from "../../text/tokenizer/core/tokenizer";
import { withoutFirstSpace } from "../../text/tokenizer/subwords";
import { llamaShapes } from "../any-model";
import { areEqual, inEnglish, layerCount, piecesOf, parseConfig, size, tokenId, transposed } from "./family";
import type { Converter } from "./family";
import { rotaryScales, rotationSchema } from "./rotary-scaling";

const schema = z
  .object({
    hidden_size: size,
    intermediate_size: size,
    num_hidden_layers: layerCount,
    num_attention_heads: size,
    num_key_value_heads: size.optional(),
    head_dim: size.multipleOf(2).optional(),
    vocab_size: size,
    hidden_act: z.enum(["silu", "swish"]).default("silu"),
    rms_norm_eps: z.number().positive().default(1e-6),
    rope_theta: z.number().positive().default(10_000),
    rope_scaling: rotationSchema.optional(),
    rope_parameters: rotationSchema.optional(),
    partial_rotary_factor: z.literal(1).optional(),
    max_position_embeddings: size.default(2048),
    attention_bias: z.boolean().default(false),
    mlp_bias: z.boolean().default(false),
    rope_interleaved: z.literal(false).optional(),
    sliding_window: size.min(1024).optional(),
    tie_word_embeddings: z.boolean().default(false),
  })
  .refine((it) => it.num_attention_heads % (it.num_key_value_heads ?? 1) === 0, {
    path: ["num_key_value_heads"],
  });

const NAMES: Record<string, string> = {
  embedding: "embed_tokens.weight",
  outputEmbedding: "lm_head.weight",
  finalGain: "norm.weight",
  attentionGain: "input_layernorm.weight",
  feedForwardGain: "post_attention_layernorm.weight",
  blocks: "layers",
  attention: "self_attn",
  query: "q_proj",
  key: "k_proj",
  value: "v_proj",
  output: "o_proj",
  feedForward: "mlp",
  gate: "gate_proj",
  expand: "up_proj",
  contract: "down_proj",
};

/** Stands for the sentence while the prompt is written. */
const PLACEHOLDER = "\u{f8ff}";

/** A chat model is asked to translate. Any other is given a text to go on with, and stopped at the end of the line. */
async function promptFor(
  tokenizer: Tokenizer,
  from: string,
  to: string,
): Promise<Pick<LlamaSettings, "before" | "after" | "ends" | "lineEnds" | "unspaced">> {
  const isChat = tokenizer.chatTemplate !== undefined;
  const request = [{ role: "user", content: `Translate this ${from} text into ${to}:\n${PLACEHOLDER}` }];
  const text = isChat
    ? await tokenizer.applyChatTemplate(request, { addGenerationPrompt: true })
    : `${from}:\n${PLACEHOLDER}\n${to}:\n`;
  const [opening, closing] = text.split(PLACEHOLDER);
  if (!closing)
    throw new UserError("The model's chat template leaves out the user's message, or opens no reply.");
  const textOf = (id: number): string => tokenizer.decode([id]);
  const breaks = isChat ? [] : [...tokenizer.vocab().values()].filter((id) => textOf(id).includes("\n"));
  const lineEnds = breaks.filter((id) => textOf(id).trim());
  const idsOf = async (part: string): Promise<number[]> =>
    (await tokenizer.encode(part, { addSpecialTokens: false })).ids;
  // A chat template writes its own start token. An end token that the tokenizer adds has no place inside a prompt.
  const { ids, specialTokensMask } = await tokenizer.encode("a", { addSpecialTokens: !isChat });
  const unspaced: LlamaSettings["unspaced"] = /\s$/.test(closing) ? ["source", "target"] : ["source"];
  return {
    before: [...ids.slice(0, specialTokensMask.indexOf(0)), ...(await idsOf(opening))],
    // Many tokenizers put a space before a text, so the closing is cut behind a word.
    after: (await idsOf(`a${closing}`)).slice((await idsOf("a")).length),
    ...(withoutFirstSpace(tokenizer.toJSON()) && { unspaced }),
    ...(lineEnds.length > 0 && { lineEnds }),
    ends: breaks.filter((id) => !textOf(id).trim()),
  };
}

export const fromLlama: Converter = async (source) => {
  const hf = parseConfig(source, schema);
  const { sourceLang = "fr", targetLang = "en" } = source;
  const tokenizer = await source.tokenizer();
  const prompt = await promptFor(tokenizer, inEnglish(sourceLang), inEnglish(targetLang));
  const stated = [source.config, await source.settings("generation_config.json")].flatMap(
    (file) => file.eos_token_id,
  );
  const ends = [...prompt.ends, ...stated, tokenizer.tokenToId(tokenizer.specialTokens.eos)].flatMap(
    (id) => tokenId.safeParse(id).data ?? [],
  );
  const ownIds = piecesOf(tokenizer.toJSON()).map((piece) => tokenizer.tokenToId(piece) ?? 0);
  if (ends.length === 0 || [...ownIds, ...ends].some((id) => id >= hf.vocab_size))
    throw new UserError(
      `The tokenizer of ${source.name} has no end token, or has pieces that its weights lack.`,
    );
  const rotation = hf.rope_scaling ?? hf.rope_parameters;
  const base = rotation?.rope_theta ?? hf.rope_theta;
  const headWidth = hf.head_dim ?? hf.hidden_size / hf.num_attention_heads;
  const llama: LlamaSettings = {
    vocabSize: hf.vocab_size,
    keyHeads: hf.num_key_value_heads ?? hf.num_attention_heads,
    headWidth,
    rotaryBase: base,
    rotaryScales: rotaryScales(rotation, { base, headWidth, context: hf.max_position_embeddings }),
    epsilon: hf.rms_norm_eps,
    ...prompt,
    ends: [...new Set(ends)],
  };
  const config: ModelConfig = {
    sourceLang,
    targetLang,
    jointVocabulary: true,
    sourceVocabSize: ownIds.length,
    targetVocabSize: ownIds.length,
    embeddings: hf.tie_word_embeddings ? "shared" : "untied",
    embedDim: hf.hidden_size,
    hiddenDim: hf.intermediate_size,
    heads: hf.num_attention_heads,
    // The same blocks read the source and write the translation.
    encoderLayers: hf.num_hidden_layers,
    decoderLayers: hf.num_hidden_layers,
    postNorm: false,
    maxLength: 250,
    published: { name: source.name, licence: source.licence, prefix: [] },
    llama,
  };
  const published = await source.weights(countWeights(llamaShapes(config, llama)));
  const TABLES = [NAMES.embedding, NAMES.outputEmbedding];
  const tiedTable = (name: string): Float32Array =>
    published.readTied([name, ...TABLES], [hf.vocab_size, hf.hidden_size]);
  // Transformers unties two tables that the file holds with different values.
  if (
    hf.tie_word_embeddings &&
    TABLES.every(published.has) &&
    !areEqual(tiedTable(TABLES[0]), tiedTable(TABLES[1]))
  )
    config.embeddings = "untied";
  const hasBias = (name: string): boolean => {
    if (source.config.model_type === "qwen2") return /[qkv]_proj/.test(name);
    return source.config.model_type === "llama" && (name.includes(".mlp.") ? hf.mlp_bias : hf.attention_bias);
  };
  const valuesOf = (name: string, shape: number[]): Float32Array => {
    const theirs = name.replace(/\w+/g, (part) => NAMES[part] ?? part);
    if (name === "ownIds") return Float32Array.from(ownIds);
    if (name.endsWith(".weight")) return transposed(published.read(theirs, shape.toReversed()), shape);
    if (name.endsWith(".bias") && !hasBias(theirs)) return new Float32Array(shape[0]);
    return hf.tie_word_embeddings && TABLES.includes(theirs)
      ? tiedTable(theirs)
      : published.read(theirs, shape);
  };
  const weights = mapValues(llamaShapes(config, llama), (shape, name) => ({
    shape,
    values: valuesOf(name, shape),
  }));
  const tokenizers = { source: "", target: JSON.stringify(tokenizer.toJSON()) };
  return { config, weights, tokenizers, tokenizer };
};
