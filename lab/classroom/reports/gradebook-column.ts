// Which column of a gradebook gets the totals. It is chosen only when that is certain, and otherwise the instructor is asked.
import { UserError } from "../../shared/errors";
import { parseNumber } from "../../shared/node/csv";
import { foldText } from "../../shared/text";
import type { Course } from "../course/course-file";
import { isMaximum, type List } from "../roster/list";
import { lettersOf } from "../roster/person";

/** The header of a column that we add. */
export const OUR_COLUMN = "mtlab";
const NUMBER = /^\d+([.,]\d+)?$/;
/** Canvas's `Homework (1234)`, and the `Assignment: Homework (Real)` of Moodle's export. */
const ASSIGNMENT = /^(.*)\(\d+\)$|^[^:]+:(.+)\(.+\)$/;
const GRADE = /^(grade|mark|score|points|note|bewertung|calificación|nota|valutazione|cijfer)$/;
const MAXIMUM = /\bm[aá]xim|\bmax\b|bestwertung/;

/** Moodle writes a dash where there is no grade. */
export const isEmpty = (cell = ""): boolean => /^-?$/.test(foldText(cell));
/** Canvas writes N/A for a student to whom the work was not assigned. */
export const isExcusal = (cell = ""): boolean => /^(ex|excused|n\/a)$/.test(foldText(cell));

export interface Choice {
  /** A header or a part of one, from `--gradebook-column`. */
  asked?: string;
  /** The header of the column that was last filled. */
  remembered?: string;
  course: Pick<Course, "title" | "assignment" | "assignments">;
}

const titleOf = (header: string): string =>
  lettersOf(ASSIGNMENT.exec(header)?.slice(1).find(Boolean) ?? header);

/** The columns that hold some assignment's grades, by the surest sign that any column shows. */
function gradeColumns({ columns, rows, identity }: List): number[] {
  const signs = [
    (i: number) => ASSIGNMENT.test(columns[i]),
    (i: number) => GRADE.test(columns[i]),
    (i: number) =>
      isMaximum(rows, i + 1) && rows.every(({ cells }) => isEmpty(cells[i]) || NUMBER.test(cells[i])),
  ];
  const others = [...columns.keys()].filter((i) => !identity.includes(i));
  return signs.map((sign) => others.filter(sign)).find((found) => found.length > 0) ?? [];
}

/** The one column that was filled last time, or else that bears the name of the assignment. */
export function namedColumn({ columns }: List, { remembered, course }: Choice): number | undefined {
  const signs = [
    (header: string) => header === foldText(remembered ?? "\n") && header !== "",
    (header: string) => titleOf(header) === lettersOf(course.assignment ?? course.title) && header !== "",
  ];
  const found = signs.map((sign) => [...columns.keys()].filter((i) => sign(columns[i])));
  return found.find((some) => some.length === 1)?.[0];
}

function refusal({ table, headerRow, columns }: List, fault: string, choices: number[]): UserError {
  const lines = choices.map((column) => table.rows[headerRow][column]);
  if (!columns.includes(OUR_COLUMN)) lines.push(`${OUR_COLUMN} (adds a column of that name)`);
  return new UserError(`${table.name} ${fault}. Give --gradebook-column one of:\n  ${lines.join("\n  ")}`);
}

/** The columns that a header, or a part of one, fits best. */
export function columnsLike(list: List, asked: string): number[] {
  const { columns } = list;
  const every = [...columns.keys()];
  const hasPart = (i: number): boolean => columns[i].includes(foldText(asked));
  const tries = [
    every.filter((i) => columns[i] === foldText(asked)),
    every.filter((i) => titleOf(columns[i]) === lettersOf(asked)),
    gradeColumns(list).filter(hasPart),
    every.filter(hasPart),
  ];
  return tries.find((some) => some.length > 0) ?? [];
}

function askedColumn(list: List, asked: string): number {
  const { columns } = list;
  const found = columnsLike(list, asked);
  if (found.length === 1) return found[0];
  if (found.length === 0 && foldText(asked) === OUR_COLUMN) return columns.length;
  throw refusal(
    list,
    `has ${found.length || "no"} columns like "${asked}"`,
    found.length > 0 ? found : [...columns.keys()],
  );
}

/** It is `columns.length` for a column that must be added. */
export function chooseColumn(list: List, choice: Choice): number {
  const { columns, rows, isWorksheet } = list;
  const { assignment, assignments } = choice.course;
  if (choice.asked !== undefined) return askedColumn(list, choice.asked);
  const named = namedColumn(list, choice);
  if (named !== undefined) return named;
  const isAnothers = (i: number): boolean =>
    assignments.some(({ name }) => name !== assignment && lettersOf(columns[i]).includes(lettersOf(name)));
  const ours = [...columns.keys()].filter(
    (i) => columns[i].includes(OUR_COLUMN) && (columns[i] === OUR_COLUMN || !isAnothers(i)),
  );
  const candidates = ours.length > 0 ? ours : gradeColumns(list);
  // A plain list can take another column.
  if (candidates.length === 0) return columns.length;
  if (candidates.length > 1) throw refusal(list, "has several assignments", candidates);
  const [only] = candidates;
  if (ours.length > 0) return only;
  if (!rows.every(({ cells }) => isEmpty(cells[only]) || isExcusal(cells[only])))
    throw refusal(list, "holds grades already, which yours would replace", candidates);
  if (!isWorksheet && ASSIGNMENT.test(columns[only]) && (assignment !== undefined || isAnothers(only)))
    throw refusal(list, `has no column called "${assignment ?? OUR_COLUMN}"`, candidates);
  return only;
}

/** Canvas's row of possible points. */
export function pointsRow({ aboutAssignments }: List): List["aboutAssignments"][number] | undefined {
  return aboutAssignments.find(({ cells }) =>
    cells.some((cell) => NUMBER.test(cell) || /^points possible$/i.test(cell)),
  );
}

/** The maximum grade of Moodle's worksheet, or of a list with such a column. Empty in other files. */
function statedMaximum({ columns, rows, isWorksheet }: List, column: number): string {
  const own = columns[column] ?? OUR_COLUMN;
  if (own === OUR_COLUMN || ASSIGNMENT.test(own)) return "";
  const named = columns.findIndex((header) => MAXIMUM.test(header));
  if (named >= 0) return rows.find(({ cells }) => cells[named])?.cells[named] ?? "";
  return isWorksheet && isMaximum(rows, column + 1) ? rows[0].cells[column + 1] : "";
}

/** What the column's assignment is out of, if the gradebook says. */
export function pointsPossible(list: List, column: number): number | undefined {
  const { table, headerRow } = list;
  const stated = pointsRow(list)?.cells[column] ?? statedMaximum(list, column);
  if (/read only/i.test(stated))
    throw new UserError(
      `Canvas computes "${table.rows[headerRow][column]}" itself. Give --gradebook-column an assignment.`,
    );
  return parseNumber(stated, `${table.name}, the points possible`) || undefined;
}
