// A quiz's folder. quiz.json holds each sheet as it was printed, and answers.csv what the students replied.
import fs from "node:fs";
import path from "node:path";
import { z } from "zod";
import { UserError } from "../../shared/errors";
import { readFormat } from "../../shared/formats";
import { formatJson } from "../../shared/json";
import { findRecords, PLAIN_CSV, readTable, rewriteTable, type Table } from "../../shared/node/csv";
import { writeAtomic } from "../../shared/node/write";
import { foldText } from "../../shared/text";
import { KINDS, questionSchema } from "../questions/question";
import { withoutZeros } from "../roster/person";

export const QUIZ_VERSION = 1;
export const QUIZ_FILE = "quiz.json";
export const ANSWERS_FILE = "answers.csv";

const slotSchema = z.object({
  kind: z.enum(KINDS),
  lesson: z.string(),
  /** The exercises whose reference answer gave no question of this kind. A student's is tried last. */
  unlikely: z.array(z.string()).optional(),
});

const setQuestionSchema = questionSchema.extend({
  lesson: z.string(),
  /** The exercise's. */
  title: z.string(),
  /** False if it is on the reference answer. */
  isOwn: z.boolean(),
});

const sheetSchema = z.object({
  /** Their id in the roster. */
  student: z.string(),
  name: z.string(),
  /** A hash of the questions. It is printed on the sheet and on its key. */
  id: z.string(),
  /** The version of their work that it was made from. */
  work: z.string().optional(),
  questions: z.array(setQuestionSchema).min(1),
});

const quizSchema = z.object({
  version: z.literal(QUIZ_VERSION),
  title: z.string(),
  assignment: z.string().optional(),
  /** The grades folder, seen from this one. */
  grades: z.string(),
  /** What the first run was asked for. */
  choice: z.object({
    questions: z.number(),
    lessons: z.array(z.number()),
    draw: z.number(),
    isOral: z.boolean(),
  }),
  /** The mix of kinds and lessons that every sheet is to have. */
  plan: z.array(slotSchema),
  sheets: z.array(sheetSchema),
});

export type Slot = z.infer<typeof slotSchema>;
export type SetQuestion = z.infer<typeof setQuestionSchema>;
export type QuizSheet = z.infer<typeof sheetSchema>;
export type Quiz = z.infer<typeof quizSchema>;

export const isQuizFolder = (folder: string): boolean => fs.existsSync(path.join(folder, QUIZ_FILE));

export function readQuiz(folder: string): Quiz {
  return readFormat(path.join(folder, QUIZ_FILE), {
    version: QUIZ_VERSION,
    schema: quizSchema,
    maxBytes: 200e6,
    cure: "Restore it from a copy: it is the key of the sheets that were printed",
  });
}

export function writeQuiz(folder: string, quiz: Quiz): void {
  writeAtomic(path.join(folder, QUIZ_FILE), formatJson(quizSchema.parse(quiz)));
}

export const letterOf = (place: number): string => String.fromCharCode(65 + place);

/** The letter of the right option or, where there are no options, what is to be written. */
export function keyOf({ options, key }: SetQuestion): string {
  return options.length > 0 ? letterOf(options.indexOf(key)) : key;
}

export const RIGHT = "right";
export const ABSENT = "absent";

/** What a question's cell of answers.csv may hold. It is empty until the question is marked. */
export function repliesTo({ options }: SetQuestion): string[] {
  return [...options.map((_, i) => letterOf(i)), RIGHT, "wrong", ABSENT];
}

export function isRight(question: SetQuestion, reply: string): boolean {
  return reply === RIGHT || (question.options.length > 0 && reply === keyOf(question));
}

const columnOf = (place: number): string => `q${place + 1}`;

/** answers.csv, with the index in its rows of each sheet that it has. */
function openAnswers(folder: string, { plan, sheets }: Quiz, encoding?: string) {
  const file = path.join(folder, ANSWERS_FILE);
  const header = ["student", "sheet", ...plan.map((_, i) => columnOf(i))];
  const table: Table = fs.existsSync(file)
    ? readTable(file, { encoding })
    : { name: file, rows: [[...header, "marker"]], format: PLAIN_CSV };
  const found = findRecords(table, (columns) => header.every((name) => columns.includes(name)));
  if (!found) throw new UserError(`${file} needs a header with the columns ${header.join(", ")}.`);
  const rows = new Map<QuizSheet, (typeof found.records)[0]>();
  for (const record of found.records) {
    const [student, id] = header.map((name) => record.cells[found.columns.indexOf(name)]);
    const where = `${file}, row ${record.row + 1}`;
    const sheet = sheets.find(
      (it) => withoutZeros(it.student) === withoutZeros(student) && it.id === id.toUpperCase(),
    );
    if (!sheet)
      throw new UserError(
        `${where}: this quiz has no sheet "${id}" for "${student}". key.html lists the students and their sheets.`,
      );
    if (rows.has(sheet)) throw new UserError(`${where}: ${student} has two rows. Keep one.`);
    rows.set(sheet, record);
  }
  return { table, columns: found.columns, rows };
}

/** For each sheet, a reply to each of its questions, as `repliesTo` spells it, or "". */
export function readReplies(folder: string, quiz: Quiz, encoding?: string): Map<QuizSheet, string[]> {
  const { table, columns, rows } = openAnswers(folder, quiz, encoding);
  const replyTo = (sheet: QuizSheet, question: SetQuestion, place: number): string => {
    const { row = 0, cells = [] } = rows.get(sheet) ?? {};
    const cell = cells[columns.indexOf(columnOf(place))] ?? "";
    const reply = ["", ...repliesTo(question)].find((it) => foldText(it) === foldText(cell));
    if (reply !== undefined) return reply;
    throw new UserError(
      `${table.name}, row ${row + 1}, ${columnOf(place)}: "${cell.slice(0, 40)}" is none of ${repliesTo(question).join(", ")}.`,
    );
  };
  return new Map(quiz.sheets.map((sheet) => [sheet, sheet.questions.map((it, i) => replyTo(sheet, it, i))]));
}

/** Replies to one sheet's questions, by their places. */
export interface Marking {
  sheet: QuizSheet;
  replies: Map<number, string>;
  marker: string;
}

/** Gives each sheet a row in answers.csv, and enters any `marking`. All other cells stay as they are. */
export function saveReplies(folder: string, quiz: Quiz, marking?: Marking, encoding?: string): void {
  const { table, columns, rows } = openAnswers(folder, quiz, encoding);
  if (!marking && rows.size === quiz.sheets.length) return;
  const edited = table.rows.map((cells) => [...cells]);
  for (const sheet of quiz.sheets) {
    const cells: Record<string, string> = rows.has(sheet) ? {} : { student: sheet.student, sheet: sheet.id };
    if (marking?.sheet === sheet) {
      cells.marker = marking.marker;
      for (const [place, reply] of marking.replies) cells[columnOf(place)] = reply;
    }
    const row = rows.get(sheet)?.row ?? edited.length;
    edited[row] = columns.map(
      (name, i) => (Object.hasOwn(cells, name) ? cells[name] : edited[row]?.[i]) ?? "",
    );
  }
  writeAtomic(table.name, rewriteTable(table, edited));
}
