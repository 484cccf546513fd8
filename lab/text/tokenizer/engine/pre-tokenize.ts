// Stage 2 at work: how each pre-tokenizer cuts a text into words.
import { z } from "zod";
import { type Aligned, matchesOf, prepend, replace, slice } from "./aligned";
import { asBytes } from "./normalize";
import { type Builders, character, literally, METASPACE, part, pattern, schemeOf } from "./settings";

type Step = (text: Aligned) => Aligned[];

/** For each behaviour: whether a stretch joins the one before it, given which of the two are matches. */
const JOINS = {
  Removed: () => false,
  Isolated: () => false,
  Contiguous: (before: boolean, after: boolean) => before === after,
  MergedWithPrevious: (before: boolean, after: boolean) => !before && after,
  MergedWithNext: (before: boolean, after: boolean) => before && !after,
};
type Behavior = keyof typeof JOINS;
const behavior = z.enum(Object.keys(JOINS) as Behavior[]);

function splitAt(what: RegExp, how: Behavior, invert = false): Step {
  return (text) => {
    const stretches: { start: number; end: number; isMatch: boolean }[] = [];
    let done = 0;
    const addUpTo = (end: number, isMatch: boolean): void => {
      const last = stretches.at(-1);
      if (last && JOINS[how](last.isMatch, isMatch)) Object.assign(last, { end, isMatch });
      else stretches.push({ start: done, end, isMatch });
      done = end;
    };
    for (const [start, end] of matchesOf(text.text, what)) {
      if (start > done) addUpTo(start, invert);
      addUpTo(end, !invert);
    }
    if (done < text.text.length) addUpTo(text.text.length, invert);
    return stretches
      .filter(({ start, end, isMatch }) => start < end && !(isMatch && how === "Removed"))
      .map(({ start, end }) => slice(text, start, end));
  };
}

const keepOnly = (what: RegExp): Step => splitAt(what, "Removed", true);

/** The characters of a word. */
export const WORD = String.raw`\p{Alphabetic}\p{M}\p{Nd}\p{Pc}\p{Join_Control}`;
const PUNCTUATION = String.raw`\p{P}$+<=>^${"`"}|~`;
const GPT2_WORD =
  /'(?:[stmd]|re|ve|ll)| ?\p{L}+| ?\p{N}+| ?[^\p{White_Space}\p{L}\p{N}]+|\p{White_Space}+(?!\P{White_Space})|\p{White_Space}+/gu;

/** A regular expression can ask whether a character is of a script, but not of which. These are Unicode 9's. */
const SCRIPTS = `Zyyy Zinh Latn Adlm Aghb Ahom Arab Armi Armn Avst Bali Bamu Bass Batk Beng Bhks Bopo Brah Brai Bugi Buhd
  Cakm Cans Cari Cham Cher Copt Cprt Cyrl Deva Dsrt Dupl Egyp Elba Ethi Geor Glag Goth Gran Grek Gujr Guru Hang Hano Hatr
  Hebr Hluw Hmng Hung Ital Java Kali Khar Khmr Khoj Knda Kthi Lana Laoo Lepc Limb Lina Linb Lisu Lyci Lydi Mahj Mand Mani
  Marc Mend Merc Mero Mlym Modi Mong Mroo Mtei Mult Mymr Narb Nbat Newa Nkoo Ogam Olck Orkh Orya Osge Osma Palm Pauc Perm
  Phag Phli Phlp Phnx Plrd Prti Rjng Runr Samr Sarb Saur Sgnw Shaw Shrd Sidd Sind Sinh Sora Sund Sylo Syrc Tagb Takr Tale
  Talu Taml Tang Tavt Telu Tfng Tglg Thaa Thai Tibt Tirh Ugar Vaii Wara Xpeo Xsux Yiii`;

/** A run of one script takes in spaces, and characters of no script. Japanese counts as one. */
function scriptRuns(): RegExp {
  const japanese = String.raw`[\p{sc=Hani}\p{sc=Hira}\p{sc=Kana}ー]`;
  const scripts = [japanese, ...SCRIPTS.split(/\s+/).map((name) => `[\\p{sc=${name}}--[ ー]]`)];
  return new RegExp(scripts.map((script) => `${script}[${script} \\p{Cn}\\p{Co}]*`).join("|"), "gv");
}

export const PRE_TOKENIZERS: Builders<Step> = {
  Whitespace: () => keepOnly(new RegExp(`[${WORD}]+|[^${WORD}\\p{White_Space}]+`, "gu")),
  WhitespaceSplit: () => keepOnly(/\P{White_Space}+/gu),
  BertPreTokenizer: () => keepOnly(new RegExp(`[${PUNCTUATION}]|[^${PUNCTUATION}\\p{White_Space}]+`, "gu")),
  UnicodeScripts: () => keepOnly(scriptRuns()),
  CharDelimiterSplit: part({ delimiter: character }, (it) => splitAt(literally(it.delimiter), "Removed")),
  Split: part({ pattern, behavior, invert: z.boolean() }, (it) =>
    splitAt(it.pattern, it.behavior, it.invert),
  ),
  Punctuation: part({ behavior: behavior.default("Isolated") }, (it) =>
    splitAt(new RegExp(`[${PUNCTUATION}]`, "gu"), it.behavior),
  ),
  Digits: part({ individual_digits: z.boolean() }, (it) =>
    splitAt(/\p{N}/gu, it.individual_digits ? "Isolated" : "Contiguous"),
  ),
  FixedLength: part({ length: z.int().min(1).default(5) }, (it) =>
    keepOnly(new RegExp(`.{1,${it.length}}`, "gsu")),
  ),
  Metaspace: part(METASPACE, (it) => {
    const scheme = schemeOf(it);
    const split = splitAt(literally(it.replacement), "MergedWithNext");
    return (text) => {
      text = replace(text, / /g, () => it.replacement);
      const wantsMark = scheme === "always" || (scheme === "first" && text.origins[0][0] === 0);
      if (wantsMark && !text.text.startsWith(it.replacement)) text = prepend(text, it.replacement);
      return it.split === false ? [text] : split(text);
    };
  }),
  ByteLevel: part({ add_prefix_space: z.boolean(), use_regex: z.boolean().default(true) }, (it) => {
    const split = splitAt(GPT2_WORD, "Isolated");
    return (text) => {
      if (it.add_prefix_space && !text.text.startsWith(" ")) text = prepend(text, " ");
      return (it.use_regex ? split(text) : [text]).map(asBytes);
    };
  }),
};
