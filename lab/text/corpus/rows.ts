// What the readers of a user's corpus have in common: rows in the order of the file, each a pair or a problem.
import { UsageError, UserError } from "../../shared/errors";
import { foldText } from "../../shared/text";
import type { Pair, Part } from "./pairs";

/** `line` is where the row starts in its file, counted from 1. Rows that a dataset holds out have a `part`. */
export type Row = { line: number; part?: Part } & (Pair | { problem: string });

export interface Languages {
  sourceLang: string;
  targetLang: string;
}

export interface OpenCorpus extends Languages {
  /** How the file was understood, for the report. */
  layout: string;
  rows: AsyncIterable<Row>;
}

/** The language that `fr` or `pt-BR` stands for, named in `locale`. */
export function languageName(code: string, locale: string = "en"): string | undefined {
  try {
    const names = new Intl.DisplayNames(locale.replaceAll("_", "-"), { type: "language", fallback: "none" });
    return names.of(code.replaceAll("_", "-"));
  } catch {
    // People may call their languages anything, such as `src_1`.
    return undefined;
  }
}

/** Whether an extension or a header is a two-letter language code. An `id` is seldom Indonesian. */
export function isLanguageCode(text: string): boolean {
  return /^[a-z]{2}([-_][a-z]{2,4})?$/i.test(text) && text !== "id" && languageName(text) !== undefined;
}

const locales = new Map<string, Intl.Locale | undefined>();

function localeOf(code: string): Intl.Locale | undefined {
  if (!locales.has(code))
    locales.set(code, languageName(code) ? new Intl.Locale(code.replaceAll("_", "-")) : undefined);
  return locales.get(code);
}

/** Whether two codes may name the same language. `en` fits `en-US` and `eng_Latn`, and `en-US` doesn't fit `en-GB`. */
export function languagesFit(first: string, second: string): boolean {
  const [a, b] = [first, second].map(localeOf);
  if (!a || !b) return first.toLowerCase() === second.toLowerCase();
  return (["language", "script", "region"] as const).every(
    (part) => !a[part] || !b[part] || a[part] === b[part],
  );
}

/** The languages that the user gave, completed from those `found` in the file if there are exactly two. */
export function chooseLanguages(given: Partial<Languages>, found: string[]): Languages {
  const named = [given.sourceLang, given.targetLang].filter((lang) => lang !== undefined);
  const isNamed = (lang: string): boolean =>
    named.some((name) => (found.includes(name) ? name === lang : languagesFit(name, lang)));
  const others = found.filter((lang) => !isNamed(lang));
  const spare = named.length + others.length === 2 ? others : [];
  const sourceLang = given.sourceLang ?? spare.shift();
  const targetLang = given.targetLang ?? spare.shift();
  if (sourceLang === undefined || targetLang === undefined) {
    const seen = found.length > 1 ? ` The corpus has ${found.slice(0, 20).join(", ")}.` : "";
    throw new UsageError(`Name the two languages, as in --source-lang fr --target-lang en.${seen}`);
  }
  // They become the extensions of files, on systems that may ignore case.
  const unfit = [sourceLang, targetLang].find((lang) => !/^\w[\w-]{0,31}$/.test(lang));
  if (unfit !== undefined)
    throw new UsageError(`"${unfit}" can't name a language. Use a code such as fr or pt-BR.`);
  if (sourceLang.toLowerCase() === targetLang.toLowerCase()) {
    throw new UsageError(
      `Both languages are "${sourceLang}". Give --source-lang and --target-lang different names.`,
    );
  }
  return { sourceLang, targetLang };
}

/** Each side's language, by its code and by its names: `fr`, `French`, `français`. */
function languageNames({ sourceLang, targetLang }: Languages): string[][] {
  return [sourceLang, targetLang].map((lang) => [
    lang,
    ...["en", sourceLang, targetLang].flatMap((locale) => languageName(lang, locale) ?? []),
  ]);
}

/** What a header may call each side: its language, or its role. */
export function headerNames(languages: Languages): string[][] {
  const [source, target] = languageNames(languages);
  return [
    [...source, "source", "src"],
    [...target, "target", "tgt", "trg"],
  ];
}

/** 0 if a label names the source's language alone, as `fr-FR`, `train_fra` and `French text` do, and 1 for the target's. */
export function sideNamedBy(label: string, languages: Languages): number | undefined {
  for (const words of [[label], label.split(/\P{L}+/u)]) {
    const [isSource, isTarget] = languageNames(languages).map(([code, ...names]) =>
      words.some((word) => languagesFit(word, code) || names.map(foldText).includes(foldText(word))),
    );
    if (isSource !== isTarget) return isSource ? 0 : 1;
  }
}

/** The `fr` of corpus.fr, corpus.fr.gz, corpus.fr.txt or fr.txt. */
export const endingOf = (file: string): string =>
  file.replace(/(\.txt)?(\.gz)?$/i, "").replace(/^.*[./\\]/s, "");

export const MAX_PAIRS = 5e6;
export const tooManyPairs = (name: string): UserError =>
  new UserError(`${name} has more than the limit of 5 million pairs. Use a part of it.`);
