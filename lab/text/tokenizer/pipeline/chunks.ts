// Text repeats itself word by word. Most pipelines treat a chunk such as " house," the same wherever it stands,
// so training and encoding need to show the engine each distinct chunk only once.
import { dequal } from "dequal";
import { partsOf } from "./parts";
import { ORDINARY_TEXT, type Stages } from "./presets";

const KEEP_SPACES = ["NFC", "NFD", "NFKC", "NFKD", "Lowercase"];
const BY_CHARACTER = [...KEEP_SPACES, "StripAccents", "BertNormalizer", "Nmt", "Precompiled"];

/** Whether a text gives the same words when it is first cut into chunks. */
export function cutsAtSpaces({ normalizer, preTokenizer }: Stages): boolean {
  if (dequal([normalizer, preTokenizer], [ORDINARY_TEXT.normalizer, ORDINARY_TEXT.preTokenizer])) return true;
  const [first, ...later] = partsOf(preTokenizer);
  const normalizesOnlyBy = (types: string[]): boolean =>
    partsOf(normalizer).every(({ type }) => types.includes(type));
  if (!first || later.some((part) => part.prepend_scheme === "first")) return false;
  if (first.type === "Metaspace") return first.split !== false && normalizesOnlyBy(BY_CHARACTER);
  if (first.type === "ByteLevel") return first.use_regex !== false && normalizesOnlyBy(KEEP_SPACES);
  return (
    ["Whitespace", "WhitespaceSplit", "BertPreTokenizer"].includes(first.type) &&
    normalizesOnlyBy([...BY_CHARACTER, "Strip"])
  );
}

const isLetter = (code: number): boolean =>
  code < 0x80
    ? (code | 0x20) >= 0x61 && (code | 0x20) <= 0x7a
    : /[\p{Ll}\p{Lu}\p{Lo}]/u.test(String.fromCharCode(code));

/** Whether the character is one that no normalizer drops or turns into a space. */
export const isVisible = (code: number): boolean => (code > 0x20 && code < 0x7f) || isLetter(code);

/** Where the chunk from `start` ends: before a space between a visible character and a letter, or with the text. */
export function chunkEnd(text: string, start: number): number {
  for (let at = start + 1; at + 1 < text.length; at++) {
    if (
      text.charCodeAt(at) === 0x20 &&
      isVisible(text.charCodeAt(at - 1)) &&
      isLetter(text.charCodeAt(at + 1))
    )
      return at;
  }
  return text.length;
}

/** A slice that is a copy. V8 keeps a whole string alive for the sake of an ordinary slice of it. */
export const detached = (slice: string): string => ` ${slice}`.slice(1);
