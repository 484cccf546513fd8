// The course's roster. roster.csv has one id for each student, and matches.csv says whom each name that was met stands for.
import fs from "node:fs";
import path from "node:path";
import { UserError } from "../../shared/errors";
import { findRecords, formatTable, readTable } from "../../shared/node/csv";
import { writeAtomic } from "../../shared/node/write";
import { foldText } from "../../shared/text";
import { labelOf, type Person, withoutZeros } from "./person";

export const ROSTER_FILE = "roster.csv";
export const MATCHES_FILE = "matches.csv";
const ROSTER_COLUMNS = ["student", "name", "email", "canvas id", "also", "from"];
const MATCHES_COLUMNS = ["name", "student", "note"];
/** What the instructor can write in matches.csv in place of an id. */
export const NOBODY = "nobody";
export const NEW = "new";

/** The instructor's own columns, which are kept. */
type OwnCells = Record<string, string>;

export interface Student extends Person {
  id: string;
  /** What put them on the roster: `roster`, `gradebook` or `submission`. Empty if the instructor typed them in. */
  from: string;
  cells?: OwnCells;
}

export interface Match {
  /** A label, or a name as someone typed it. */
  name: string;
  /** An id, `NOBODY` or `NEW`. Empty while the name waits. */
  student: string;
  /** How the match was found, or why it waits. */
  note: string;
  cells?: OwnCells;
}

export interface Roster {
  students: Student[];
  /** By `foldText` of the name. */
  matches: Map<string, Match>;
  /** Of this run: the matches that it needed and that wait, and the assignments that each student has work in. */
  waiting: Set<Match>;
  handedIn: Map<Student, Set<string | undefined>>;
  /** Its files, as they would have been written when it was read. */
  asRead?: Record<string, Buffer>;
}

/** Whether a list vouches for the student, and not only a name on some work. */
export const isListed = ({ from }: Student): boolean => from !== "submission";

export function studentWithId({ students }: Roster, id: string): Student | undefined {
  return (
    students.find((student) => student.id === id) ??
    students.find((student) => foldText(student.id) === foldText(id)) ??
    students.find((student) => withoutZeros(student.id) === withoutZeros(id))
  );
}

/** Drops the students whom the instructor has matched to someone else, or whose only work is no longer theirs. */
export function dropUnmatched(roster: Roster): void {
  const matched = new Set([...roster.matches.values()].map(({ student }) => withoutZeros(student)));
  const isMoved = (student: Student): boolean =>
    [student, { ...student, id: undefined }].some((it) => roster.matches.get(foldText(labelOf(it)))?.student);
  roster.students = roster.students.filter(
    (student) => matched.has(withoutZeros(student.id)) || (isListed(student) && !isMoved(student)),
  );
}

function readRows(file: string, columns: string[], encoding?: string): OwnCells[] {
  if (!fs.existsSync(file)) return [];
  const found = findRecords(readTable(file, { encoding }), (header) =>
    columns.every((name) => header.includes(name)),
  );
  if (!found)
    throw new UserError(
      `${file} is where mtlab keeps its own sheet, with the columns ${columns.join(", ")}. ` +
        "If this is a list of yours, move it elsewhere and give it with --roster.",
    );
  return found.records.map(({ cells }) =>
    Object.fromEntries(found.columns.map((name, i) => [name, cells[i]])),
  );
}

export function readRoster(folder: string, encoding?: string): Roster {
  const roster: Roster = { students: [], matches: new Map(), waiting: new Set(), handedIn: new Map() };
  const rosterFile = path.join(folder, ROSTER_FILE);
  const ids = new Set<string>();
  for (const cells of readRows(rosterFile, ROSTER_COLUMNS, encoding)) {
    const id = cells.student || cells.name;
    if (!id) continue;
    if (ids.has(foldText(id))) throw new UserError(`${rosterFile} has the id "${id}" twice. Keep one row.`);
    ids.add(foldText(id));
    const also = cells.also.split(";").flatMap((name) => name.trim() || []);
    const { email, from } = cells;
    roster.students.push({
      id,
      name: cells.name || id,
      email,
      canvas: cells["canvas id"],
      also,
      from,
      cells,
    });
  }
  const matchesFile = path.join(folder, MATCHES_FILE);
  for (const cells of readRows(matchesFile, MATCHES_COLUMNS, encoding)) {
    const { name, student, note } = cells;
    const twin = roster.matches.get(foldText(name))?.student;
    if (twin && student && foldText(twin) !== foldText(student))
      throw new UserError(`${matchesFile} matches "${name}" to ${twin} and to ${student}. Keep one row.`);
    if (name && !twin) roster.matches.set(foldText(name), { name, student, note, cells });
  }
  roster.asRead = filesOf(roster);
  dropUnmatched(roster);
  return roster;
}

function tableOf(columns: string[], rows: OwnCells[]): Buffer {
  const header = [...new Set([...columns, ...rows.flatMap(Object.keys)])].filter(Boolean);
  return formatTable([header, ...rows.map((cells) => header.map((name) => cells[name]))]);
}

/** The names that wait come first, where the instructor will look. */
function filesOf({ students, matches }: Roster): Record<string, Buffer> {
  const people = students.map(({ id, name, email = "", canvas = "", also = [], from, cells }) => ({
    ...{ ...cells, student: id, name, email, "canvas id": canvas, also: also.join("; "), from },
  }));
  const names = [...matches.values()]
    .sort((a, b) => Number(a.student !== "") - Number(b.student !== ""))
    .map(({ cells, ...match }) => ({ ...cells, ...match }));
  return { [ROSTER_FILE]: tableOf(ROSTER_COLUMNS, people), [MATCHES_FILE]: tableOf(MATCHES_COLUMNS, names) };
}

/** Writes the files that no longer say what the roster does. */
export function saveRoster(folder: string, roster: Roster): void {
  for (const [name, bytes] of Object.entries(filesOf(roster)))
    if (!roster.asRead?.[name].equals(bytes)) writeAtomic(path.join(folder, name), bytes);
}

/** Lines that list the names that wait, and say what to do. */
export function waitingNames({ waiting }: Roster, folder: string): string[] {
  if (waiting.size === 0) return [];
  return [
    `These names wait, and what they stand for does not count yet. In ${path.join(folder, MATCHES_FILE)}, ` +
      `write beside each an id of ${ROSTER_FILE}, "${NEW}" or "${NOBODY}", and run this again:`,
    ...[...waiting].map(({ name, note }) => `  ${name}: ${note}`),
  ];
}
