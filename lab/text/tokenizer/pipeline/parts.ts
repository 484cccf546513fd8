// Questions about a pipeline's data.
import type { TokenModel } from "./types";

/** The parts of a stage in the order in which they run, with sequences opened. */
export function partsOf<Part extends { type: string; [setting: string]: unknown }>(
  stage: Part | null | undefined,
): Part[] {
  if (!stage) return [];
  const inner = stage.normalizers ?? stage.pretokenizers ?? stage.processors ?? stage.decoders;
  return Array.isArray(inner) ? inner.flatMap((part: Part) => partsOf(part)) : [stage];
}

/** Each of the model's tokens with its id. */
export function idsOf(model: TokenModel): Map<string, number> {
  const ids = new Map<string, number>();
  if (model.type === "Unigram") model.vocab.forEach(([token], id) => ids.set(token, id));
  else for (const token of Object.keys(model.vocab)) ids.set(token, model.vocab[token]);
  return ids;
}

export function unkTokenOf(model: TokenModel): string | undefined {
  return model.type === "Unigram" ? model.vocab[model.unk_id ?? -1]?.[0] : (model.unk_token ?? undefined);
}
