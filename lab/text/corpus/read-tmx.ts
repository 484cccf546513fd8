// A translation memory in TMX, streamed. A unit (`tu`) holds a segment (`seg`) for each language (`tuv`).
import sax from "sax";
import { UserError } from "../../shared/errors";
import { host, type Input, nameOf } from "../../shared/host";
import { UNSPACED } from "../../shared/scripts";
import { printable } from "../../shared/terminal";
import { MAX_LINE_CHARACTERS } from "../../shared/text";
import { chooseLanguages, languagesFit, type Languages, type OpenCorpus, type Row } from "./rows";

/** These hold the formatting codes of the document that a segment came from, and no text. */
const CODES = new Set(["bpt", "ept", "it", "ph", "ut"]);
/** A code whose type or content is one of these stands for a line break, a tab, a space or the edge of a block. */
const BREAK_TYPE = /^(x-)?(lb|pb|cb|br|break|line-?break|newline|tab|nbsp)$/i;
const BREAK_CODE = /<\/?(\w+:)?(br|hr|p|div|li|t[dhr]|h\d|tab)\b|\\(n|r|t|par|line|tab)\b|&nbsp;|^\s+$/i;
/** These lie inside a word. Any other code that stands alone, as a picture does, parts the words around it. */
const INSIDE_WORD = /&shy;|<wbr|<\/?(b|i|u|em|strong|span|font|a|su[bp])\b|^\{?\\|^\}$/i;
const WORD_END = new RegExp(`(?![${UNSPACED}])[\\p{L}\\p{N}.,;:!?]$`, "u");
const WORD_START = new RegExp(`^(?![${UNSPACED}])[\\p{L}\\p{N}]`, "u");
/** The languages are looked for in this many units. */
const FIRST_UNITS = 200;

interface Unit {
  line: number;
  /** The header's source language comes first. */
  segments: { lang: string; text: string }[];
  problem?: string;
}

const tagOf = (lang: string): string => lang.toLowerCase().replaceAll("_", "-");
const withoutRegion = (lang: string): string => tagOf(lang).split("-")[0];

async function* unitsOf(input: Input, encoding?: string): AsyncGenerator<Unit> {
  const name = nameOf(input);
  const parser = sax.parser(true);
  const ready: Unit[] = [];
  const open: string[] = [];
  let unit: Unit | undefined;
  let sourceLang = "";
  let hasEnded = false;
  /** The code that is open, and what the codes since the last text leave between it and the next. */
  let code = { type: "", text: "" };
  let gap: "break" | "object" | undefined;

  const inUnit = (): string[] => open.slice(open.lastIndexOf("tu"));
  function endUnit(): void {
    const rank = ({ lang }: Unit["segments"][0]): number =>
      tagOf(lang) === sourceLang ? 0 : languagesFit(lang, sourceLang) ? 1 : 2;
    if (unit) ready.push({ ...unit, segments: unit.segments.toSorted((a, b) => rank(a) - rank(b)) });
    unit = undefined;
  }
  // A fault inside a unit costs that unit. One elsewhere, or a file that is cut short, is refused.
  parser.onerror = ({ message }) => {
    const cause = printable(message.split("\n")[0]);
    if (hasEnded || !open.includes("tu"))
      throw new UserError(`${name}, line ${parser.line + 1}: this is not whole, well-formed XML (${cause}).`);
    if (unit) unit.problem = "not well-formed XML";
    parser.resume();
  };
  parser.onopentag = ({ name: tag, attributes }) => {
    if (CODES.has(tag) && !inUnit().some((outer) => CODES.has(outer)))
      code = { type: String(attributes.type ?? ""), text: "" };
    open.push(tag);
    if (tag === "header") sourceLang = tagOf(String(attributes.srclang));
    if (tag === "tu") {
      endUnit();
      unit = { line: parser.line + 1, segments: [] };
    }
    if (tag === "tuv")
      unit?.segments.push({ lang: String(attributes["xml:lang"] ?? attributes.lang ?? "").trim(), text: "" });
    if (tag === "br") gap = "break";
  };
  parser.ontext = parser.oncdata = (text) => {
    const segment = unit?.segments.at(-1);
    const tags = inUnit();
    if (!segment || !tags.includes("seg") || segment.text.length >= MAX_LINE_CHARACTERS) return;
    if (tags.some((tag) => CODES.has(tag))) return void (code.text = (code.text + text).slice(0, 1000));
    const end = segment.text.slice(-2);
    const needsSpace =
      gap === "break"
        ? /\S$/.test(end) && /^\S/.test(text)
        : gap && WORD_END.test(end) && WORD_START.test(text);
    segment.text += needsSpace ? ` ${text}` : text;
    gap = undefined;
  };
  parser.onclosetag = () => {
    const tag = open.pop() ?? "";
    if (tag === "tu") endUnit();
    if (!CODES.has(tag)) return;
    if (BREAK_TYPE.test(code.type) || BREAK_CODE.test(code.text)) gap = "break";
    else if (tag === "ph" && !INSIDE_WORD.test(code.text)) gap ??= "object";
  };
  const decoding = host.startDecoding(name, encoding);
  for await (const bytes of host.streamBytes(input)) {
    parser.write(decoding.write(bytes, false));
    yield* ready.splice(0);
  }
  parser.write(decoding.write(new Uint8Array(), true));
  hasEnded = true;
  parser.close();
  yield* ready;
}

