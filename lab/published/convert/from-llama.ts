// Takes in a Llama-style language model, with the prompt that asks it to translate.
import { z } from "zod";
import { UserError } from "../../shared/errors";
import type { LlamaSettings, ModelConfig } from "../../translation/model/config";
import { countWeights, mapValues } from "../../translation/model/weights";
import type { Tokenizer } from "../../text/tokenizer/core/tokenizer";
import { llamaShapes } from "../any-model";
import { inEnglish, layerCount, piecesOf, parseConfig, size, tokenId, transposed } from "./family";
import type { Converter } from "./family";

const plainRotation = z.object({
  rope_type: z.literal("default"),
  rope_theta: z.number().positive().optional(),
});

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
    rope_scaling: plainRotation.optional(),
    rope_parameters: plainRotation.optional(),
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
): Promise<Pick<LlamaSettings, "before" | "after" | "ends">> {
  const isChat = tokenizer.chatTemplate !== undefined;
  const request = [{ role: "user", content: `Translate this ${from} text into ${to}:\n${PLACEHOLDER}` }];
  const text = isChat
    ? await tokenizer.applyChatTemplate(request, { addGenerationPrompt: true })
    : `${from}:\n${PLACEHOLDER}\n${to}:\n`;
  const [opening, closing] = text.split(PLACEHOLDER);
  if (!closing)
    throw new UserError("The model's chat template leaves out the user's message, or opens no reply.");
  const breaksLine = (id: number): boolean => /^\s*\n\s*$/.test(tokenizer.decode([id]));
  return {
    before: (await tokenizer.encode(opening, { addSpecialTokens: !isChat })).ids,
    after: (await tokenizer.encode(closing, { addSpecialTokens: false })).ids,
    ends: isChat ? [] : [...tokenizer.vocab().values()].filter(breaksLine),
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
  const llama: LlamaSettings = {
    vocabSize: hf.vocab_size,
    keyHeads: hf.num_key_value_heads ?? hf.num_attention_heads,
    headWidth: hf.head_dim ?? hf.hidden_size / hf.num_attention_heads,
    rotaryBase: hf.rope_parameters?.rope_theta ?? hf.rope_theta,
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
  const shapes = llamaShapes(config, llama);
  const published = await source.weights(countWeights(shapes));
  const valuesOf = (name: string, shape: number[]): Float32Array => {
    const theirs = name.replace(/\w+/g, (part) => NAMES[part] ?? part);
    if (name === "ownIds") return Float32Array.from(ownIds);
    if (name.endsWith(".weight")) return transposed(published.read(theirs, shape.toReversed()), shape);
    if (name.endsWith(".bias") && !published.has(theirs)) return new Float32Array(shape[0]);
    const isTied = name === "embedding" && hf.tie_word_embeddings;
    return published.read(isTied ? [theirs, "lm_head.weight"] : theirs, shape);
  };
  const weights = mapValues(shapes, (shape, name) => ({ shape, values: valuesOf(name, shape) }));
  const tokenizers = { source: "", target: JSON.stringify(tokenizer.toJSON()) };
  return { config, weights, tokenizers, tokenizer };
};
