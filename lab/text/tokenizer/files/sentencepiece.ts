// SentencePiece's `.model` and `.spm` files: one protocol buffer, which becomes a pipeline that cuts the same pieces.
import { UserError } from "../../../shared/errors";
import { host } from "../../../shared/host";
import { MAX_TOKENIZER_BYTES } from "../core/tokenizer-json";
import { demand, naming } from "../engine/soundness";
import * as decoders from "../pipeline/decoders";
import * as models from "../pipeline/models";
import * as normalizers from "../pipeline/normalizers";
import * as preTokenizers from "../pipeline/pre-tokenizers";
import type { BpeModel, Normalizer, PreTokenizer, TokenModel } from "../pipeline/types";
import { mergesOf, type Recipe } from "./vocab-files";

/** The numbers that sentencepiece_model.proto gives to fields, to kinds of piece and to algorithms. */
const MODEL = { pieces: 1, trainer: 2, normalizer: 3 };
const PIECE = { text: 1, score: 2, kind: 3 };
const TRAINER = { algorithm: 3, spaceIsSuffix: 24, byteFallback: 35 };
const NORMALIZER = { name: 1, table: 2, addsSpace: 3, trimsSpaces: 4 };
const KIND = { normal: 1, unknown: 2, control: 3, userDefined: 4 };
const ALGORITHM = { unigram: 1, bpe: 2, word: 3 };

/** The score of a piece that has an id, and that no text should be cut into. */
export const UNREACHABLE = -1e4;

const DAMAGED = "it is cut short, or no SentencePiece model";

interface Piece {
  text: string;
  score: number;
  kind: number;
}

interface Message {
  all(field: number): Uint8Array[];
  bytes(field: number): Uint8Array;
  number(field: number, otherwise: number): number;
}

/** A message is a run of fields: each a key, and then a whole number or some bytes. */
function readMessage(bytes: Uint8Array): Message {
  const numbers = new Map<number, number>();
  const blobs = new Map<number, Uint8Array[]>();
  let at = 0;
  const varint = (): number => {
    for (let value = 0, scale = 1; at < bytes.length; scale *= 128) {
      value += (bytes[at] & 127) * scale;
      if (bytes[at++] < 128) return value;
    }
    throw new UserError(DAMAGED);
  };
  while (at < bytes.length) {
    const key = varint();
    const field = key >>> 3;
    const wire = key & 7;
    if (wire === 0) {
      numbers.set(field, varint());
      continue;
    }
    const length = wire === 2 ? varint() : wire === 5 ? 4 : wire === 1 ? 8 : Infinity;
    demand(at + length <= bytes.length, DAMAGED);
    if (!blobs.has(field)) blobs.set(field, []);
    blobs.get(field)?.push(bytes.subarray(at, (at += length)));
  }
  return {
    all: (field) => blobs.get(field) ?? [],
    bytes: (field) => blobs.get(field)?.at(-1) ?? new Uint8Array(),
    number: (field, otherwise) => numbers.get(field) ?? otherwise,
  };
}

const utf8 = new TextDecoder("utf-8", { ignoreBOM: true });

function readPiece(bytes: Uint8Array): Piece {
  const piece = readMessage(bytes);
  const score = piece.bytes(PIECE.score);
  return {
    text: utf8.decode(piece.bytes(PIECE.text)),
    score: score.length === 4 ? new DataView(score.buffer, score.byteOffset).getFloat32(0, true) : 0,
    kind: piece.number(PIECE.kind, KIND.normal),
  };
}

function normalizerOf(spec: Message): Normalizer {
  const steps: Normalizer[] = [];
  // The engine looks letters up in the table one by one, so it needs them composed already.
  if (utf8.decode(spec.bytes(NORMALIZER.name)).includes("nfkc")) steps.push(normalizers.nfc());
  if (spec.bytes(NORMALIZER.table).length > 0)
    steps.push(normalizers.precompiled(spec.bytes(NORMALIZER.table)));
  if (spec.number(NORMALIZER.trimsSpaces, 1))
    steps.push(normalizers.replace({ regex: "\\A +| +(?= )| \\z" }, ""));
  if (spec.number(NORMALIZER.addsSpace, 1)) steps.push(normalizers.prepend("▁"));
  return normalizers.sequence([...steps, normalizers.replace(" ", "▁")]);
}

function modelOf(pieces: Piece[], trainer: Message): TokenModel {
  const unkToken = pieces.find(({ kind }) => kind === KIND.unknown)?.text;
  demand(unkToken, DAMAGED);
  const byteFallback = trainer.number(TRAINER.byteFallback, 0) === 1;
  const algorithm = trainer.number(TRAINER.algorithm, ALGORITHM.unigram);
  if (algorithm === ALGORITHM.unigram) {
    const scoreOf = ({ kind, score }: Piece): number =>
      kind === KIND.normal ? score : kind === KIND.userDefined ? 0 : UNREACHABLE;
    return models.unigram({ vocab: pieces.map((it) => [it.text, scoreOf(it)]), unkToken, byteFallback });
  }
  const vocab = pieces.map(({ text }) => text);
  if (algorithm === ALGORITHM.word) return models.wordLevel({ vocab, unkToken });
  const ranks = new Map(pieces.flatMap((it) => (it.kind === KIND.normal ? [[it.text, -it.score]] : [])));
  const merges = algorithm === ALGORITHM.bpe ? mergesOf(ranks) : [];
  return models.bpe({ vocab, merges, unkToken, byteFallback, fuseUnk: true });
}

export function readSentencePiece(file: string): Recipe {
  const bytes = host.readBytes(file, MAX_TOKENIZER_BYTES);
  return naming(file, () => {
    const whole = readMessage(bytes);
    const [trainer, spec] = [MODEL.trainer, MODEL.normalizer].map((field) => readMessage(whole.bytes(field)));
    demand(whole.all(MODEL.normalizer).length > 0, DAMAGED);
    demand(
      !trainer.number(TRAINER.spaceIsSuffix, 0),
      "it was trained with treat_whitespace_as_suffix, and mtlab reads only models that mark a word's start",
    );
    const pieces = whole.all(MODEL.pieces).map(readPiece);
    const ofKind = (kind: number): string[] => pieces.flatMap((it) => (it.kind === kind ? it.text : []));
    const model = modelOf(pieces, trainer);

    const cuts: PreTokenizer[] = [];
    const symbols = ofKind(KIND.userDefined).sort((a, b) => b.length - a.length);
    if (symbols.length > 0 && model.type === "BPE") {
      // No merge leads to a user's own symbol, so it is cut out and taken whole.
      const regex = symbols.map((symbol) => symbol.replace(/[\\^$.*+?()[\]{}|]/g, "\\$&")).join("|");
      cuts.push(preTokenizers.split({ regex }));
      (model as BpeModel).ignore_merges = true;
    }
    if (!pieces.some(({ text }) => text.includes("▁", 1)))
      cuts.push(preTokenizers.metaspace({ prependScheme: "never" }));

    const joins = [decoders.replace("▁", " "), decoders.byteFallback(), { type: "Fuse" as const }];
    if (spec.number(NORMALIZER.addsSpace, 1)) joins.push(decoders.replace({ regex: "\\A " }, ""));
    return {
      pipeline: {
        normalizer: normalizerOf(spec),
        preTokenizer: cuts.length > 0 ? preTokenizers.sequence(cuts) : null,
        model,
        decoder: decoders.sequence(joins),
      },
      specialTokens: ofKind(KIND.control),
    };
  });
}
