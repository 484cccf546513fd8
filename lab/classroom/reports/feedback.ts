// feedback.html: what one student earned, and what each mistake was. It needs no script and no network.
import { DateTime } from "luxon";
import { htmlPage } from "../../plot/page";
import { titleOf } from "../course/assignments";
import type { Catalog } from "../course/catalog";
import { catalogOf, type Course } from "../course/course-file";
import { type FinalGrade, sumOf } from "../records/final-grade";
import type { TestResult, WrittenAnswer } from "../records/record";
import { lateness } from "./gradescope-results";
import { markdownMarkup, promptMarkup } from "./markdown";
import { type Content, type Markup, markup, STYLE, table, withCode } from "./markup";

const STATUS: Record<TestResult["status"], string> = {
  passed: "passed",
  failed: "wrong result",
  missing: "not answered",
  error: "stopped with an error",
  timeout: "ran out of time",
};

interface Scored {
  score?: number;
  maxScore: number;
}

const outOf = (parts: Scored[]): string =>
  `${sumOf(parts, (part) => part.score)} / ${sumOf(parts, (part) => part.maxScore)}`;

function item(title: string, status: string, { score, maxScore }: Scored, body: Content): Markup {
  const kind = score === undefined ? "" : score >= maxScore ? "full" : score > 0 ? "partial" : "short";
  return markup`<section class="item ${kind}"><header><span>${title} <span class="quiet">· ${status}</span></span>
<span>${score ?? "–"} / ${maxScore}</span></header>${body}</section>\n`;
}

const paragraph = (text?: string): Content => Boolean(text) && markup`<p>${withCode(text ?? "")}</p>`;

function writtenItem(written: WrittenAnswer, catalog: Catalog): Markup {
  const { id, answer, score, comment } = written;
  const prompt = catalog.question(id)?.prompt;
  const status = !answer.trim() ? STATUS.missing : score === undefined ? "not marked yet" : "marked";
  const quoted =
    answer.trim() !== "" && markup`<blockquote class="prose">${markdownMarkup(answer)}</blockquote>`;
  return item("Written answer", status, written, [
    prompt ? markup`<p>${promptMarkup(prompt)}</p>` : paragraph(id),
    quoted,
    paragraph(comment && `Comment: ${comment}`),
  ]);
}

function lessonSection(grade: FinalGrade, id: string, catalog: Catalog): Markup {
  const tests = grade.tests.filter((test) => test.lesson === id);
  const manual = grade.manual.filter((written) => written.lesson === id);
  const lesson = catalog.lesson(id);
  const heading = lesson ? `${lesson.number}. ${lesson.title}` : id;
  return markup`<h2>${heading} <span class="quiet">${outOf([...tests, ...manual])}</span></h2>
${tests.map((test) => item(test.title, STATUS[test.status], test, paragraph(test.message)))}${manual.map((written) => writtenItem(written, catalog))}`;
}

function summary({
  tests,
  manual,
  model,
  daysLate,
  slipDays,
  penalty,
  adjustment,
  unmarked,
}: FinalGrade): Markup {
  const rows = [
    ["Exercises", outOf(tests)],
    manual.length > 0 && [
      `Written answers${unmarked > 0 ? ` (${unmarked} not marked yet)` : ""}`,
      outOf(manual),
    ],
    model && ["Your trained model", outOf([model])],
    daysLate > 0 && [
      lateness(daysLate) + (slipDays > 0 ? ` (slip days used: ${slipDays})` : ""),
      penalty > 0 ? `−${penalty}` : "no penalty",
    ],
    adjustment !== 0 && [
      "Adjustment by your instructor",
      `${adjustment > 0 ? "+" : "−"}${Math.abs(adjustment)}`,
    ],
  ];
  return table(
    ["Part", "Points>"],
    rows.filter((row) => Array.isArray(row)),
  );
}

/** Which of several versions counts, with times on the course's clock. */
function versionsSection({ versions }: FinalGrade, { timeZone }: Course): Content {
  if (versions.length < 2) return false;
  const rows = versions.map(({ time, daysLate, counts }) => [
    time
      ? DateTime.fromISO(time, { zone: timeZone ?? "utc", locale: "en" }).toFormat("d LLLL y, HH:mm ZZZZ")
      : "not known",
    daysLate === undefined ? "" : daysLate > 0 ? lateness(daysLate) : "on time",
    counts && markup`<strong>This one counts.</strong>`,
  ]);
  return markup`<h2>Versions of your work</h2>
<p>The last version before the deadline counts, unless a later one's code earns more after its penalty.</p>
${table(["Handed in", "Lateness", ""], rows)}`;
}

export function feedbackPage(grade: FinalGrade, course: Course): string {
  const { student, model, refused, notes } = grade;
  const lessonIds = [...new Set([...grade.tests, ...grade.manual].map(({ lesson }) => lesson))].sort();
  // What could not be read has nothing to show for each item, until the instructor has marked or commented on one.
  const isItemized = !refused || grade.isAnnotated;
  const measured = model?.bleu === undefined ? "not scored" : `BLEU ${model.bleu.toFixed(1)}`;
  const body = markup`${STYLE}<h1>${student}</h1>
<p class="lead">${titleOf(course)}: <strong>${grade.total} of ${grade.maxTotal} points</strong></p>
${refused && markup`<section class="item short"><header>This submission could not be graded</header>${paragraph(refused)}</section>`}
${summary(grade)}
${notes.length > 0 && markup`<h2>About your submission</h2><ul>${notes.map((note) => markup`<li>${withCode(note)}</li>`)}</ul>`}
${isItemized && lessonIds.map((id) => lessonSection(grade, id, catalogOf(course)))}
${isItemized && model && markup`<h2>Your trained model</h2>${item("On the hidden sentences", measured, model, paragraph(model.message))}`}
${versionsSection(grade, course)}
<p class="quiet">Graded from ${grade.source}${grade.partners.length > 0 && `, together with ${grade.partners.join(", ")}`}.</p>`;
  return htmlPage({ title: `Feedback for ${student}`, body: body.source });
}
