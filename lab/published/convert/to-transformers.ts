// Writes a model as Transformers 5 reads it: a pre-norm one as Pegasus, and a post-norm one as Marian. Both have our
// layers and fixed sines. They differ from ours in four ways:
// - They have other names, and keep a projection as [Out, In].
// - Their positions have all sines before all cosines. The D axis of every weight is put in that order.
// - Marian has no final norm: see `addFinalNormLayer`.
// - A folder has one tokenizer, so two vocabularies are numbered as one: see to-transformers-tokenizer.ts.
import { formatJson } from "../../shared/json";
import { encodeSafetensors, type Arrays } from "../../tensor/safetensors";
import { BOS, EOS, PAD, SPECIAL_TOKENS } from "../../text/tokenizer/special";
import type { ModelConfig } from "../../translation/model/config";
import type { Vocabularies } from "../../translation/translate/vocabularies";
import { inEnglish, transposed } from "./family";
import { reorderWidth, theirName } from "./marian-layout";
import { sourceIdShift, transformersTokenizer } from "./to-transformers-tokenizer";

const SIDES = ["encoder", "decoder"] as const;
const TOKEN_IDS = {
  pad_token_id: PAD,
  bos_token_id: BOS,
  eos_token_id: EOS,
  decoder_start_token_id: BOS,
  forced_eos_token_id: null,
};
/** The logit of an id that only sources have. */
const SUPPRESSED_LOGIT = -1000;

const longestSource = (config: ModelConfig): number =>
  config.maxLength + (config.published?.prefix.length ?? 0);
/** Our limit follows the source's length, and theirs is one number, so it is ours for the longest source. */
const longestTranslation = (config: ModelConfig): number => 2 * longestSource(config) + 10;
const positionCount = (config: ModelConfig): number => Math.max(1024, longestTranslation(config) + 1);
const idCount = (config: ModelConfig): number => config.sourceVocabSize + sourceIdShift(config);

/**
 * Makes a side's final norm into one more post-norm layer, whose blocks add zero. Its last norm is the final one. The
 * others have gain 1 and bias 0, and normalizing twice is normalizing once.
 */
function addFinalNormLayer(weights: Arrays, side: string, index: number): void {
  const first = `${side}Layers.0.`;
  const added = `${side}Layers.${index}.`;
  for (const [name, { shape, values }] of Object.entries(weights)) {
    if (!name.startsWith(first)) continue;
    const constant = name.endsWith(".gain") ? 1 : 0;
    weights[name.replace(first, added)] = { shape, values: new Float32Array(values.length).fill(constant) };
  }
  for (const part of ["gain", "bias"]) {
    weights[`${added}feedForwardNorm.${part}`] = weights[`${side}Norm.${part}`];
    delete weights[`${side}Norm.${part}`];
  }
}

function positionTable(count: number, width: number): Arrays[string] {
  const half = width / 2;
  const values = new Float32Array(count * width).map((_, i) => {
    const angle = Math.floor(i / width) / 10000 ** ((i % half) / half);
    return i % width < half ? Math.sin(angle) : Math.cos(angle);
  });
  return { shape: [count, width], values };
}

function tablesOf(config: ModelConfig, weights: Arrays): Arrays {
  const { targetEmbedding, sourceEmbedding, outputEmbedding = targetEmbedding } = weights;
  const width = config.embedDim;
  // Marian's decoder may have fewer ids than its encoder. Pegasus's can't.
  const outputs = config.postNorm ? config.targetVocabSize : idCount(config);
  const bias = new Float32Array(outputs).fill(SUPPRESSED_LOGIT, config.targetVocabSize);
  const final_logits_bias = { shape: [1, outputs], values: bias };
  if (config.embeddings === "shared") return { "model.shared.weight": targetEmbedding, final_logits_bias };

  /** The table with `count` rows, in which every piece but the special ones is `shift` rows further down. */
  const resized = ({ values }: Arrays[string], count: number, shift: number = 0): Arrays[string] => {
    const rows = new Float32Array(count * width);
    const special = SPECIAL_TOKENS.length * width;
    rows.set(values.subarray(0, special));
    rows.set(values.subarray(special), special + shift * width);
    return { shape: [count, width], values: rows };
  };
  const source = resized(sourceEmbedding, idCount(config), sourceIdShift(config));
  return {
    // Pegasus asks for its shared table even when nothing is tied to it.
    ...(!config.postNorm && { "model.shared.weight": source }),
    "model.encoder.embed_tokens.weight": source,
    "model.decoder.embed_tokens.weight": resized(targetEmbedding, outputs),
    "lm_head.weight": resized(outputEmbedding, outputs),
    final_logits_bias,
  };
}

