// Reads and writes a model's `config.json`.
import { z } from "zod";
import { UserError } from "../shared/errors";
import { readFormat } from "../shared/formats";
import { formatJson } from "../shared/json";
import { widthProblem, type ModelConfig } from "../translation/model/config";

const upTo = (most: number): z.ZodNumber => z.number().int().min(1).max(most);
const ids = z.array(z.number().int().min(0));

const t5Settings = z.object({
  headWidth: upTo(8192),
  buckets: upTo(4096),
  maxDistance: upTo(1_000_000),
  epsilon: z.number(),
  isGated: z.boolean(),
  scalesOutput: z.boolean(),
});

const llamaSettings = z.object({
  vocabSize: upTo(1_000_000),
  keyHeads: upTo(256),
  headWidth: upTo(8192),
  rotaryBase: z.number(),
  rotaryScales: z.array(z.number()).optional(),
  epsilon: z.number(),
  before: ids,
  after: ids.min(1),
  ends: ids.min(1),
  lineEnds: ids.optional(),
  unspaced: z.array(z.enum(["source", "target"])).optional(),
});

const FORMAT = { format: "mtlab-model", version: 4 };

const schema = z.object({
  format: z.literal(FORMAT.format, "it isn't the configuration of an mtlab model"),
  version: z.literal([1, 2, 3, FORMAT.version]),
  sourceLang: z.string(),
  targetLang: z.string(),
  jointVocabulary: z.boolean(),
  sourceVocabSize: upTo(1_000_000),
  targetVocabSize: upTo(1_000_000),
  embeddings: z.enum(["shared", "tied", "untied"]),
  embedDim: upTo(8192),
  hiddenDim: upTo(65_536),
  heads: upTo(256),
  encoderLayers: upTo(100),
  decoderLayers: upTo(100),
  postNorm: z.boolean(),
  maxLength: upTo(4096),
  finalStop: z.string().max(2).optional(),
  sentenceCase: z.boolean().optional(),
  activation: z.enum(["swish", "gelu"]).optional(),
  published: z
    .object({ name: z.string(), licence: z.string(), prefix: ids, unknown: ids.optional() })
    .optional(),
  t5: t5Settings.optional(),
  llama: llamaSettings.optional(),
});

const CURE =
  "If the model is as Transformers saves it, take it in with `mtlab import`. Otherwise restore it from a copy";

/** Reads and checks a `config.json`. */
export function readConfigFile(name: string): { config: ModelConfig; version: number } {
  const rules = { ...FORMAT, schema, maxBytes: 2e6, cure: CURE };
  const { format, version, ...data } = readFormat(name, rules);
  const oneTable = data.jointVocabulary && data.sourceVocabSize === data.targetVocabSize;
  const problem =
    data.embeddings === "shared" && !oneTable
      ? "shared embeddings need one joint vocabulary"
      : !data.t5 && !data.llama && widthProblem(data.embedDim, data.heads);
  if (problem) throw new UserError(`${name} is damaged: ${problem}.`);
  return { config: data, version };
}

export const isSoundConfig = (config: ModelConfig): boolean =>
  schema.safeParse({ ...FORMAT, ...config }).success;

/** The lowest version that can hold the model, so that earlier releases open all that they can. */
export function configToJson(config: ModelConfig): string {
  const { llama, activation, published } = config;
  const needsVersion4 = llama?.rotaryScales || llama?.unspaced || llama?.lineEnds;
  const version = needsVersion4 ? 4 : activation ? 3 : published ? 2 : 1;
  return formatJson({ ...FORMAT, version, ...config });
}
