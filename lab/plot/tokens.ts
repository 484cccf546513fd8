import type { Tokenizer } from "../text/tokenizer";
import { type Annotation, tokensHtml } from "../text/visualize";
import { display } from "./display";

/** Shows, under the running cell, how `tokenizer` cuts `text`, with any labelled stretches framed. */
export async function showTokens(
  tokenizer: Tokenizer,
  text: string,
  annotations?: Annotation[],
): Promise<void> {
  const html = await tokensHtml(tokenizer, text, annotations);
  display({ "text/html": html, "text/plain": (await tokenizer.tokenize(text)).join(" ") });
}
