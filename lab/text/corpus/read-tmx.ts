// A translation memory in TMX, streamed. A unit (`tu`) holds a segment (`seg`) for each language (`tuv`).
import sax from "sax";
import { UserError } from "../../shared/errors";
import { host, type Input, nameOf } from "../../shared/host";
import { printable } from "../../shared/terminal";
import { MAX_LINE_CHARACTERS } from "../../shared/text";
import { chooseLanguages, type Languages, type OpenCorpus, type Row } from "./rows";

/** These hold the formatting codes of the document that a segment came from, and no text. */
const CODES = new Set(["bpt", "ept", "it", "ph", "ut"]);
/** The languages are looked for in this many units. */
const FIRST_UNITS = 200;

interface Unit {
  line: number;
  /** The header's source language comes first. */
  segments: { lang: string; text: string }[];
}

const tagOf = (lang: string): string => lang.toLowerCase().replaceAll("_", "-");
const withoutRegion = (lang: string): string => tagOf(lang).split("-")[0];

async function* unitsOf(input: Input, encoding?: string): AsyncGenerator<Unit> {
  const name = nameOf(input);
  const parser = sax.parser(true);
  const ready: Unit[] = [];
  const open: string[] = [];
  let unit: Unit = { line: 0, segments: [] };
  let sourceLang = "";
  parser.onerror = ({ message }) => {
    const cause = printable(message.split("\n")[0]);
    throw new UserError(`${name}, line ${parser.line + 1}: this is not whole, well-formed XML (${cause}).`);
  };
  parser.onopentag = ({ name: tag, attributes }) => {
    open.push(tag);
    if (tag === "header") sourceLang = tagOf(String(attributes.srclang));
    if (tag === "tu") unit = { line: parser.line + 1, segments: [] };
    if (tag === "tuv")
      unit.segments.push({ lang: String(attributes["xml:lang"] ?? attributes.lang), text: "" });
  };
  parser.ontext = parser.oncdata = (text) => {
    const segment = unit.segments.at(-1);
    if (!segment || !open.includes("seg") || open.some((tag) => CODES.has(tag))) return;
    if (segment.text.length < MAX_LINE_CHARACTERS) segment.text += text;
  };
  parser.onclosetag = () => {
    if (open.pop() !== "tu") return;
    const rank = ({ lang }: Unit["segments"][0]): number => (tagOf(lang) === sourceLang ? 0 : 1);
    ready.push({ line: unit.line, segments: unit.segments.toSorted((a, b) => rank(a) - rank(b)) });
  };
  const decoding = host.startDecoding(name, encoding);
  for await (const bytes of host.streamBytes(input)) {
    parser.write(decoding.write(bytes, false));
    yield* ready.splice(0);
  }
  parser.write(decoding.write(new Uint8Array(), true)).close();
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
  const tags = [...new Set(first.flatMap(({ segments }) => segments.map(({ lang }) => tagOf(lang))))];
  // `fr-FR` is called `fr`, unless the user spells it out or the file has `fr-CA` too.
  const nameFor = (tag: string): string =>
    [options.sourceLang, options.targetLang].find((given) => given && tagOf(given) === tag) ??
    (tags.filter((other) => withoutRegion(other) === withoutRegion(tag)).length > 1
      ? tag
      : withoutRegion(tag));
  const languages = chooseLanguages(options, tags.map(nameFor).map(printable));

  function toRow({ line, segments }: Unit): Row {
    const sides = [languages.sourceLang, languages.targetLang].map((wanted) => {
      const exact = segments.filter(({ lang }) => tagOf(lang) === tagOf(wanted));
      const found =
        exact.length > 0 ? exact : segments.filter(({ lang }) => withoutRegion(lang) === tagOf(wanted));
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