/** `weights` is changed. */
function theirWeights(config: ModelConfig, weights: Arrays): Arrays {
  const width = config.embedDim;
  reorderWidth(weights, width, (d) => (d < width / 2 ? 2 * d : 2 * d - width + 1));
  const theirs = tablesOf(config, weights);
  for (const side of SIDES) {
    if (config.postNorm) addFinalNormLayer(weights, side, config[`${side}Layers`]);
    else theirs[`model.${side}.embed_positions.weight`] = positionTable(positionCount(config), width);
  }
  for (const [name, array] of Object.entries(weights)) {
    if (name.endsWith("Embedding")) continue;
    const shape = array.shape.toReversed();
    const values = shape.length === 2 ? transposed(array.values, shape) : array.values;
    theirs[`model.${theirName(name)}`] = { shape, values };
  }
  return theirs;
}

function theirConfig(config: ModelConfig): object {
  const isShared = config.embeddings === "shared";
  const marian = {
    architectures: ["MarianMTModel"],
    model_type: "marian",
    decoder_vocab_size: config.targetVocabSize,
    share_encoder_decoder_embeddings: isShared,
  };
  const pegasus = { architectures: ["PegasusForConditionalGeneration"], model_type: "pegasus" };
  const sizes = SIDES.flatMap((side) => [
    [`${side}_layers`, config[`${side}Layers`] + (config.postNorm ? 1 : 0)],
    [`${side}_attention_heads`, config.heads],
    [`${side}_ffn_dim`, config.hiddenDim],
  ]);
  return {
    ...(config.postNorm ? marian : pegasus),
    ...Object.fromEntries(sizes),
    d_model: config.embedDim,
    vocab_size: idCount(config),
    max_position_embeddings: positionCount(config),
    activation_function: config.activation ?? "relu",
    scale_embedding: true,
    tie_word_embeddings: isShared,
    dtype: "float32",
    ...TOKEN_IDS,
  };
}

function modelCard({ sourceLang, targetLang, published, jointVocabulary }: ModelConfig): string {
  const origin = published ? ` It comes from ${published.name}, whose licence is ${published.licence}.` : "";
  const labels = `- For training, encode the labels with \`AutoTokenizer.from_pretrained(folder, subfolder="target")\`.\n`;
  return `---
library_name: transformers
pipeline_tag: translation
language: ${JSON.stringify([sourceLang, targetLang])}
---

# ${inEnglish(sourceLang)} to ${inEnglish(targetLang)}

\`mtlab export\` wrote this model for Transformers 5.${origin}

\`\`\`python
from transformers import AutoModelForSeq2SeqLM, AutoTokenizer

folder = "."
tokenizer = AutoTokenizer.from_pretrained(folder)
model = AutoModelForSeq2SeqLM.from_pretrained(folder)
inputs = tokenizer([input("A sentence: ")], padding=True, return_tensors="pt")
print(tokenizer.batch_decode(model.generate(**inputs), skip_special_tokens=True))
\`\`\`

- The search is greedy, as in \`mtlab translate --search greedy\`.
- Give it one sentence at a time, written as its training text was. Only mtlab splits lines and mends case and final stops.
- mtlab stops a translation that doesn't end after twice the source's pieces plus ten. Here it runs on to \`max_length\`.
${jointVocabulary ? "" : labels}`;
}

/** The files of the folder, by name. `weights` is changed. */
export function transformersFiles(
  config: ModelConfig,
  weights: Arrays,
  { source, target }: Vocabularies,
): Record<string, string | Uint8Array> {
  const tokenizerConfig = formatJson({
    tokenizer_class: "TokenizersBackend",
    pad_token: SPECIAL_TOKENS[PAD],
    bos_token: SPECIAL_TOKENS[BOS],
    eos_token: SPECIAL_TOKENS[EOS],
    // There is no unk_token, since decoding would drop it, and we write it.
    split_special_tokens: true,
    clean_up_tokenization_spaces: false,
    model_input_names: ["input_ids", "attention_mask"],
    model_max_length: longestSource(config) + 1,
  });
  const { prefix, unknown } = config.published ?? {};
  const tokenizer = transformersTokenizer(source, target, sourceIdShift(config), { prefix });
  return {
    "model.safetensors": encodeSafetensors(theirWeights(config, weights)),
    "tokenizer.json": JSON.stringify(tokenizer),
    "tokenizer_config.json": tokenizerConfig,
    ...(!config.jointVocabulary && {
      "target/tokenizer.json": JSON.stringify(transformersTokenizer(target, target, 0, { unknown })),
      "target/tokenizer_config.json": tokenizerConfig,
    }),
    "generation_config.json": formatJson({ ...TOKEN_IDS, max_length: longestTranslation(config) + 1 }),
    "README.md": modelCard(config),
    "config.json": formatJson(theirConfig(config)),
  };
}
