// Rewrites a Marian model as one of ours, so that the course's layers run it as they are. It differs in five ways:
// - Its special tokens have other ids. The tables' rows are put in our order.
// - Its positions have all sines before all cosines. The D axis of every weight is put in our order.
// - It is post-norm with no final norm. Normalizing twice is normalizing once, so its last norm becomes our two.
// - Its logits have a bias: see `outputTable`.
// - It has swish where we have a ReLU: that is its `activation`.
import { z } from "zod";
import { UsageError, UserError } from "../../shared/errors";
import { languageName } from "../../text/corpus/rows";
import type { ModelConfig } from "../../translation/model/config";
import type { Arrays } from "../../tensor/safetensors";
import { countParameters, weightShapes } from "../../translation/model/weights";
import { tokenizerOf } from "../../text/tokenizer/core/tokenizer";
import { readSentencePiece, UNREACHABLE } from "../../text/tokenizer/files/sentencepiece";
import type { TokenizerJson } from "../../text/tokenizer/pipeline/types";
import { BOS, EOS, PAD, UNK } from "../../text/tokenizer/special";
import {
  inEnglish,
  layerCount,
  pickRows,
  piecesOf,
  parseConfig,
  size,
  tokenId,
  transposed,
  withPublishedDecoder,
} from "./family";
import type { Converter, Source } from "./family";
import { reorderWidth, theirName } from "./marian-layout";
import type { PublishedWeights } from "./weight-files";

const schema = z
  .object({
    d_model: size.multipleOf(2),
    encoder_layers: layerCount,
    decoder_layers: layerCount,
    encoder_attention_heads: size,
    decoder_attention_heads: size,
    encoder_ffn_dim: size,
    decoder_ffn_dim: size,
    vocab_size: size,
    decoder_vocab_size: size.optional(),
    activation_function: z.enum(["swish", "silu", "gelu", "relu"]).default("gelu"),
    scale_embedding: z.boolean().default(false),
    share_encoder_decoder_embeddings: z.boolean().default(true),
    tie_word_embeddings: z.boolean().default(true),
    max_position_embeddings: size.default(1024),
    decoder_start_token_id: tokenId,
    pad_token_id: tokenId,
    eos_token_id: tokenId.default(0),
  })
  .refine((it) => it.decoder_attention_heads === it.encoder_attention_heads, {
    path: ["decoder_attention_heads"],
  })
  .refine((it) => it.decoder_ffn_dim === it.encoder_ffn_dim, { path: ["decoder_ffn_dim"] });

/** The final norm's bias, in every column. */
const FINAL_BIAS = 1 / 8;
/** The logit of a token that must never be generated. */
const SUPPRESSED_LOGIT = -1000;

/** One side's tokenizer. Marian cuts with SentencePiece, and then looks the pieces up in a vocabulary of its own. */
async function readTokenizer(source: Source, spm: string, more: string[]): Promise<TokenizerJson> {
  const { pipeline, specialTokens } = readSentencePiece(await source.file(spm));
  const { model } = pipeline;
  const known = new Set(
    model.type === "Unigram" ? model.vocab.map(([piece]) => piece) : Object.keys(model.vocab),
  );
  for (const piece of more) {
    if (known.has(piece)) continue;
    if (model.type === "Unigram") model.vocab.push([piece, UNREACHABLE * [...piece].length]);
    else model.vocab[piece] = known.size;
    known.add(piece);
  }
  return tokenizerOf(pipeline, specialTokens, spm).toJSON();
}

/** A model of several target languages reads a token such as `>>fra<<` first. */
function languageToken({ name, targetLang }: Source, pieces: string[]): string | undefined {
  const codes = pieces.flatMap((piece) => /^>>(.+)<<$/.exec(piece)?.[1] ?? []);
  if (codes.length === 0) return undefined;
  const isSameLanguage = (code: string): boolean => inEnglish(code) === inEnglish(targetLang ?? "");
  const code = codes.find((it) => it === targetLang) ?? codes.find(isSameLanguage);
  if (code) return `>>${code}<<`;
  throw new UsageError(
    `${name} translates into several languages. Choose with --target-lang: ${codes.join(", ")}.`,
  );
}

/** `fr` for `fr-CA` and `fra`. A group, such as `ROMANCE` or `mul`, is no one language. */
function oneLanguage(code: string): string | undefined {
  const name = languageName(code.split(/[-_]/)[0]);
  return name && !/languages/.test(name) ? name.replace(/^Norwegian.*/, "Norwegian") : undefined;
}

