// How sacreBLEU cuts a sentence into words. Scores are comparable only if this is the same to the letter.
import { UserError } from "../../shared/errors";
import { UNSPACED } from "../../shared/scripts";

/**
 * `13a` is the WMT standard, which splits off ASCII punctuation, and `intl` does so in any script. `zh` also splits
 * Chinese characters, and `char` all. `none` is for text that is already tokenized.
 */
export const TOKENIZATIONS = ["13a", "intl", "zh", "char", "none"] as const;
export type Tokenization = (typeof TOKENIZATIONS)[number];

/** What sacreBLEU takes for Chinese. By a slip of its own, that includes the symbols from U+2001 on. */
const CHINESE =
  /[\u2001-\u2a6d\u2e80-\u2fdf\u2ff0-\u303f\u3100-\u312f\u31a0-\u31ef\u3200-\u4db5\u4e00-\u9fbb\uf900-\ufa2d\ufa30-\ufa6a\ufa70-\ufad9\ufe10-\ufe1f\ufe30-\ufe4f\uff00-\uffef]/g;

/** Python's white space. Unlike JavaScript's `\s`, it has U+001C to U+001F and U+0085, and lacks U+FEFF. */
// eslint-disable-next-line no-control-regex
const SPACE = /[\t-\r\x1c-\x20\x85\xa0\u1680\u2000-\u200a\u2028\u2029\u202f\u205f\u3000]+/;

/** Python's `text.split()`. */
export function splitOnSpace(text: string): string[] {
  return text.split(SPACE).filter(Boolean);
}

/** Python's `text.rstrip()`. */
export function trimEnd(text: string): string {
  let end = text.length;
  while (end > 0 && SPACE.test(text[end - 1])) end--;
  return text.slice(0, end);
}

/** Each rule consumes its neighbour, so their order and any padding both matter. */
const splitPunctuation = (text: string): string =>
  text
    .replace(/[!-&(-+/:-@[-`{-~]/g, " $& ") // ASCII punctuation but for ' , - .
    .replace(/([^0-9])([.,])/g, "$1 $2 ") // a point or comma, unless it is between digits
    .replace(/([.,])([^0-9])/g, " $1 $2")
    .replace(/([0-9])-/g, "$1 - ");

const SPACED: Record<Tokenization, (text: string) => string> = {
  "13a": (text) =>
    splitPunctuation(
      ` ${text.replaceAll("<skipped>", "").replaceAll("-\n", "").replaceAll("&quot;", '"').replaceAll("&amp;", "&").replaceAll("&lt;", "<").replaceAll("&gt;", ">")} `,
    ),
  intl: (text) =>
    text
      .replace(/(\P{N})(\p{P})/gu, "$1 $2 ")
      .replace(/(\p{P})(\P{N})/gu, " $1 $2")
      .replace(/\p{S}/gu, " $& "),
  zh: (text) => splitPunctuation(text.replace(new RegExp(`^${SPACE.source}`), "").replace(CHINESE, " $& ")),
  char: (text) => [...text].join(" "),
  none: (text) => text,
};

/** The words of a sentence, as BLEU counts them. */
export function bleuWords(sentence: string, tokenize: Tokenization = "13a"): string[] {
  if (TOKENIZATIONS.includes(tokenize)) return splitOnSpace(SPACED[tokenize](trimEnd(sentence)));
  throw new UserError(`BLEU has no tokenization "${tokenize}". Choose from ${TOKENIZATIONS.join(", ")}.`);
}

/** What suits these references. To `13a`, a sentence with no spaces is one word, and scores 0. */
export function tokenizationFor(references: string[]): Tokenization {
  const sample = references.slice(0, 1000).join("").slice(0, 100_000);
  const count = (letters: string): number => sample.match(new RegExp(`[${letters}]`, "gu"))?.length ?? 0;
  if (count(UNSPACED) <= 0.3 * count("\\p{L}")) return "13a";
  return count("\\p{sc=Han}") > 0.9 * count(UNSPACED) ? "zh" : "char";
}
