// report.html: how the class did, and so what to teach again. Students' names go into tables only,
// since plotly reads tags in its labels.
import { range, tickStep } from "d3-array";
import * as plot from "../../plot";
import { WIDTH } from "../../plot/figure";
import { captureHtml, htmlPage } from "../../plot/page";
import { titleOf } from "../course/assignments";
import { catalogOf, type Course } from "../course/course-file";
import { classMaximum, type FinalGrade, rounded, sumOf } from "../records/final-grade";
import { studentFolder } from "../records/record";
import { Markup, markup, percent, STYLE, table, withCode } from "./markup";
import { type NamedScores, quizSections } from "./quiz-report";
import { exerciseFigures, leaderboard, mistakeFigures, writtenFigures } from "./statistics";

const MISTAKES_SHOWN = 15;

/** On a phone it scrolls, since its type would shrink with it. */
const figure = (draw: () => void): Markup =>
  markup`<div style="overflow-x: auto"><div style="min-width: ${WIDTH}px">${new Markup(captureHtml(draw))}</div></div>`;

function feedbackLink(student: string): Markup {
  const address = `students/${encodeURIComponent(studentFolder(student))}/feedback.html`;
  return markup`<a class="name" href="${address}">${student}</a>`;
}

/** From no points to all of them, in about twelve bands. */
function histogram(totals: number[], maximum: number): Markup {
  const top = Math.max(1, maximum, ...totals);
  const step = Math.max(1, tickStep(0, top, 12));
  const starts = range(0, top, step);
  const counts = starts.map(
    (start, i) => totals.filter((total) => total >= start && total < (starts[i + 1] ?? Infinity)).length,
  );
  const labels = starts.map((start) => `${start}–${Math.min(top, start + step)}`);
  return figure(() => plot.bars(labels, counts, { xLabel: "Total points", yLabel: "Students", height: 260 }));
}

function overview(grades: FinalGrade[]): Markup {
  const totals = grades.map(({ total }) => total).sort((a, b) => a - b);
  const middle = (totals.length - 1) / 2;
  const median = rounded((totals[Math.floor(middle)] + totals[Math.ceil(middle)]) / 2);
  const mean = rounded(sumOf(totals, (total) => total) / totals.length);
  const noun = grades.some(({ partners }) => partners.length > 0) ? "student" : "submission";
  const unmarked = sumOf(grades, (grade) => grade.unmarked);
  return markup`<p class="lead">${grades.length} ${noun}${grades.length === 1 ? "" : "s"}.
Out of ${classMaximum(grades)} points, the median is <strong>${median}</strong> and the mean ${mean}.</p>
${unmarked > 0 && markup`<p>Written answers still to mark in <code>marks.csv</code>: ${unmarked}. They earn nothing until then.</p>`}
${grades.length > 1 && histogram(totals, classMaximum(grades))}`;
}

function mistakes(grades: FinalGrade[], course: Course): Markup {
  const found = mistakeFigures(grades, catalogOf(course));
  const rows = found.slice(0, MISTAKES_SHOWN).map(({ test, students }) => {
    const example = grades.find(({ tests }) => tests.includes(test)) as FinalGrade;
    const [headline, ...details] = test.message
      .split("\n")
      .filter((it) => !test.mistake || !/^(Look at line|Line \d)/.test(it));
    const more = test.mistake
      ? markup` <span class="quiet">${test.id}: ${test.mistake}</span>`
      : markup` ${withCode(details[0] ?? "")} <span class="quiet">Not a listed mistake. This is from ${feedbackLink(example.student)}.</span>`;
    return [students, test.title, [withCode(headline), more]];
  });
  const rest = sumOf(found.slice(MISTAKES_SHOWN), ({ students }) => students);
  return markup`<h2>What to teach again: the commonest mistakes</h2>
${rows.length > 0 ? table(["Students>", "Exercise", "Mistake"], rows) : markup`<p>No answer is wrong.</p>`}
${rest > 0 && markup`<p>Wrong answers with rarer mistakes: ${rest}.</p>`}`;
}

