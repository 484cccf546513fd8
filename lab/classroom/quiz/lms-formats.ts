// A bank of questions as Moodle XML, and as QTI 1.2 in the form that Canvas exports. An exercise is a group.
import { strToU8, zipSync } from "fflate";
import { sha256 } from "../../shared/hash";
import { keyOf, letterOf, type SetQuestion } from "../records/quiz";
import { type Content, type Markup, markup } from "../reports/markup";
import { blockMarkup, lineMarkup, numberedLines } from "./pages";

/** By lesson, and then by exercise. */
export type Bank = Map<string, Map<string, SetQuestion[]>>;

/** XML 1.0 has no way to write most control characters. */
const xml = (root: Markup): string =>
  `<?xml version="1.0" encoding="UTF-8"?>\n${root.source.replace(/(?![\t\n\r])\p{Cc}|[\ufffe\uffff]/gu, "\ufffd")}\n`;

function textOf(question: SetQuestion): string {
  const lines = numberedLines(question).map((line) => markup`${line}\n`);
  return markup`<pre>${lines}</pre>${blockMarkup(question.prompt)}`.source;
}

const nameOf = ({ exercise, kind }: SetQuestion, place: number): string =>
  `${exercise} ${place + 1} (${kind})`;

/** An LMS compares a typed answer letter by letter, so the key comes with and without its spaces, quotes and brackets. */
export function spellingsOf(key: string): string[] {
  const spaced = [key, key.replace(/(".*?")|\s+/g, "$1")];
  const quoted = spaced.flatMap((it) => [it, it.replace(/"(.*?)"/g, "'$1'"), it.replace(/"(.*?)"/g, "$1")]);
  const all = quoted.flatMap((it) => [
    it,
    it.replace(/^\[(.*)\]$/, "($1)"),
    it.replace(/^\[([^[]*)\]$/, "$1"),
  ]);
  return [...new Set(all)].filter((it) => it.trim() !== "");
}

function moodleQuestion(question: SetQuestion, place: number): Markup {
  const { options, key } = question;
  const choices = options.map(
    (option) =>
      markup`<answer fraction="${option === key ? 100 : 0}" format="html"><text>${lineMarkup(option).source}</text></answer>\n`,
  );
  // In a short answer, Moodle takes * for any text.
  const typed = spellingsOf(key).map(
    (it) =>
      markup`<answer fraction="100" format="plain_text"><text>${it.replaceAll("*", "\\*")}</text></answer>\n`,
  );
  const answers =
    options.length > 0
      ? markup`<single>true</single><shuffleanswers>false</shuffleanswers><answernumbering>ABCD</answernumbering>\n${choices}`
      : markup`<usecase>1</usecase>\n${typed}`;
  return markup`<question type="${options.length > 0 ? "multichoice" : "shortanswer"}">
<name><text>${nameOf(question, place)}</text></name>
<questiontext format="html"><text>${textOf(question)}</text></questiontext>
<generalfeedback format="html"><text>${blockMarkup(question.reason).source}</text></generalfeedback>
<defaultgrade>1</defaultgrade>
${answers}</question>\n`;
}

export function moodleXml(bank: Bank): string {
  const categories = [...bank].flatMap(([lesson, groups]) =>
    [...groups].map(
      ([exercise, variants]) =>
        markup`<question type="category"><category><text>$course$/top/mtlab/${lesson}/${exercise}</text></category></question>
${variants.map(moodleQuestion)}`,
    ),
  );
  return xml(markup`<quiz>\n${categories}</quiz>`);
}

/** Canvas replaces what it has imported under the same identifier, so other questions get other ones. */
const identOf = (content: unknown): string => `mtlab_${sha256(JSON.stringify(content), 24)}`;
const html = (source: string): Markup =>
  markup`<material><mattext texttype="text/html">${source}</mattext></material>`;
const metadata = (fields: Record<string, Content>): Markup =>
  markup`<qtimetadata>${Object.entries(fields).map(
    ([label, entry]) =>
      markup`<qtimetadatafield><fieldlabel>${label}</fieldlabel><fieldentry>${entry}</fieldentry></qtimetadatafield>`,
  )}</qtimetadata>`;

function qtiItem(question: SetQuestion, place: number): Markup {
  const isChoice = question.options.length > 0;
  const labelOf = (letter: string): string => `${identOf(question)}_${letter}`;
  const labels = question.options.map(
    (option, i) =>
      markup`<response_label ident="${labelOf(letterOf(i))}">${html(lineMarkup(option).source)}</response_label>\n`,
  );
  const response = isChoice
    ? markup`<response_lid ident="response1" rcardinality="Single"><render_choice>\n${labels}</render_choice></response_lid>`
    : markup`<response_str ident="response1" rcardinality="Single"><render_fib><response_label ident="answer1" rshuffle="No"/></render_fib></response_str>`;
  const right = isChoice ? [labelOf(keyOf(question))] : spellingsOf(question.key);
  return markup`<item ident="${identOf(question)}" title="${nameOf(question, place)}">
<itemmetadata>${metadata({ question_type: isChoice ? "multiple_choice_question" : "short_answer_question", points_possible: 1 })}</itemmetadata>
<presentation>${html(textOf(question))}\n${response}</presentation>
<resprocessing><outcomes><decvar maxvalue="100" minvalue="0" varname="SCORE" vartype="Decimal"/></outcomes>
<respcondition continue="Yes"><conditionvar><other/></conditionvar><displayfeedback feedbacktype="Response" linkrefid="general_fb"/></respcondition>
<respcondition continue="No"><conditionvar>${right.map((it) => markup`<varequal respident="response1">${it}</varequal>`)}</conditionvar><setvar action="Set" varname="SCORE">100</setvar></respcondition>
</resprocessing>
<itemfeedback ident="general_fb"><flow_mat>${html(blockMarkup(question.reason).source)}</flow_mat></itemfeedback>
</item>\n`;
}

function qtiAssessment(ident: string, title: string, groups: SetQuestion[][]): string {
  const sections = groups.map(
    (variants) => markup`<section ident="${identOf(variants)}" title="${variants[0].title}">
<selection_ordering><selection><selection_number>1</selection_number><selection_extension><points_per_item>1</points_per_item></selection_extension></selection></selection_ordering>
${variants.map(qtiItem)}</section>\n`,
  );
  return xml(markup`<questestinterop xmlns="http://www.imsglobal.org/xsd/ims_qtiasiv1p2">
<assessment ident="${ident}" title="${title}">${metadata({ cc_maxattempts: 1 })}
<section ident="root_section">\n${sections}</section></assessment></questestinterop>`);
}

/** A quiz for each lesson. */
export function canvasZip(title: string, bank: Bank): Uint8Array {
  const files: Record<string, Uint8Array> = {};
  const resources = [...bank].map(([lesson, groups]) => {
    const ident = identOf([...groups]);
    const file = `${ident}/${ident}.xml`;
    files[file] = strToU8(qtiAssessment(ident, `${title}: ${lesson}`, [...groups.values()]));
    return markup`<resource identifier="${ident}" type="imsqti_xmlv1p2"><file href="${file}"/></resource>\n`;
  });
  const manifest = markup`<manifest identifier="${identOf(Object.keys(files))}" xmlns="http://www.imsglobal.org/xsd/imsccv1p1/imscp_v1p1">
<metadata><schema>IMS Content</schema><schemaversion>1.1.3</schemaversion></metadata>
<organizations/><resources>\n${resources}</resources></manifest>`;
  return zipSync({ "imsmanifest.xml": strToU8(xml(manifest)), ...files }, { mtime: "2000-01-01" });
}
