// A class's answers as a marker meets them: by question, with equal answers in one pile, in an order that tells no name.
import { group } from "d3-array";
import path from "node:path";
import type { Catalog } from "../../classroom/course/catalog";
import { answerIdOf } from "../../classroom/marks/answer-id";
import { guideTo } from "../../classroom/marks/guide";
import { type GradedSubmission, recordIn } from "../../classroom/records/record";
import { GRADES_FILE, readEarlierTable } from "../../classroom/reports/grades-table";
import { markdownMarkup } from "../../classroom/reports/markdown";
import { markup, withCode } from "../../classroom/reports/markup";
import { sha256 } from "../../shared/hash";
import { host } from "../../shared/host";
import { foldText } from "../../shared/text";

export interface Pile {
  key: string;
  /** Their names never leave the server. */
  members: { student: string; answerId: string }[];
  html(): string;
  /** What the answer earns while it has no mark. A written one then waits. */
  measured?: number;
}

export interface Question {
  id: string;
  lesson: string;
  isWritten: boolean;
  outOf: number;
  guide(): string;
  piles: Pile[];
}

type Entry = Omit<Pile, "members"> & Pick<Question, "id" | "lesson" | "outOf">;

function entriesOf({ manual, tests }: GradedSubmission): Entry[] {
  const written = manual
    .filter(({ answer }) => answer.trim() !== "")
    .map(({ id, lesson, maxScore, answer }) => ({
      id,
      lesson,
      outOf: maxScore,
      key: sha256(foldText(answer), 12),
      html: () => markup`<div class="prose">${markdownMarkup(answer)}</div>`.source,
    }));
  const failed = tests
    .filter(({ code, status }) => code && status !== "passed")
    .map(({ id, lesson, maxScore, score, code, ...test }) => {
      // A message may name the notebook's file, and that its owner.
      const message = test.message.replace(/^.*\.ipynb\b/, "The notebook");
      return {
        id,
        lesson,
        outOf: maxScore,
        measured: score,
        key: sha256(`${code?.replace(/\s+/g, " ")} ${score} ${message}`, 12),
        html: () =>
          markup`<div class="sides"><pre>${code}</pre><p class="diagnosis">${withCode(message)}</p></div>`
            .source,
      };
    });
  return [...written, ...failed];
}

function guideHtml(catalog: Catalog, id: string): string {
  const { prompt = "", answer, scheme = "" } = guideTo(catalog, id) ?? {};
  const marking =
    answer &&
    markup`<details open><summary>Sample answer and mark scheme</summary>${markdownMarkup(answer)}${markdownMarkup(scheme)}</details>`;
  return markup`${markdownMarkup(prompt)}${marking}`.source;
}

/** The work that counted in the last run. */
export function recordsIn(out: string): GradedSubmission[] {
  const rows = [...readEarlierTable(path.join(out, GRADES_FILE)).values()];
  const counted = new Set(rows.map((row) => row.submission ?? row.student));
  return host
    .list(path.join(out, "students"))
    .flatMap((folder) => recordIn(path.join(out, "students", folder)) ?? [])
    .filter(({ student }) => counted.has(student.normalize().trim()));
}

/** The written questions, then the exercises that someone failed. With `part`, only that share of each one's piles. */
export function questionsOf(
  records: GradedSubmission[],
  part: { index: number; count: number },
  catalog: Catalog,
): Question[] {
  const entries = records
    .flatMap((record) =>
      entriesOf(record).map((entry) => {
        const member = { student: record.student, answerId: answerIdOf(record, entry.id, catalog) as string };
        return { ...entry, member };
      }),
    )
    .filter(({ key }) => parseInt(key, 16) % part.count === part.index - 1);
  const questions = [...group(entries, ({ id }) => id)].map(([id, some]) => ({
    id,
    lesson: some[0].lesson,
    outOf: some[0].outOf,
    isWritten: some[0].measured === undefined,
    guide: () => guideHtml(catalog, id),
    piles: [...group(some, ({ key }) => key).values()]
      .map((equal) => ({ ...equal[0], members: equal.map(({ member }) => member) }))
      .sort((a, b) => b.members.length - a.members.length || (a.key < b.key ? -1 : 1)),
  }));
  return questions.sort(
    (a, b) => Number(b.isWritten) - Number(a.isWritten) || a.lesson.localeCompare(b.lesson),
  );
}
