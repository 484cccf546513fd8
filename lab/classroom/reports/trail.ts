// changes.csv: whose grade each run moved, from what to what, and why. Rows are only ever added to it.
import { group } from "d3-array";
import fs from "node:fs";
import path from "node:path";
import { MAX_FILE_BYTES } from "../../shared/node/bytes";
import { type Cell, findRecords, formatTable, readTable, rewriteTable } from "../../shared/node/csv";
import { writeAtomic } from "../../shared/node/write";
import { foldText } from "../../shared/text";
import { ADJUSTMENT, DAYS_LATE, type FinalGrade, MODEL, rounded } from "../records/final-grade";
import { setupOf } from "../records/setup-hash";
import type { EarlierTable } from "./grades-table";

const TRAIL_FILE = "changes.csv";
const MOST_SHOWN = 30;
/** The table of an earlier release names no version. */
const UPGRADE = "corrected by this release of mtlab, which goes by each version of the work and its time";

type Earlier = Record<string, string>;
export type Move = [student: string, from: number | undefined, to: number | undefined, why: string];

export const numberIn = (cell = ""): number | undefined =>
  /\d/.test(cell) ? rounded(Number(cell.replace(",", "."))) : undefined;

/** Why what the grader measures may differ. */
function regradeCause({ fingerprint = "", submission, version }: Earlier, grade: FinalGrade): string {
  if (submission && submission !== grade.submission)
    return `now graded on the submission of ${grade.submission}`;
  if (version === undefined) return UPGRADE;
  const place = grade.versions.findLastIndex((it) => it.version === version);
  const counted = grade.versions.findIndex(({ counts }) => counts);
  const isNewSetup = setupOf(fingerprint) !== setupOf(grade.fingerprint);
  const isOther = grade.versions[counted].version !== version && (place >= 0 || !isNewSetup);
  const causes = [
    isOther && (place > counted ? "an earlier version counts" : "a new submission"),
    isNewSetup && "a change of the course file, the seed or mtlab",
  ];
  return causes.filter(Boolean).join(" and ") || "graded again";
}

function whyMoved(earlier: Earlier, grade: FinalGrade): string {
  const causeOf = (item: string, otherwise: string): string => {
    if (Object.hasOwn(grade.marked, item))
      return grade.marked[item] ? `marked by ${grade.marked[item]}` : "marked in marks.csv";
    if (!earlier.marked?.split(" ").includes(item)) return otherwise;
    return regrade === "graded again" ? "its mark was removed" : `${regrade}, so its mark no longer counts`;
  };
  const regrade = regradeCause(earlier, grade);
  const figures: [column: string, now: number | undefined, cause: string][] = [
    ...[...grade.tests, ...grade.manual].map(({ id, score }): (typeof figures)[0] => [
      id,
      score,
      causeOf(id, regrade),
    ]),
    [MODEL, grade.model?.score, causeOf(MODEL, regrade)],
    [ADJUSTMENT, grade.adjustment, causeOf(ADJUSTMENT, regrade)],
    [
      "days_late",
      grade.daysLate,
      causeOf(DAYS_LATE, regrade === "graded again" ? "another deadline or time of hand-in" : regrade),
    ],
    ["slip_days", grade.slipDays, "lateness"],
    ["late_penalty", grade.penalty, "lateness"],
    ["max_total", grade.maxTotal, regrade],
  ];
  const moved = figures.filter(
    ([column, now]) => (numberIn(earlier[foldText(column)]) ?? 0) !== rounded(now ?? 0),
  );
  const described = ([column, now]: (typeof figures)[0]): string =>
    `${column} ${numberIn(earlier[foldText(column)]) ?? "–"} → ${now ?? "–"}`;
  return [...group(moved, ([, , cause]) => cause)]
    .map(([cause, some]) => `${some.map(described).join(", ")} (${cause})`)
    .join("; ");
}

export function movesOf(earlier: EarlierTable, grades: FinalGrade[]): Move[] {
  const current = new Set(grades.map(({ student }) => foldText(student)));
  const moves = grades.map((grade): Move => {
    const row = earlier.get(foldText(grade.student));
    return [
      grade.student,
      numberIn(row?.total),
      grade.total,
      row ? whyMoved(row, grade) : `first graded, from ${grade.source}`,
    ];
  });
  const gone = [...earlier].filter(([name]) => !current.has(name));
  return [
    ...moves.filter(([, , , why]) => why !== ""),
    ...gone.map(([, row]): Move => [
      row.student,
      numberIn(row.total),
      undefined,
      "no longer graded under this name",
    ]),
  ];
}

/** Adds the moves to the trail in `out`, and gives the lines to say. */
export function keepTrail(out: string, moves: Move[]): string[] {
  if (moves.length === 0) return ["No grade moved."];
  const file = path.join(out, TRAIL_FILE);
  const header = ["when", "student", "from", "to", "why"];
  const table = fs.existsSync(file) ? readTable(file, { maxBytes: MAX_FILE_BYTES }) : undefined;
  // A run that was killed after this point has listed its moves already.
  const asText = ([, from, to, why]: Cell[]): string =>
    JSON.stringify([numberIn(String(from)), numberIn(String(to)), why]);
  const listed = table && findRecords(table, (cells) => cells[0] === header[0])?.records;
  const last = new Map(listed?.map(({ cells }) => [cells[1], asText(cells.slice(1))]));
  const when = new Date().toISOString().replace(/\.\d+/, "");
  const added = moves.filter((move) => last.get(move[0]) !== asText(move)).map((move) => [when, ...move]);
  writeAtomic(file, table ? rewriteTable(table, [...table.rows, ...added]) : formatTable([header, ...added]));
  return [
    `Grades that moved: ${moves.length}. They are listed in ${file}${moves.length > MOST_SHOWN ? `, and the first ${MOST_SHOWN} here` : ""}.`,
    ...moves
      .slice(0, MOST_SHOWN)
      .map(([student, from, to, why]) => `  ${student}: ${from ?? "–"} → ${to ?? "–"}: ${why}`),
  ];
}