/** The model's own languages. The user names those that it leaves open. */
function languagesOf(
  source: Source,
  settings: Record<string, unknown>,
  hasToken: boolean,
): Pick<ModelConfig, "sourceLang" | "targetLang"> {
  const inName = /opus-mt-(?:tc-\w+-)?([^-/]+)-([^-/]+)$/.exec(source.name)?.slice(1) ?? [];
  const [sourceLang, targetLang] = (["source", "target"] as const).map((side, i) => {
    const given = source[`${side}Lang`];
    const stated = z.string().safeParse(settings[`${side}_lang`]).data ?? inName[i];
    if (!given && !stated)
      throw new UsageError(
        `${source.name} doesn't state its languages. Give --source-lang and --target-lang.`,
      );
    if (!given || !stated || (side === "target" && hasToken)) return given ?? stated;
    const known = stated.split(/\+|_(?=[a-z]{2,3}(?:_|$))/).map(oneLanguage);
    if (known.includes(undefined) || known.includes(oneLanguage(given))) return given;
    throw new UsageError(
      `${source.name} translates ${i === 0 ? "from" : "into"} ${known.join(" or ")}, not ${inEnglish(given)}. Leave out --${side}-lang, or choose another model.`,
    );
  });
  return { sourceLang, targetLang };
}

/** A file may hold the positions, and Transformers then uses those. Ours are computed, so the two must agree. */
function checkPositions(name: string, published: PublishedWeights, length: number, width: number): void {
  for (const table of ["encoder", "decoder"].map((side) => `${side}.embed_positions.weight`)) {
    if (!published.has(table)) continue;
    const isSinusoid = published.read(table, [length, width]).every((value, i) => {
      const angle = Math.floor(i / width) / 10_000 ** ((2 * (i % (width / 2))) / width);
      // The bound allows for 16 bits.
      return Math.abs(value - (i % width < width / 2 ? Math.sin(angle) : Math.cos(angle))) < 0.005;
    });
    if (!isSinusoid) throw new UserError(`mtlab can't run ${name}: ${table} holds learned positions.`);
  }
}

/** The weights of the layers and of the two final norms, with the D axis still in Marian's order. */
function readLayers(config: ModelConfig, published: PublishedWeights): Arrays {
  const arrays: Arrays = {};
  for (const [name, shape] of Object.entries(weightShapes(config))) {
    if (!name.includes("Layers.")) continue;
    const values = published.read(theirName(name), shape.toReversed());
    arrays[name] = { shape, values: shape.length === 2 ? transposed(values, shape) : values };
  }
  for (const side of ["encoder", "decoder"] as const) {
    for (const part of ["gain", "bias"]) {
      const last = arrays[`${side}Layers.${config[`${side}Layers`] - 1}.feedForwardNorm.${part}`];
      arrays[`${side}Norm.${part}`] = { shape: last.shape, values: last.values.slice() };
      last.values.fill(part === "gain" ? 1 : 0);
    }
  }
  return arrays;
}

/**
 * Works the final norm's gain and bias, and the logits' bias, into the rows of `table`. A normalized state sums to 0,
 * so a row's mean makes no difference to its logit. Once the final norm adds `FINAL_BIAS` to every column instead, that
 * mean alone carries the bias.
 */
function outputTable(table: Float32Array, logitBias: Float32Array, weights: Arrays): Float32Array {
  const gain = weights["decoderNorm.gain"].values;
  const bias = weights["decoderNorm.bias"].values;
  const width = gain.length;
  logitBias.forEach((constant, id) => {
    const row = table.subarray(id * width, (id + 1) * width);
    let mean = 0;
    for (let d = 0; d < width; d++) {
      constant += row[d] * bias[d];
      mean += (row[d] *= gain[d]) / width;
    }
    for (let d = 0; d < width; d++) row[d] += constant / (FINAL_BIAS * width) - mean;
  });
  gain.fill(1);
  bias.fill(FINAL_BIAS);
  return table;
}

