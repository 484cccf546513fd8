// An answer here is a stage of a pipeline, as plain data. The trusted side runs it.
import { createTokenizer, type Pipeline } from "mtlab";

/** Throws unless `stage` is one stage, made without the finished part of type `finished`. */
export function requireOwnStage(stage: unknown, finished: string): void {
  if (typeof (stage as { type?: unknown } | undefined)?.type !== "string") {
    throw new Error(
      "The result is no stage of a pipeline. Call each part that you use, and join several with `sequence([…])`.",
    );
  }
  if (JSON.stringify(stage).includes(`"${finished}"`)) {
    throw new Error("This uses the finished BERT stage. Build your own from the smaller parts.");
  }
}

export interface Texts {
  text: string;
  pair?: string;
}

/** What a pipeline makes of one text or a pair. */
export async function encodeWith(
  pipeline: Pipeline,
  { text, pair }: Texts,
): Promise<{ tokens: string[]; typeIds: number[]; ids: number[]; decoded: string }> {
  const tokenizer = createTokenizer(pipeline);
  const { tokens, typeIds, ids } = await tokenizer.encode(text, { pair });
  return { tokens, typeIds, ids, decoded: tokenizer.decode(ids) };
}
