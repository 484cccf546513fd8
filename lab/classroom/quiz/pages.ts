// What is printed: the students' sheets, the key, and the assistants' pages for an oral. None has a script.
import { sum } from "d3-array";
import MarkdownIt from "markdown-it";
import { keyOf, letterOf, type Quiz, type QuizSheet, type SetQuestion } from "../records/quiz";
import type { Kind } from "../questions/question";
import { type Content, Markup, markup } from "../reports/markup";

const MINUTES_A_QUESTION = 3;

/** A question quotes code and translations, so nothing in it is a formula, a link or HTML. */
const markdown = new MarkdownIt().disable(["image", "link", "autolink", "reference"]);
export const blockMarkup = (text: string): Markup => new Markup(markdown.render(text));
export const lineMarkup = (text: string): Markup => new Markup(markdown.renderInline(text));

/** The numbers and the arrow are text, so that they outlive a photocopier and an LMS's filter. */
export function numberedLines({ code, line }: SetQuestion): Markup[] {
  return code.split("\n").map((text, i) => {
    const isMarked = i + 1 === line;
    const numbered = `${isMarked ? ">" : " "}${String(i + 1).padStart(2)}  ${text.replaceAll("\t", "  ")}`;
    return isMarked ? markup`<strong>${numbered}</strong>` : markup`${numbered}`;
  });
}

const STYLE = `@page { margin: 12mm; }
body { font: 10pt/1.35 system-ui, sans-serif; color: #000; background: #fff; max-width: 186mm; margin: 0 auto; }
@media screen { body { padding: 8mm; } .page + .page { margin-top: 20mm; } }
.page + .page { break-before: page; }
table { width: 100%; border-collapse: collapse; table-layout: fixed; }
th, td { padding: 0.7em 0; text-align: left; vertical-align: top; overflow-wrap: anywhere; }
tr { break-inside: avoid; }
tbody td { border-top: 1px solid #999; }
thead th { padding-top: 0; font-size: 1.25em; border-bottom: 2px solid; }
.about { float: right; font-size: 0.75em; font-weight: normal; }
h2 { font-size: 1.05em; margin: 0 0 0.3em; }
h2 small { font-weight: normal; }
p, ol, ul { margin: 0.35em 0; }
code, pre, .code { font-family: ui-monospace, "DejaVu Sans Mono", Consolas, monospace; font-size: 0.86em; font-variant-ligatures: none; }
code, pre { white-space: pre-wrap; }
pre code { font-size: 1em; }
.code { margin: 0.4em 0 0.6em; padding: 0.4em; border: 1px solid #bbb; font-size: 0.78em; line-height: 1.3; }
.code div { white-space: pre-wrap; padding-left: 11ch; text-indent: -11ch; }
.options { display: flex; flex-wrap: wrap; gap: 0.25em 2em; margin-top: 0.5em; }
.options b { display: inline-block; width: 1.4em; margin-right: 0.4em; text-align: center; border: 1px solid; border-radius: 0.3em; }
.blank { margin-top: 1.2em; }
.blank::after { content: ""; display: inline-block; width: 60%; border-bottom: 1px solid; }
.key td { padding: 0.25em 0.5em 0.25em 0; }
.key { break-inside: avoid; margin-top: 1.5em; font-size: 0.9em; }
.oral .listen { padding-left: 1em; border-left: 1px dashed; }
.oral .show { padding-right: 1em; }`;

function page(title: string, body: Content): string {
  return markup`<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${title}</title>
<style>${new Markup(STYLE)}</style>
</head>
<body>
${body}
</body>
</html>
`.source;
}

export const nameOn = ({ student, name }: QuizSheet): string =>
  student.startsWith(name) ? student : `${name} (${student})`;

/** A table's head is printed again on each of its pages. */
function head(title: string, sheet: QuizSheet, columns: number): Markup {
  return markup`<thead><tr><th colspan="${columns}"><span class="about">${title}, sheet ${sheet.id}</span>${nameOn(sheet)}</th></tr></thead>`;
}