function exercises(grades: FinalGrade[]): Markup {
  const all = exerciseFigures(grades);
  if (all.length === 0) return markup``;
  const hardest = [...all].sort((a, b) => a.passed - b.passed).slice(0, 12);
  const bars = (): void =>
    plot.bars(
      hardest.map(({ test }) => test.id),
      {
        Wrong: hardest.map(({ wrong }) => rounded(100 * wrong)),
        "Not answered": hardest.map(({ missing }) => rounded(100 * missing)),
      },
      { title: "The exercises that fewest passed", yLabel: "% of students" },
    );
  const rows = all.map(({ test, meanScore, passed, wrong, missing }) => [
    parseInt(test.lesson, 10),
    markup`${test.title} <span class="quiet">${test.id}</span>`,
    `${meanScore.toFixed(1)} / ${test.maxScore}`,
    ...[passed, wrong, missing].map(percent),
  ]);
  return markup`<h2>Scores by exercise</h2>${figure(bars)}
${table(["Lesson>", "Exercise", "Mean>", "Passed>", "Wrong>", "Not answered>"], rows)}`;
}

function written(grades: FinalGrade[]): Markup {
  const rows = writtenFigures(grades).map(({ id, lesson, maxScore, answered, marked, meanMark, ticks }) => [
    parseInt(lesson, 10),
    markup`${id}${ticks.map(([item, count]) => markup`<br><span class="quiet">${percent(count / marked)}: ${item}</span>`)}`,
    meanMark === undefined ? "–" : `${meanMark.toFixed(1)} / ${maxScore}`,
    `${marked} of ${answered}`,
    percent(1 - answered / grades.length),
  ]);
  if (rows.length === 0) return markup``;
  return markup`<h2>Written questions</h2><p>The mean and the shares of the rubric's items are over the marked answers.</p>
${table(["Lesson>", "Question", "Mean>", "Marked>", "Not answered>"], rows)}`;
}

function standings(grades: FinalGrade[]): Markup {
  const rows = leaderboard(grades).map(({ rank, student, bleu, parameters }) => [
    rank,
    markup`<span class="name">${student}</span>`,
    bleu.toFixed(1),
    parameters?.toLocaleString("en-US"),
  ]);
  if (rows.length === 0) return markup``;
  return markup`<h2>Leaderboard</h2><p>Each trained model's BLEU on the hidden sentences.</p>
${table(["Rank>", "Student", "BLEU>", "Parameters>"], rows)}`;
}

function students(grades: FinalGrade[]): Markup {
  const rows = grades.map(({ student, total, maxTotal, daysLate, refused, notes }) => [
    feedbackLink(student),
    `${total} / ${maxTotal}`,
    daysLate || "",
    withCode(refused ?? (notes.length > 1 ? `${notes[0]} (and ${notes.length - 1} more)` : (notes[0] ?? ""))),
  ]);
  return markup`<h2>Students</h2>${table(["Student", "Total>", "Days late>", "Notes"], rows)}`;
}

/** The leaderboard alone, which can be shown to the class. Undefined if no model was scored. */
export function leaderboardPage(grades: FinalGrade[], course: Course): string | undefined {
  const section = standings(grades);
  if (section.source === "") return undefined;
  return htmlPage({ title: "Leaderboard", body: markup`${STYLE}<h1>${course.title}</h1>${section}`.source });
}

export function reportPage(grades: FinalGrade[], course: Course, quizzes: NamedScores[] = []): string {
  const besideQuizzes = (): Markup[] => quizSections(grades, quizzes);
  const sections = [overview, mistakes, exercises, written, besideQuizzes, standings, students].map(
    (section) => section(grades, course),
  );
  const body = markup`${STYLE}<h1>${titleOf(course)}: class report</h1>${sections}`;
  return htmlPage({ title: "Class report", body: body.source });
}