export async function openTmx(
  input: Input,
  options: Partial<Languages> & { encoding?: string },
): Promise<OpenCorpus> {
  const units = unitsOf(input, options.encoding);
  const first: Unit[] = [];
  for (let next; first.length < FIRST_UNITS && !(next = await units.next()).done;) first.push(next.value);
  if (first.length === 0) throw new UserError(`${nameOf(input)} holds no translation unit.`);
  const tagsOfUnits = first.map(({ segments }) => segments.map(({ lang }) => tagOf(lang)).filter(Boolean));
  const tags = [...new Set(tagsOfUnits.flat())];
  /** An odd unit here and there says nothing about the file's languages. */
  const isUsual = (holds: (tags: string[]) => boolean): boolean =>
    tagsOfUnits.filter(holds).length > first.length / 10;
  const variantsOf = (tag: string, among: string[]): number =>
    new Set(among.filter((other) => withoutRegion(other) === withoutRegion(tag))).size;
  // `fr-FR` is called `fr`, unless the user spells it out or the units have `fr-CA` beside it.
  const nameFor = (tag: string): string =>
    [options.sourceLang, options.targetLang].find((given) => given && tagOf(given) === tag) ??
    (isUsual((own) => variantsOf(tag, own) > 1) ? tag : withoutRegion(tag));
  const usual = tags.filter((tag) => isUsual((own) => variantsOf(tag, own) > 0));
  const languages = chooseLanguages(options, [...new Set(usual.map(nameFor))].map(printable));

  // In a file of `en` and `en-US`, neither stands in for the other.
  const areAlike = languagesFit(languages.sourceLang, languages.targetLang);
  const fits = (lang: string, wanted: string): boolean =>
    !areAlike && (withoutRegion(lang) === tagOf(wanted) || languagesFit(lang, wanted));

  function toRow({ line, segments, problem }: Unit): Row {
    if (problem) return { line, problem };
    const sides = [languages.sourceLang, languages.targetLang].map((wanted) => {
      const exact = segments.filter(({ lang }) => tagOf(lang) === tagOf(wanted));
      const found = exact.length > 0 ? exact : segments.filter(({ lang }) => fits(lang, wanted));
      return found.length === 1
        ? found[0]
        : `${found.length > 0 ? "more than one" : "no"} segment in ${wanted}`;
    });
    const [source, target] = sides;
    if (typeof source === "string") return { line, problem: source };
    return typeof target === "string"
      ? { line, problem: target }
      : { line, source: source.text, target: target.text };
  }
  async function* rows(): AsyncGenerator<Row> {
    yield* first.map(toRow);
    for await (const unit of units) yield toRow(unit);
  }
  return { ...languages, layout: `TMX with ${printable(tags.slice(0, 20).join(", "))}`, rows: rows() };
}
