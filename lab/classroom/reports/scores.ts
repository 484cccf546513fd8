// Scores from outside the grader: a quiz that was marked in its folder, or a column of any sheet, such as an exam's.
import fs from "node:fs";
import { UserError } from "../../shared/errors";
import { parseNumber, readTable } from "../../shared/node/csv";
import { foldText } from "../../shared/text";
import type { Course, ScoreSource } from "../course/course-file";
import { ABSENT, isQuizFolder, isRight, readQuiz, readReplies, type SetQuestion } from "../records/quiz";
import { type List, readList } from "../roster/list";
import { isWaiting, matchPeople } from "../roster/match";
import type { Person } from "../roster/person";
import type { Roster } from "../roster/roster";
import { columnsLike, isEmpty, isExcusal, pointsPossible } from "./gradebook-column";

export interface Score {
  /** In percent. `missing` is an absence that someone has recorded. */
  value: number | "missing" | "excused";
  /** Of a quiz's sheet. */
  questions?: (SetQuestion & { isRight: boolean })[];
}

/** By id in the roster. Someone whose score is not known is not in it. */
export type Scores = Map<string, Score>;

type Source = Pick<ScoreSource, "name" | "from" | "column" | "outOf" | "missingIsZero">;
type Rows = { person: Person; score?: Score; isBegun?: boolean }[];

/** A sheet has a score once all of its questions are marked. */
function quizRows(folder: string, encoding?: string): Rows {
  return [...readReplies(folder, readQuiz(folder), encoding)].map(([sheet, replies]) => {
    const person = { name: sheet.student };
    if (replies.includes(ABSENT) && replies.every((reply) => reply === ABSENT || reply === ""))
      return { person, score: { value: "missing" } };
    if (replies.includes("")) return { person, isBegun: replies.some(Boolean) };
    const questions = sheet.questions.map((it, i) => ({ ...it, isRight: isRight(it, replies[i]) }));
    const value = (100 * questions.filter((it) => it.isRight).length) / questions.length;
    return { person, score: { value, questions } };
  });
}

function scoreColumn(list: List, { name, column = name }: Source): number {
  const found = columnsLike(list, column);
  if (found.length === 1) return found[0];
  const headers = list.table.rows[list.headerRow].filter((_, i) => found.length === 0 || found.includes(i));
  throw new UserError(
    `${list.table.name} has ${found.length || "no"} columns like "${column}". In the course file, give ${name} a "column", one of:\n  ${headers.join("\n  ")}`,
  );
}

function columnRows(source: Source, encoding?: string): Rows {
  const list = readList(readTable(source.from, { encoding }), true);
  const column = scoreColumn(list, source);
  const outOf = source.outOf ?? pointsPossible(list, column);
  function scoreIn(cell: string, where: string): Score | undefined {
    if (isEmpty(cell)) return undefined;
    if (isExcusal(cell)) return { value: "excused" };
    if (foldText(cell) === ABSENT) return { value: "missing" };
    const most = cell.endsWith("%") ? 100 : outOf;
    const points = parseNumber(cell.replace(/(?<=\d)\s*%$/, ""), where) as number;
    if (most === undefined)
      throw new UserError(
        `${source.from} does not say what ${source.name} is out of. In the course file, give it an "outOf".`,
      );
    if (points >= 0 && points <= most) return { value: (100 * points) / most };
    throw new UserError(
      `${where}: ${cell} is not between 0 and ${most}. Correct it, or the "outOf" of ${source.name}.`,
    );
  }
  return list.rows.map(({ person, cells, row }) => ({
    person,
    score: scoreIn(cells[column], `${source.from}, row ${row + 1}`),
  }));
}

/** Undefined while there is no such file, or nothing in it is marked. A name that is in doubt waits in the roster. */
export function readScores(
  source: Source,
  course: Course,
  roster: Roster,
  encoding?: string,
): Scores | undefined {
  const { name, from } = source;
  if (!fs.existsSync(from)) return undefined;
  if (fs.statSync(from).isDirectory() && !isQuizFolder(from))
    throw new UserError(`${from} holds no quiz. For ${name}, name the --out of mtlab quiz, or a CSV file.`);
  const rows = isQuizFolder(from) ? quizRows(from, encoding) : columnRows(source, encoding);
  if (rows.every(({ score }) => !score || score.value === "excused")) return undefined;
  const scores: Scores = new Map();
  const students = matchPeople(
    roster,
    rows.map(({ person }) => person),
    name,
  );
  for (const [i, { score }] of rows.entries()) {
    const id = students[i]?.id;
    if (id === undefined || !score) continue;
    if ((scores.get(id) ?? score).value !== score.value)
      throw new UserError(`${from} has two scores for ${id}. Keep the row that counts.`);
    scores.set(id, score);
  }
  // Nobody gets a 0 while a row that waits may be theirs, or while their sheet is half marked.
  const isOpen = rows.some(
    ({ person, score }, i) => score && !students[i] && isWaiting(roster, person, name),
  );
  if (source.missingIsZero && !isOpen)
    for (const student of roster.students)
      if (!scores.has(student.id) && !rows[students.indexOf(student)]?.isBegun)
        scores.set(student.id, { value: "missing" });
  const excused = course.excused.flatMap((it) => (it.assignment === name ? { name: it.student } : []));
  for (const student of matchPeople(roster, excused))
    if (student) scores.set(student.id, { value: "excused" });
  return scores;
}
