// What the converters of the three families share.
import { z } from "zod";
import { UserError } from "../../shared/errors";
import { printable } from "../../shared/terminal";
import { languageName } from "../../text/corpus/rows";
import type { ModelFiles } from "../../storage/model-files";
import type { Tokenizer } from "../../text/tokenizer/core/tokenizer";
import * as decoders from "../../text/tokenizer/pipeline/decoders";
import type { TokenizerJson } from "../../text/tokenizer/pipeline/types";
import { subwordsOf, type Subwords } from "../../text/tokenizer/subwords";
import type { PublishedWeights } from "./weight-files";

/** A published model, on the Hub or in a folder. Files are fetched as they are asked for. */
export interface Source {
  name: string;
  licence: string;
  sourceLang?: string;
  targetLang?: string;
  /** Its config.json. */
  config: Record<string, unknown>;
  /** The path of a file that the model must have. */
  file(name: string): Promise<string>;
  /** A file of settings, or no settings if there is no such file. */
  settings(name: string): Promise<Record<string, unknown>>;
  tokenizer(): Promise<Tokenizer>;
  /** `count` is about how many numbers will be made of them. Too many are refused before any download. */
  weights(count: number): Promise<PublishedWeights>;
}

/** `tokenizer` is saved too, where a model needs more of it than its tokenizer.json. */
export type Converter = (source: Source) => Promise<ModelFiles & { tokenizer?: Tokenizer }>;

export const size = z.number().int().min(1);
export const layerCount = size.max(100);
export const tokenId = z.number().int().min(0);

/** Reads config.json. A setting that the schema refuses is one that mtlab can't run. */
export function parseConfig<T>(
  { name, config }: Pick<Source, "name" | "config">,
  schema: z.ZodType<T>,
  file: string = "config.json",
): T {
  const { data, error } = schema.safeParse(
    Object.fromEntries(Object.entries(config).filter(([, it]) => it !== null)),
  );
  if (data) return data;
  const key = String(error?.issues[0].path[0]);
  const value = printable(JSON.stringify(config[key]) ?? "missing").slice(0, 200);
  throw new UserError(`mtlab can't run ${name}: in its ${file}, ${key} is ${value}.`);
}

/** `French` for `fr`. */
export const inEnglish = (code: string): string => languageName(code) ?? code;

/** The pieces of a tokenizer in the order of our ids, which begin with the four special ones. */
export function listPieces({ size, piece }: Subwords): string[] {
  return Array.from({ length: size }, (_, id) => piece(id));
}

export const piecesOf = (file: TokenizerJson): string[] =>
  listPieces(subwordsOf(file, "The model's tokenizer"));

/** Makes a tokenizer write text as Transformers does: no `<unk>`, and perhaps no space before punctuation. */
export function withPublishedDecoder(file: TokenizerJson, cleansUp: boolean): TokenizerJson {
  const tidy = [" .", " ?", " !", " ,", " ' ", " n't", " 'm", " 's", " 've", " 're"];
  const steps = [
    decoders.replace("<unk>", ""),
    ...(file.decoder ? [file.decoder] : []),
    { type: "Fuse" as const },
    ...(cleansUp ? tidy.map((text) => decoders.replace(text, text.trim())) : []),
  ];
  return { ...file, decoder: decoders.sequence(steps) };
}

export const areEqual = (a: Float32Array, b: Float32Array): boolean => a.every((x, i) => x === b[i]);

/** The given rows of a table that is `width` wide. */
export function pickRows(table: Float32Array, width: number, rows: number[]): Float32Array {
  const picked = new Float32Array(rows.length * width);
  rows.forEach((row, i) => {
    if (!(row >= 0 && row * width < table.length))
      throw new UserError(
        "The model's tokenizer has pieces that its weights lack. Are they of the same model?",
      );
    picked.set(table.subarray(row * width, (row + 1) * width), i * width);
  });
  return picked;
}

/** PyTorch keeps a projection as [Out, In]. This gives [In, Out]. */
export function transposed(values: Float32Array, [inputs, outputs]: number[]): Float32Array {
  const result = new Float32Array(values.length);
  for (let output = 0; output < outputs; output++)
    for (let input = 0; input < inputs; input++)
      result[input * outputs + output] = values[output * inputs + input];
  return result;
}
