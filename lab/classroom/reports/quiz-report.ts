// The class report's section on quizzes: homework beside quiz, by idea and by student. It draws no conclusion.
import { group, mean } from "d3-array";
import path from "node:path";
import { UserError } from "../../shared/errors";
import type { Course } from "../course/course-file";
import type { FinalGrade } from "../records/final-grade";
import { readSettings } from "../records/grades-folder";
import type { Roster } from "../roster/roster";
import { isSamePath } from "./inputs";
import { type Markup, markup, percent, table } from "./markup";
import { readScores, type Score, type Scores } from "./scores";

export interface NamedScores {
  name: string;
  scores: Scores;
}

/** The quizzes that were made from a grades folder, and the course file's scores for its assignment. */
export function quizzesBeside(
  out: string,
  course: Course,
  roster: Roster,
  encoding?: string,
): { quizzes: NamedScores[]; warnings: string[] } {
  const made = (readSettings(out)?.quizzes ?? []).map((place) => path.join(out, place));
  const listed = course.scores.filter(
    ({ assignment, from }) => assignment === course.assignment || made.some((it) => isSamePath(it, from)),
  );
  const unlisted = made.filter((folder) => !listed.some(({ from }) => isSamePath(folder, from)));
  const warnings: string[] = [];
  const quizzes = [...listed, ...unlisted.map((from) => ({ name: path.basename(from), from }))].flatMap(
    (source) => {
      try {
        const scores = readScores(source, course, roster, encoding);
        return scores ? { name: source.name, scores } : [];
      } catch (error) {
        // No grade of this run depends on it.
        if (!(error instanceof UserError)) throw error;
        warnings.push(`The report is without ${source.name}. ${error.message}`);
        return [];
      }
    },
  );
  return { quizzes, warnings };
}

type Asked = NonNullable<Score["questions"]>;

const rightOf = (asked: Asked): string =>
  asked.length > 0 ? `${asked.filter(({ isRight }) => isRight).length} of ${asked.length}` : "–";

function byIdea(grades: FinalGrade[], scores: Scores): Markup {
  const asked = [...scores.values()].flatMap(({ questions = [] }) => questions);
  const shareRight = (some: Asked): number => mean(some, ({ isRight }) => Number(isRight)) ?? 0;
  const ideas = [...group(asked, ({ exercise }) => exercise)].sort(
    ([, a], [, b]) => shareRight(a) - shareRight(b),
  );
  const rows = ideas.map(([id, some]) => [
    parseInt(some[0].lesson, 10),
    markup`${some[0].title} <span class="quiet">${id}</span>`,
    percent(
      mean(grades, ({ tests }) => Number(tests.some((it) => it.id === id && it.status === "passed"))) ?? 0,
    ),
    percent(shareRight(some)),
    rightOf(some.filter(({ isOwn }) => isOwn)),
    rightOf(some.filter(({ isOwn }) => !isOwn)),
  ]);
  if (rows.length === 0) return markup``;
  return markup`<h3>By idea, the hardest first</h3>
${table(["Lesson>", "Exercise", "Homework passed>", "Quiz right>", "On own code>", "On the course's>"], rows)}`;
}

function byStudent(grades: FinalGrade[], scores: Scores): Markup {
  const homework = new Map(grades.map((grade) => [grade.student, grade]));
  const rows = [...new Set([...homework.keys(), ...scores.keys()])].sort().map((student) => {
    const grade = homework.get(student);
    const { value = "no score", questions = [] } = scores.get(student) ?? {};
    const missed = questions.filter(({ isRight }) => !isRight);
    return [
      markup`<span class="name">${student}</span>`,
      grade?.maxScore ? percent(grade.score / grade.maxScore) : "–",
      typeof value === "number" ? percent(value / 100) : value.replace("missing", "absent"),
      questions.length > 0 && rightOf(questions),
      missed.map(({ exercise, isOwn }) => (isOwn ? exercise : `${exercise} (the course's code)`)).join(", "),
    ];
  });
  const hasSheets = [...scores.values()].some(({ questions }) => questions);
  const headers = ["Student", "Homework code>", "Quiz>", ...(hasSheets ? ["Right>", "Missed"] : [])];
  return markup`<h3>By student</h3>${table(
    headers,
    rows.map((cells) => cells.slice(0, headers.length)),
  )}`;
}

export function quizSections(grades: FinalGrade[], quizzes: NamedScores[]): Markup[] {
  return quizzes.map(
    ({ name, scores }) => markup`<h2>Homework beside "${name}"</h2>
<p>A short quiz is a rough measure. A low score beside good homework can come from nerves, language, a hard draw or
forgetting, and says nothing of who wrote the code. Use it to choose what to teach again and whom to talk to.
Nothing here changes a grade.</p>
${byIdea(grades, scores)}${byStudent(grades, scores)}`,
  );
}