export function questionMarkup(question: SetQuestion, place: number): Markup {
  const options = question.options.map(
    (option, i) => markup`<span><b>${letterOf(i)}</b>${lineMarkup(option)}</span>`,
  );
  return markup`<h2>${place + 1}. ${question.title} <small>(${question.isOwn ? "from your answer" : "from the course's answer"})</small></h2>
<div class="code">${numberedLines(question).map((line) => markup`<div>${line}</div>`)}</div>
${blockMarkup(question.prompt)}${options.length > 0 && markup`<div class="options">${options}</div>`}`;
}

export function sheetsPage(title: string, sheets: QuizSheet[]): string {
  const pages = sheets.map((sheet) => {
    const { questions } = sheet;
    const rows = questions.map(
      (question, i) =>
        markup`<tr><td>${questionMarkup(question, i)}${question.options.length === 0 && markup`<p class="blank">Answer: </p>`}</td></tr>\n`,
    );
    return markup`<table class="page">${head(title, sheet, 1)}<tbody>
<tr><td>Questions: ${questions.length}. You have ${MINUTES_A_QUESTION * questions.length} minutes. Where there are options, circle the one right letter. Comments have been taken out of the code.</td></tr>
${rows}</tbody></table>\n`;
  });
  return page(`Quiz: ${title}`, pages);
}

/** The key as a marker needs it. */
export function keyText(question: SetQuestion): string {
  const isMending = question.kind === "bug" && question.options.length === 0;
  return `${keyOf(question)}${isMending ? " (or a line that does the same)" : ""}`;
}

export function keyPage({ title, sheets }: Quiz): string {
  const tables = sheets.map((sheet) => {
    const rows = sheet.questions.map(
      (question, i) =>
        markup`<tr><td>${i + 1}. ${question.exercise}</td><td><b>${keyText(question)}</b></td><td>${blockMarkup(question.reason)}</td></tr>\n`,
    );
    return markup`<table class="key"><col style="width: 22%"><col style="width: 26%"><col>${head("Key", sheet, 3)}<tbody>${rows}</tbody></table>\n`;
  });
  return page(`Key: ${title}`, markup`<h1>Key, not for students</h1><p>${title}</p>${tables}`);
}

/** What to ask once the student has answered, and what shows that they follow the code. */
const FOLLOW_UPS: Partial<Record<Kind, [ask: string, listenFor: string]>> = {
  bug: [
    "How would you mend it, and why does the slip give that symptom?",
    "They get from the symptom to the line, and say what that line is for.",
  ],
  predict: [
    "Take me through it, step by step.",
    "They name each axis or step, and what the result is used for.",
  ],
  expose: [
    "What does an input need for the change to matter?",
    "They name that property, and test each input for it.",
  ],
  symptom: [
    "Why does that change do this to a translation?",
    "They tie the line to what the model sees or chooses, and rule out another option.",
  ],
};

/** The size of type, in points, at which the left halves should fit on one page. */
function sizeToFit({ questions }: QuizSheet): number {
  const heightAt = (size: number): number => {
    const lines = (text: string, width: number): number =>
      sum(text.split("\n"), ({ length }) => Math.ceil((length + 6) / (width / size)));
    return (
      size *
      sum(
        questions,
        ({ code, prompt, options }) =>
          5 + lines(code, 680) + 1.2 * lines([prompt, ...options].join("\n"), 640),
      )
    );
  };
  return [10, 9.5, 9, 8.5, 8, 7.5].find((size) => heightAt(size) < 680) ?? 7;
}

export function oralPage(title: string, sheets: QuizSheet[]): string {
  const pages = sheets.map((sheet) => {
    const rows = sheet.questions.map((question, i) => {
      const [ask, listenFor] = FOLLOW_UPS[question.kind] ?? [];
      return markup`<tr><td class="show">${questionMarkup(question, i)}</td><td class="listen">
<p><b>Ask</b> the question on the left. Then: "${ask}"</p><p><b>Key:</b> ${keyText(question)}</p>
<p><b>Listen for:</b> ${listenFor}</p>${blockMarkup(question.reason)}<p>☐ right &nbsp; ☐ wrong</p></td></tr>\n`;
    });
    return markup`<table class="page oral" style="font-size: ${sizeToFit(sheet)}pt"><col style="width: 68%"><col>${head(title, sheet, 2)}<tbody>
<tr><td class="show">The student sees this side.</td><td class="listen">For the assistant. Fold this side back.</td></tr>
${rows}</tbody></table>\n`;
  });
  return page(`Oral, with its key: ${title}`, pages);
}