export const fromMarian: Converter = async (source) => {
  const hf = parseConfig(source, schema);
  const settings = await source.settings("tokenizer_config.json");
  const vocabularyIn = async (file: string): Promise<Map<string, number>> => {
    await source.file(file);
    return new Map(Object.entries(await source.settings(file)) as [string, number][]);
  };
  const sourceIds = await vocabularyIn("vocab.json");
  const targetIds = settings.separate_vocabs ? await vocabularyIn("target_vocab.json") : sourceIds;
  const token = languageToken(source, [...sourceIds.keys()]);
  // SentencePiece hands on a character that it doesn't know, and the vocabulary may know it.
  const characters = [...sourceIds.keys()].filter((piece) => [...piece].length === 1);
  const sourceFile = await readTokenizer(source, "source.spm", [...(token ? [token] : []), ...characters]);
  const targetFile = await readTokenizer(source, "target.spm", [...targetIds.keys()]);
  const sourcePieces = piecesOf(sourceFile);
  const targetPieces = piecesOf(targetFile);

  const unknown = targetPieces.flatMap((piece, id) => (id > UNK && !targetIds.has(piece) ? id : []));
  const config: ModelConfig = {
    ...languagesOf(source, settings, token !== undefined),
    jointVocabulary: false,
    sourceVocabSize: sourcePieces.length,
    targetVocabSize: targetPieces.length,
    embeddings: "untied",
    embedDim: hf.d_model,
    hiddenDim: hf.encoder_ffn_dim,
    heads: hf.encoder_attention_heads,
    encoderLayers: hf.encoder_layers,
    decoderLayers: hf.decoder_layers,
    postNorm: true,
    maxLength: Math.min(250, Math.ceil(hf.max_position_embeddings / 2)),
    activation: ({ relu: undefined, gelu: "gelu", swish: "swish", silu: "swish" } as const)[
      hf.activation_function
    ],
    published: {
      name: source.name,
      licence: source.licence,
      prefix: token ? [sourcePieces.indexOf(token)] : [],
      ...(unknown.length > 0 && { unknown }),
    },
  };
  if (hf.d_model % config.heads !== 0)
    throw new UserError(`The config.json of ${source.name} is damaged: its heads don't divide its width.`);

  const published = await source.weights(countParameters(config).total);
  const width = hf.d_model;
  const targetSize = hf.share_encoder_decoder_embeddings
    ? hf.vocab_size
    : (hf.decoder_vocab_size ?? hf.vocab_size);
  const rowsOf = (pieces: string[], ids: Map<string, number>): number[] => {
    const start = hf.decoder_start_token_id;
    const special = { [PAD]: start, [BOS]: start, [EOS]: hf.eos_token_id };
    return pieces.map((piece, id) => special[id as typeof PAD] ?? ids.get(piece) ?? ids.get("<unk>") ?? NaN);
  };
  const sourceRows = rowsOf(sourcePieces, sourceIds);
  const targetRows = rowsOf(targetPieces, targetIds);
  checkPositions(source.name, published, hf.max_position_embeddings, width);
  const [ENCODER, DECODER] = ["encoder", "decoder"].map((side) => `${side}.embed_tokens.weight`);
  const OUTPUT = "lm_head.weight";
  // A table that the file lacks is the first of those that it is tied to, as in Transformers.
  const tied = [
    ...(hf.share_encoder_decoder_embeddings ? ["shared.weight"] : []),
    ...(hf.tie_word_embeddings ? [OUTPUT, DECODER] : []),
    ...(hf.tie_word_embeddings && hf.share_encoder_decoder_embeddings ? [ENCODER] : []),
  ];
  const table = (name: string, count: number, rows: number[]): Float32Array => {
    const isTied =
      name === OUTPUT ? hf.tie_word_embeddings : name === DECODER || hf.share_encoder_decoder_embeddings;
    const shape = [count, width];
    return pickRows(
      isTied ? published.readTied([name, ...tied], shape) : published.read(name, shape),
      width,
      rows,
    );
  };
  const scaled = (values: Float32Array): Float32Array =>
    hf.scale_embedding ? values : values.map((x) => x / Math.sqrt(width));

  const weights = readLayers(config, published);
  const stated = published.has("final_logits_bias")
    ? published.read("final_logits_bias", [1, targetSize])
    : new Float32Array(targetSize);
  const logitBias = Float32Array.from(targetRows, (row, id) =>
    id === EOS || id === UNK || (id > UNK && targetIds.has(targetPieces[id]) && row !== hf.pad_token_id)
      ? stated[row]
      : SUPPRESSED_LOGIT,
  );
  const output = table(OUTPUT, targetSize, targetRows);
  const tables = {
    sourceEmbedding: scaled(table(ENCODER, hf.vocab_size, sourceRows)),
    targetEmbedding: scaled(table(DECODER, targetSize, targetRows)),
    outputEmbedding: outputTable(output, logitBias, weights),
  };
  for (const [name, values] of Object.entries(tables))
    weights[name] = { shape: [values.length / width, width], values };
  reorderWidth(weights, width, (d) => (d >> 1) + (d % 2) * (width / 2));
  const written = withPublishedDecoder(targetFile, settings.clean_up_tokenization_spaces === true);
  const tokenizers = { source: JSON.stringify(sourceFile), target: JSON.stringify(written) };
  return { config, weights, tokenizers };
};
