// A table with a row for each student: an export of Canvas, Moodle or Gradescope, or a plain list in any column order.
import { UserError } from "../../shared/errors";
import { findRecords, type Records, type Table } from "../../shared/node/csv";
import { foldText } from "../../shared/text";
import { lettersOf, type Person } from "./person";

const HEADERS = {
  name: /^((full|student|display)[ _]?)?name$|^(vollständiger name|nom complet|nombre completo|nome completo|volledige naam)$/,
  first: /^(first|given|fore)[ _]?names?$|^(vorname|prénom|nombre|nome|voornaam)$/,
  last: /^(last|family|sur)[ _]?name$|^(nachname|nom( de famille)?|apellidos?(\(s\))?|cognome|sobrenome|achternaam)$/,
  student: /^(student|étudiant|élève|estudiante|alumno)$/,
  id: /^(student[ _]?)?(id|number|no\.?)$/,
  login: /login|user ?name|^user$|github|netid|\b(sid|id|number)\b|_id$|matri|nummer|numéro/,
  notPersonal: /course|section|assignment|group|submission|phone|\(\d+\)$/,
};
/** Moodle's worksheet begins with `Participant 1234`, in any language. Some languages leave out the space. */
const PARTICIPANT = /^(?:[^\d@]+ |\p{L}[^\d@_-]{2,})(\d+)$/u;

export interface Row {
  /** An index in `table.rows`. */
  row: number;
  cells: string[];
  person: Person;
}

export interface List extends Pick<Records, "headerRow" | "columns"> {
  table: Table;
  rows: Row[];
  /** Canvas's rows about the assignments, such as their points. */
  aboutAssignments: Records["records"];
  isWorksheet: boolean;
  /** The columns that say who a row is. */
  identity: number[];
}

/** Below its header Canvas has rows about the assignments. They name nobody, so their next cells are empty. */
function isAboutAssignments(cells: string[], columns: string[]): boolean {
  if (cells.some((cell) => foldText(cell) === "points possible")) return true;
  return columns.includes("sis user id") && cells.slice(0, 5).every((cell) => !cell);
}

/** Whether every row has the same grade with two decimals, as the maximum grade of Moodle's worksheet does. */
export function isMaximum(rows: { cells: string[] }[], column: number): boolean {
  const first = rows[0].cells[column] ?? "";
  return /^\d+[.,]\d\d$/.test(first) && rows.every(({ cells }) => cells[column] === first);
}

/** Where each part of a person is, or -1. Headers may be in any language, so the cells decide where those don't. */
function findIdentity(columns: string[], rows: { cells: string[] }[]) {
  const every = [...columns.keys()].filter((i) => !HEADERS.notPersonal.test(columns[i]));
  const find = (test: (column: number) => boolean): number => every.find(test) ?? -1;
  const headed = (pattern: RegExp): number => find((i) => pattern.test(columns[i]));
  const holds = (i: number, pattern: RegExp): boolean =>
    rows.some(({ cells }) => cells[i]) && rows.every(({ cells }) => !cells[i] || pattern.test(cells[i]));

  const isWorksheet = columns.includes("identifier") || columns.some((_, i) => isMaximum(rows, i));
  // A short list's ids, such as abc123, are no participants' numbers.
  const isParticipant = (i: number): boolean =>
    holds(i, PARTICIPANT) && (columns.length > 5 || holds(i, / /));
  const moodle = find((i) => isWorksheet && (columns[i] === "identifier" || i === 0) && isParticipant(i));
  const isCanvas = columns.some((header) => /^sis (user|login) id$/.test(header));
  const canvas = headed(isCanvas ? /^id$/ : /^canvas[ _](user[ _])?id$/);
  const email = find((i) => !/login/.test(columns[i]) && holds(i, /^\S+@\S+$/));
  const first = headed(HEADERS.first);
  const last = headed(HEADERS.last);
  const named = [HEADERS.name, HEADERS.student].map(headed).filter((i) => i >= 0);
  let name =
    first >= 0 && (last >= 0 || named.length > 0) ? [first, last >= 0 ? last : named[0]] : named.slice(0, 1);
  const id =
    named.find((i) => !name.includes(i)) ??
    (isCanvas ? -1 : find((i) => i !== moodle && HEADERS.id.test(columns[i])));
  const also = every.filter(
    (i) => ![moodle, canvas, email, id].includes(i) && HEADERS.login.test(columns[i]),
  );
  const isKnown = [moodle, canvas, email, id, ...name, ...also].some((i) => i >= 0);
  if (name.length === 0) {
    const words = find(
      (i) => ![moodle, email, id, ...also].includes(i) && columns[i] !== "status" && holds(i, /\p{L}/u),
    );
    const isSplit = holds(words, /^\S+$/) && holds(words + 1, /^[^\d@]+$/) && email > words + 1;
    if (words >= 0 && words < 3) name = isSplit ? [words, words + 1] : [words];
  }
  return { name, id, email, canvas, moodle, also, isKnown };
}

/** `needsHeader` refuses a file whose first row may be a student's, and would be lost as a header. */
export function readList(table: Table, needsHeader = false): List {
  // The header is the first row that is about as full as any: a title has fewer cells.
  const filled = (cells: string[]): number => cells.filter((cell) => cell.trim()).length;
  const widest = table.rows.reduce((most, cells) => Math.max(most, filled(cells)), 0);
  const isOurs = (header: string): boolean => HEADERS.name.test(header) || HEADERS.student.test(header);
  const found = findRecords(
    table,
    (cells) => cells.some(isOurs) || filled(cells) >= Math.max(Math.min(2, widest), 0.6 * widest),
  );
  const { headerRow = 0, columns = [], records = [] } = found ?? {};
  const people = records.filter(({ cells }) => !isAboutAssignments(cells, columns));
  if (people.length === 0)
    throw new UserError(`${table.name} lists no students. Export it from Canvas or Moodle as CSV.`);
  const at = findIdentity(columns, people);
  if (needsHeader && (!at.isKnown || columns.some((header) => header.includes("@"))))
    throw new UserError(`${table.name} needs a header with one of the columns name, id, login and email.`);

  const all = people.map(({ row, cells }): Row => {
    const cell = (column: number): string | undefined => cells[column] || undefined;
    const also = at.also.flatMap((column) => cell(column) ?? []);
    const [id, email, canvas] = [at.id, at.email, at.canvas].map(cell);
    const full = at.name.flatMap((column) => cell(column) ?? []).join(" ");
    const name = full || (id ?? also[0] ?? email ?? cell(at.moodle) ?? canvas ?? cells[0]);
    const moodle = PARTICIPANT.exec(cell(at.moodle) ?? "")?.[1];
    return { row, cells, person: { name, id, email, canvas, moodle, also } };
  });
  const rows = all.filter(({ person }) => lettersOf(person.name ?? "") !== "");
  if (rows.length === 0) throw new UserError(`${table.name} has rows, but none of them names a student.`);
  return {
    ...{ table, headerRow, columns, rows },
    aboutAssignments: records.filter(({ cells }) => isAboutAssignments(cells, columns)),
    isWorksheet: at.moodle >= 0,
    identity: [at.name, at.id, at.email, at.canvas, at.moodle, at.also].flat(),
  };
}
