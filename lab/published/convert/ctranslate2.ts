// Writes a model as CTranslate2 reads it: model.bin, which is a list of named arrays, and the vocabularies.
import { concatBytes, utf8ToBytes } from "@noble/hashes/utils.js";
import { formatJson } from "../../shared/json";
import type { ModelConfig } from "../../translation/model/config";
import type { Arrays } from "../../tensor/safetensors";
import type { Vocabularies } from "../../translation/translate/vocabularies";
import { listPieces, transposed } from "./family";

type Variable = { shape: number[]; values: Float32Array | Int8Array | Int16Array };

const FORMAT = { version: 6, spec: "TransformerSpec", revision: 7 };
const ACTIVATIONS = { relu: 0, swish: 2, gelu: 3 };
/** CTranslate2 fuses each of these groups of projections into one. */
const SELF_GROUPS = [["query", "key", "value"], ["output"]];
const CROSS_GROUPS = [["query"], ["key", "value"], ["output"]];
/** For each size of a number in bytes, CTranslate2's id for the type that we write in that size. */
const TYPES: Record<number, number> = { 4: 0, 1: 1, 2: 2 };

/** The positions that the file has room for. CTranslate2's own sinusoids are other ones than ours. */
function positionTable({ maxLength, embedDim }: ModelConfig): Variable {
  const shape = [Math.max(1024, 3 * maxLength), embedDim];
  const values = new Float32Array(shape[0] * embedDim).map((_, i) =>
    Math.sin(Math.floor(i / embedDim) * 1e-4 ** (((i % embedDim) & ~1) / embedDim) + ((i % 2) * Math.PI) / 2),
  );
  return { shape, values };
}

function variablesOf(config: ModelConfig, weights: Arrays): Record<string, Variable> {
  const variables: Record<string, Variable> = {};
  const setNorm = (to: string, from: string): void => {
    variables[`${to}/layer_norm/gamma`] = weights[`${from}.gain`];
    variables[`${to}/layer_norm/beta`] = weights[`${from}.bias`];
  };
  /** Each group of our projections is one of theirs, which is [Out, In]. */
  const setBlock = (to: string, from: string, norm: string, groups: string[][]): void => {
    setNorm(to, norm);
    groups.forEach((names, i) => {
      for (const part of ["weight", "bias"]) {
        const arrays = names.map((name) => weights[`${from}.${name}.${part}`]);
        const [outputs, ...inputs] = arrays[0].shape.toReversed();
        const values = new Float32Array(names.length * arrays[0].values.length);
        arrays.forEach((it, n) =>
          values.set(transposed(it.values, [outputs, inputs[0] ?? 1]), n * it.values.length),
        );
        variables[`${to}/linear_${i}/${part}`] = { shape: [names.length * outputs, ...inputs], values };
      }
    });
  };
  const activation = ACTIVATIONS[config.activation ?? "relu"];
  for (const side of ["encoder", "decoder"] as const) {
    variables[`${side}/num_heads`] = { shape: [], values: Int16Array.of(config.heads) };
    variables[`${side}/pre_norm`] = { shape: [], values: Int8Array.of(Number(!config.postNorm)) };
    variables[`${side}/activation`] = { shape: [], values: Int8Array.of(activation) };
    variables[`${side}/position_encodings/encodings`] = positionTable(config);
    setNorm(side, `${side}Norm`);
    for (let i = 0; i < config[`${side}Layers`]; i++) {
      const to = `${side}/layer_${i}`;
      const from = `${side}Layers.${i}`;
      setBlock(`${to}/self_attention`, `${from}.selfAttention`, `${from}.selfNorm`, SELF_GROUPS);
      if (side === "decoder")
        setBlock(`${to}/attention`, `${from}.crossAttention`, `${from}.crossNorm`, CROSS_GROUPS);
      setBlock(`${to}/ffn`, `${from}.feedForward`, `${from}.feedForwardNorm`, [["expand"], ["contract"]]);
    }
  }
  const { targetEmbedding, sourceEmbedding = targetEmbedding, outputEmbedding = targetEmbedding } = weights;
  variables["encoder/embeddings_0/weight"] = sourceEmbedding;
  variables["decoder/embeddings/weight"] = targetEmbedding;
  variables["decoder/projection/weight"] = outputEmbedding;
  return variables;
}

function serialize(variables: Record<string, Variable>): Uint8Array {
  const bytesOf = (x: ArrayBufferView): Uint8Array => new Uint8Array(x.buffer, x.byteOffset, x.byteLength);
  const counts = (...numbers: number[]): Uint8Array => bytesOf(Uint32Array.from(numbers));
  const text = (name: string): Uint8Array =>
    concatBytes(bytesOf(Uint16Array.of(name.length + 1)), utf8ToBytes(`${name}\0`));
  const entries = Object.entries(variables).flatMap(([name, { shape, values }]) => [
    ...[text(name), Uint8Array.of(shape.length), counts(...shape)],
    ...[Uint8Array.of(TYPES[values.BYTES_PER_ELEMENT]), counts(values.byteLength), bytesOf(values)],
  ]);
  const header = [
    counts(FORMAT.version),
    text(FORMAT.spec),
    counts(FORMAT.revision, Object.keys(variables).length),
  ];
  return concatBytes(...header, ...entries, counts(0)); // the last count is that of the aliases
}

/** The files of the folder, by name. */
export function ctranslate2Files(
  config: ModelConfig,
  weights: Arrays,
  { source, target }: Vocabularies,
): Record<string, string | Uint8Array> {
  const tokens = { bos_token: "<s>", decoder_start_token: "<s>", eos_token: "</s>", unk_token: "<unk>" };
  return {
    "model.bin": serialize(variablesOf(config, weights)),
    "source_vocabulary.json": formatJson(listPieces(source)),
    "target_vocabulary.json": formatJson(listPieces(target)),
    "tokenizer.json": target.json(),
    ...(!config.jointVocabulary && { "source-tokenizer.json": source.json() }),
    "config.json": formatJson({
      add_source_bos: false,
      add_source_eos: true,
      ...tokens,
      layer_norm_epsilon: 1e-5,
    }),
  };
}
