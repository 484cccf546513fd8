// Stage 1 at work: what each normalizer does to a text.
import { z } from "zod";
import { BYTE_CHARACTERS } from "../pipeline/byte-alphabet";
import { type Aligned, type Change, prepend, replace, rewrite, slice } from "./aligned";
import { charsmapChanges } from "./charsmap";
import { type Builders, part, pattern } from "./settings";

type Step = (text: Aligned) => Aligned;

const CHINESE =
  /[\u3400-\u4dbf\u4e00-\u9fff\uf900-\ufaff\u{20000}-\u{2a6df}\u{2a700}-\u{2b81f}\u{2b920}-\u{2ceaf}\u{2f800}-\u{2fa1f}]/gu;
const NMT_DROPPED = /(?![\0\t\n\f\r\x80-\x8e\x90-\x9e])\p{Cc}/gu;
const NMT_SPACES = /[\t\n\f\r\u1680\u200b-\u200f\u2028\u2029\u2581\ufeff\ufffd]/gu;

const drop = (text: Aligned, what: RegExp): Aligned => replace(text, what, () => "");
const lowercase: Step = (text) => replace(text, /\p{Changes_When_Lowercased}/gu, (it) => it.toLowerCase());

const utf8 = new TextEncoder();

/** Writes each UTF-8 byte as the character that stands for it. */
export const asBytes: Step = (text) =>
  replace(text, /[^!-~]/gu, (it) =>
    it === " " ? "Ġ" : utf8.encode(it).reduce((all, byte) => all + BYTE_CHARACTERS[byte], ""),
  );

/** Each new character uses up the old ones whose first part it holds, once both are taken apart. */
function unicode(from: Aligned, form: string): Aligned {
  const text = from.text.normalize(form);
  if (text === from.text) return from;
  const isFirstPart = new Map<string, number[]>();
  for (const old of from.text) {
    [...old.normalize(form.replace("C", "D"))].forEach((piece, i) => {
      const list = isFirstPart.get(piece) ?? [];
      isFirstPart.set(piece, list);
      list.push(Number(i === 0));
    });
  }
  isFirstPart.forEach((list) => list.reverse());
  const uses = (made: string): number =>
    [...made.normalize("NFD")].reduce((sum, piece) => sum + (isFirstPart.get(piece)?.pop() ?? 0), 0);
  return rewrite(
    from,
    Array.from(text, (made): Change => [made, uses(made)]),
  );
}

function strip(from: Aligned, left: boolean, right: boolean): Aligned {
  let start = 0;
  let end = from.text.length;
  const isSpace = (at: number): boolean => start < end && /\p{White_Space}/u.test(from.text[at]);
  while (left && isSpace(start)) start++;
  while (right && isSpace(end - 1)) end--;
  return slice(from, start, end);
}

const flag = z.boolean();

export const NORMALIZERS: Builders<Step> = {
  ...Object.fromEntries(
    ["NFC", "NFD", "NFKC", "NFKD"].map((form) => [form, (): Step => (text) => unicode(text, form)]),
  ),
  Lowercase: () => lowercase,
  ByteLevel: () => asBytes,
  StripAccents: () => (text) => drop(text, /\p{M}/gu),
  Nmt: () => (text) => replace(drop(text, NMT_DROPPED), NMT_SPACES, () => " "),
  Strip: part(
    { strip_left: flag, strip_right: flag },
    (it) => (text) => strip(text, it.strip_left, it.strip_right),
  ),
  Prepend: part({ prepend: z.string() }, (it) => (text) => prepend(text, it.prepend)),
  Replace: part(
    { pattern, content: z.string() },
    (it) => (text) => replace(text, it.pattern, () => it.content),
  ),
  Precompiled: part({ precompiled_charsmap: z.string() }, (it) => {
    const changesOf = charsmapChanges(it.precompiled_charsmap);
    return (text) => rewrite(text, changesOf(text.text));
  }),
  BertNormalizer: part(
    { clean_text: flag, handle_chinese_chars: flag, strip_accents: flag.nullish(), lowercase: flag },
    (it) => (text) => {
      if (it.clean_text) {
        text = drop(text, /(?![\t\n\r])[\ufffd\p{Cc}\p{Cf}\p{Co}]/gu);
        text = replace(text, /(?! )\p{White_Space}/gu, () => " ");
      }
      if (it.handle_chinese_chars) text = replace(text, CHINESE, (chinese) => ` ${chinese} `);
      if (it.strip_accents ?? it.lowercase) text = drop(unicode(text, "NFD"), /\p{Mn}/gu);
      return it.lowercase ? lowercase(text) : text;
    },
  ),
};
