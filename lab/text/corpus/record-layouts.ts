// Where the sentences lie in a row, in each of the layouts that Hugging Face's translation data sets use.
import { isRecord } from "../../shared/json";
import { foldText } from "../../shared/text";
import { headerNames, isLanguageCode, languageName, languagesFit, type Languages } from "./rows";

export type Fields = Record<string, unknown>;

const SIDES = [
  ["source", "src"],
  ["target", "tgt", "trg", "reference", "ref"],
];

/** `fra_Latn` for `sentence_fra_Latn`, `fr` for `fr_text`, and `source` for `sourceString`. */
const stemOf = (key: string): string =>
  key.replace(/^(sentence|text|translation)[_.](?=.)|(?<=.)_?(sentence|text|string)$/i, "");

/** The sentences by language, where they are nested: as an object, as two lists, as a list of objects, or as JSON. */
function nestedIn(value: unknown): Fields | undefined {
  if (typeof value === "string" && value.startsWith('{"')) {
    try {
      return nestedIn(JSON.parse(value));
    } catch {
      return undefined; // a sentence may begin like that
    }
  }
  const isList = Array.isArray(value) && value.every(isRecord);
  if (!isList && !isRecord(value)) return undefined;
  const [codes, texts] = ["language", "translation"].map((key) =>
    isList ? value.map((it) => it[key]) : value[key],
  );
  if (!Array.isArray(codes) || !Array.isArray(texts)) return value as Fields;
  // Of several translations into one language, the first counts.
  return Object.fromEntries(codes.map((code, i) => [code, texts[i]]).reverse());
}

/** The sentences by language, where the row states its own direction: `source_lang` and `target_lang`, or `lp`. */
function directedIn(row: Fields): Fields | undefined {
  const keys = Object.keys(row);
  const pair = typeof row.lp === "string" ? row.lp.split("-") : [];
  const entries = SIDES.map((names, side) => {
    const valueOf = (bare: (key: string) => string | undefined): unknown =>
      row[keys.find((key) => names.includes(bare(key.toLowerCase()) ?? "")) ?? ""];
    const code = valueOf((key) => /^(.+?)_?lang(uage)?$/.exec(key)?.[1]) ?? (pair.length === 2 && pair[side]);
    return [code, valueOf(stemOf)];
  });
  return entries.flat().every((it) => typeof it === "string") ? Object.fromEntries(entries) : undefined;
}

/** A row as a flat object. `columns` are the keys that the user has named, if any. */
export function fieldsOf(row: unknown, columns?: string[]): Fields | undefined {
  if (!isRecord(row)) return undefined;
  if (columns?.every((key) => typeof row[key] === "string")) return row;
  return nestedIn(row.translation ?? row.translations) ?? directedIn(row) ?? row;
}

/** The languages that a row's keys name, or else all its keys. */
export function languagesAmong(fields: Fields): string[] {
  const names = Object.keys(fields).filter((key) => key !== "id");
  const codes = names
    .map(stemOf)
    .filter((stem) => isLanguageCode(stem) || /^[a-z]{3}_[A-Z][a-z]{3}$/.test(stem));
  return codes.length >= 2 ? codes : names;
}

/** Gives a function that finds the keys of a row's source and target. `first` is the corpus's first row. */
export function startFinding(languages: Languages, first: Fields): (fields: Fields) => string[] {
  const codes = [languages.sourceLang, languages.targetLang];
  const finders = headerNames(languages).map((header, side) => {
    const names = header.filter((name) => !SIDES[side].includes(name) || name === codes[side]).map(foldText);
    const roles = [
      ...SIDES[side],
      ...(languageName(codes[1 - side]) === "English" ? ["non_english"] : []),
      ...(typeof first.translation === "string" ? [["sentence", "text"], ["translation"]][side] : []),
    ];
    const ownKey = (keys: string[]): string | undefined => {
      const exact = names.flatMap(
        (name) => keys.find((key) => [key, stemOf(key)].some((it) => foldText(it) === name)) ?? [],
      );
      const fitting = keys.filter(
        (key) => languagesFit(stemOf(key), codes[side]) && stemOf(key) !== codes[1 - side],
      );
      return exact[0] ?? (fitting.length === 1 ? fitting[0] : undefined);
    };
    // Where keys name languages, one called `source` says where the text came from.
    const keys = Object.keys(first);
    const byRole = roles.flatMap((role) => keys.find((key) => foldText(stemOf(key)) === role) ?? [])[0];
    const fallback = ownKey(keys) ?? byRole ?? codes[side];
    return (rowKeys: string[]) => ownKey(rowKeys) ?? fallback;
  });
  // Most corpora have the same keys in every row.
  let last = { signature: "", found: codes };
  return (fields) => {
    const keys = Object.keys(fields);
    const signature = keys.join("\n");
    if (signature !== last.signature) last = { signature, found: finders.map((find) => find(keys)) };
    return last.found;
  };
}
