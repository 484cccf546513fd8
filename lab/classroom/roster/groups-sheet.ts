// A sheet of who works with whom: the instructor's own, Canvas's export of a group set, or Moodle's worksheet.
import fs from "node:fs";
import path from "node:path";
import { UserError } from "../../shared/errors";
import { findRecords, formatTable, readTable, type Table } from "../../shared/node/csv";
import { writeAtomic } from "../../shared/node/write";
import { foldText, type ReadOptions } from "../../shared/text";
import { lettersOf, type Person } from "./person";

export const GROUPS_FILE = "groups.csv";
const GROUP = /^(group|team|pair)([ _]name)?$|^(gruppe|groupe|grupo|gruppo|groep)$/;
const MEMBER = /^(student|member|partner)([ _]?(\d+|[a-e]))?$/;
const NAME = /^((full )?name|vollständiger name|nom complet|nombre completo|nome completo|volledige naam)$/;

export interface Group {
  name: string;
  members: Person[];
}

/** Undefined unless the table has a row for each member with a group's name, or a row for each group. */
function groupsIn(table: Table): Group[] | undefined {
  const named = (header: string[], pattern: RegExp): number[] =>
    [...header.keys()].filter((i) => pattern.test(header[i]));
  const peopleIn = (header: string[]): number[] =>
    [MEMBER, NAME, /^identifier$/]
      .map((pattern) => named(header, pattern))
      .find((found) => found.length > 0) ?? [];
  const found = findRecords(
    table,
    (header) => peopleIn(header).length > (named(header, GROUP).length > 0 ? 0 : 1),
  );
  if (!found) return undefined;
  const [groupColumn] = named(found.columns, GROUP);
  const people = peopleIn(found.columns);
  const groups = new Map<string, Group>();
  for (const { cells } of found.records) {
    const students = people.flatMap((i) => cells[i] || []);
    const name = groupColumn === undefined ? students.join(" + ") : cells[groupColumn];
    const canvas = cells[found.columns.indexOf("canvas_user_id")];
    const moodle = /^\D+(\d+)$/.exec(cells[found.columns.indexOf("identifier")] ?? "")?.[1];
    if (!name || students.length === 0) continue;
    if (!groups.has(foldText(name))) groups.set(foldText(name), { name, members: [] });
    const email =
      students.length === 1 ? cells.find((cell, i) => /mail/.test(found.columns[i]) && cell) : undefined;
    for (const student of students)
      groups.get(foldText(name))?.members.push({ name: student, canvas: canvas || undefined, moodle, email });
  }
  return [...groups.values()];
}

export function readGroups(file: string, options: ReadOptions = {}): Group[] {
  const groups = groupsIn(readTable(file, { encoding: options.encoding }));
  if (!groups)
    throw new UserError(
      `${file} needs a header with the columns group and student, and a row for each member.`,
    );
  const seen = new Map<string, string>();
  for (const { name, members } of groups) {
    for (const { name: student, canvas, moodle, email } of members) {
      const key = `${foldText(student)} ${canvas ?? moodle ?? email}`;
      if (seen.has(key))
        throw new UserError(`${file} has ${student} in ${seen.get(key)} and again in ${name}. Keep one.`);
      seen.set(key, name);
    }
  }
  return groups;
}

/** Whether a hand-in bears the group's name. Older Moodles give each member a copy, as `Group-Full Name`. */
export function isNamedAfter({ name, members }: Group, handIn: string): boolean {
  const names = [name, ...members.map((member) => name + member.name)];
  return lettersOf(handIn) !== "" && names.map(lettersOf).includes(lettersOf(handIn));
}

/** A gradebook's groups may be tutorials, so only those count after which a hand-in is named. */
export function groupsThatHandedIn(gradebook: Table, handIns: string[]): Group[] {
  return (groupsIn(gradebook) ?? []).filter((group) => handIns.some((name) => isNamedAfter(group, name)));
}

export function savedGroups(out: string): Group[] {
  const file = path.join(out, GROUPS_FILE);
  return fs.existsSync(file) ? readGroups(file) : [];
}

export function saveGroups(out: string, groups: Group[]): void {
  const rows = groups.flatMap(({ name, members }) =>
    members.map((one) => [name, one.name, one.email, one.canvas, one.moodle && `Participant ${one.moodle}`]),
  );
  writeAtomic(
    path.join(out, GROUPS_FILE),
    formatTable([["group", "student", "email", "canvas_user_id", "identifier"], ...rows]),
  );
}
