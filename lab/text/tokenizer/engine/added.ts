// Added tokens are found in the text before the model sees it, and are never split.
import type { AddedTokenJson } from "../pipeline/types";
import { type Aligned, matchesOf, slice } from "./aligned";
import { WORD } from "./pre-tokenize";
import { literally } from "./settings";
import { demand } from "./soundness";

/** A stretch of text. One with an `id` is an added token. */
export type Part = Aligned & { id?: number };

const [ENDS_IN_WORD, STARTS_WITH_WORD] = [`[${WORD}]$`, `^[${WORD}]`].map((it) => new RegExp(it, "u"));

/** Gives a function that cuts a text at these tokens. `spell` says how a token looks in that text. */
export function addedTokenFinder(
  tokens: AddedTokenJson[],
  spell: (content: string) => string,
): (from: Aligned) => Part[] {
  const bySpelling = new Map(tokens.map((token) => [spell(token.content), token]));
  for (const [spelling, { content, lstrip }] of bySpelling) {
    const token = `the added token ${JSON.stringify(content)}`;
    demand(spelling !== "", `${token} is erased by the normalizer. Add it with normalized: false`);
    demand(
      !lstrip || /\P{White_Space}/u.test(spelling),
      `${token} is only white space, so it can't have leftStrip`,
    );
  }
  const anyToken = literally(...bySpelling.keys());

  return (from) => {
    const { text } = from;
    const parts: Part[] = [];
    const isSpace = (at: number): boolean => /\p{White_Space}/u.test(text[at] ?? "");
    let done = 0;
    for (let [start, end] of tokens.length > 0 ? matchesOf(text, anyToken) : []) {
      const { id, single_word, lstrip, rstrip } = bySpelling.get(text.slice(start, end))!;
      const before = text.slice(Math.max(0, start - 2), start);
      const after = text.slice(end, end + 2);
      if (single_word && (ENDS_IN_WORD.test(before) || STARTS_WITH_WORD.test(after))) continue;
      while (lstrip && isSpace(start - 1)) start--;
      while (rstrip && isSpace(end)) end++;
      if (lstrip) start = Math.max(start, done);
      parts.push(slice(from, done, start), { ...slice(from, start, end), id });
      done = end;
    }
    return [...parts, done > 0 ? slice(from, done) : from].filter((it) => it.text !== "");
  };
}
