// What the model makes of one sentence: everything that the live page can show.
import type { TreeNode } from "../../plot/tree";
import { UserError } from "../../shared/errors";
import { attentionMaps, type AttentionMaps } from "../../translation/model/attention-maps";
import { createDecoder } from "../../translation/model/decoder";
import type { Slots } from "../../translation/model/slots";
import { BOS, EOS } from "../../text/tokenizer/special";
import { beamTrees } from "../../translation/translate/beam-trees";
import { translateIds } from "../../translation/translate/search";
import { joinPieces, prepareLine } from "../../translation/translate/sentences";
import type { Translator } from "../../runs/translator";

/** More than this fits on no screen. */
const MOST_PIECES = 60;

export interface Question {
  text: string;
  beamSize: number;
  lengthPenalty: number;
}

export interface Analysis {
  /** The source's pieces, and then `EOS`. */
  source: string[];
  /** `BOS`, the translation's pieces, and then `EOS`. */
  target: string[];
  translation: string;
  /** What greedy search says. It is run when first asked for, so that the rest needn't wait for it. */
  greedy(): Promise<string>;
  /** The beam after each step. */
  trees: TreeNode[];
  /** The weights, or why there are none. */
  attention: AttentionMaps | string;
  /** What was changed in the text, or left out of it. */
  note?: string;
}

export async function analyze(slots: Slots, translator: Translator, question: Question): Promise<Analysis> {
  const { model, config, source, target } = translator;
  const { text, beamSize, lengthPenalty } = question;
  const typed = joinPieces(text).trim();
  const sentences = prepareLine(typed, config).map((sentence) => sentence.text);
  const [ids] = await source.encode([sentences[0] ?? ""]);
  if (ids.length === 0) throw new UserError("Type a sentence.");
  const limit = Math.min(MOST_PIECES, config.maxLength);
  if (ids.length > limit) {
    throw new UserError(
      `That sentence has ${ids.length} subwords, and this page shows up to ${limit}. Shorten it.`,
    );
  }

  const decoder = createDecoder(slots, model, [ids]);
  let beam: ReturnType<typeof beamTrees>;
  try {
    const options = { beamSize, lengthPenalty, unkPenalty: 0 };
    beam = beamTrees(decoder, (watched) => slots.beamSearch(watched, options), {
      beamSize,
      lengthPenalty,
      piece: (id) => target.piece(id),
    });
  } finally {
    decoder.dispose();
  }

  let attention: Analysis["attention"];
  try {
    attention = attentionMaps(slots, model, { source: ids, target: beam.translation });
  } catch (error) {
    if (!(error instanceof UserError)) throw error;
    attention = error.message;
  }
  const [translation] = await target.decode([beam.translation]);
  const notes = [
    !typed.startsWith(sentences[0]) &&
      `Translated as “${sentences[0]}”, the form that the model learned from.`,
    sentences.length > 1 && "The model reads one sentence at a time. This is the first.",
  ];
  let greedy: Promise<string[]> | undefined;
  return {
    source: [...ids, EOS].map((id) => source.piece(id)),
    target: [BOS, ...beam.translation, EOS].map((id) => target.piece(id)),
    translation,
    greedy: async () =>
      (await (greedy ??= target.decode(translateIds(slots, model, [ids], { search: "greedy" }))))[0],
    trees: beam.trees,
    attention,
    note: notes.filter(Boolean).join(" ") || undefined,
  };
}
