// Whose work each hand-in is, and who shares its grade. The instructor's sheet of groups comes first, then what
// Gradescope says, then what hand-ins say themselves.
import fs from "node:fs";
import path from "node:path";
import { group } from "d3-array";
import type { Course } from "../course/course-file";
import { sumOf } from "../records/final-grade";
import { isBlank } from "../records/record";
import { type Group, isNamedAfter } from "../roster/groups-sheet";
import { type Claim, forget, isWaiting, matchClaims, matchPeople, studentOf } from "../roster/match";
import { byName, labelOf, type Person, someNames } from "../roster/person";
import { isListed, type Roster, type Student } from "../roster/roster";
import { hasSameAnswers } from "./add-deliveries";
import { type HandIn, senderOf } from "./ledger";
import { versionsOf, versionThatCounts } from "./versions";

/** Those who get one grade, and all that they handed in. Most teams have one member and one hand-in. */
export interface Team {
  members: Student[];
  handIns: HandIn[];
}

export interface Teams {
  teams: Team[];
  /** What marks and sheets call a hand-in: its student's id, or its own name if it is a group's. */
  names: Map<HandIn, string>;
  /** The hand-ins whose names wait for a match. */
  waiting: HandIn[];
  warnings: string[];
}

const authorOf = (handIn: HandIn): Person => handIn.authors?.[0] ?? senderOf(handIn);
const isThere = ({ origin }: HandIn): boolean =>
  origin !== undefined && (fs.existsSync(origin) || /\.zip[\\/]/i.test(origin));

/** A new name may be a renamed folder, or a classmate with a copy. Only the instructor can say which. */
function doubtAbout(handIn: HandIn, gone: HandIn[]): string | undefined {
  const folderOf = ({ origin = "" }: HandIn): string => path.dirname(origin);
  const records = Object.values(handIn.records).filter((record) => !isBlank(record));
  const twin = gone.find(
    (other) =>
      other !== handIn &&
      folderOf(other) === folderOf(handIn) &&
      Object.values(other.records).some((earlier) => records.some((now) => hasSameAnswers(earlier, now))),
  );
  return twin && !handIn.lms && isThere(handIn)
    ? `has the same work as ${twin.name}, which is gone`
    : undefined;
}

/** Matches the senders of the hand-ins, and the members of the groups. It can be run again once the roster knows more. */
export function matchHandIns(roster: Roster, handIns: HandIn[], groups: Group[], assignment?: string): void {
  const members = groups.flatMap((it) => it.members);
  const labels = new Set(members.map((member) => labelOf(member, assignment)));
  const isGroups = (handIn: HandIn): boolean => groups.some((it) => isNamedAfter(it, senderOf(handIn).name));
  for (const sender of handIns.filter(isGroups).map(senderOf))
    if (!labels.has(labelOf(sender, assignment))) forget(roster, sender, assignment);

  const own = handIns.filter((handIn) => !isGroups(handIn));
  const gone = own.filter((handIn) => !isThere(handIn));
  const claims = own.flatMap((handIn): Claim[] => [
    {
      person: authorOf(handIn),
      before: handIn.lms && senderOf(handIn),
      newId: handIn.name,
      doubt: doubtAbout(handIn, gone),
      isPresent: isThere(handIn),
    },
    ...(handIn.authors?.slice(1) ?? []).map((person) => ({ person })),
  ]);
  matchClaims(roster, claims, assignment);
  const listed = members.map((person) => ({ person, isPresent: true }));
  matchClaims(roster, listed, assignment);
  for (const student of own.flatMap((handIn) => studentOf(roster, authorOf(handIn), assignment) ?? []))
    roster.handedIn.set(student, (roster.handedIn.get(student) ?? new Set()).add(assignment));
}

/** The names in the version that counts by itself, so that a later assignment's partners don't reach back. */
function partnersIn(handIns: HandIn[], course: Course): string[] {
  const versions = versionsOf(handIns, { course });
  const counted = versionThatCounts(versions, ({ record }) => sumOf(record.tests, ({ score }) => score));
  const first = versions.find(({ delivery }) => delivery.work === counted.delivery.work) ?? counted;
  return (counted.isOnTime || counted.delivery.timeFrom !== "git" ? counted : first).delivery.partners ?? [];
}

/** A name in a hand-in gives its grade only to someone who handed in nothing else, or who names it back. */
function groupsByNaming(
  named: Map<Student, Student[]>,
  hasWork: (student: Student) => boolean,
  placed: Set<Student>,
  { groupSize }: Course,
  warnings: string[],
): Student[][] {
  const agree = (a: Student, b: Student): boolean =>
    Boolean(named.get(a)?.includes(b) && named.get(b)?.includes(a));
  return [...named].flatMap(([student, all]) => {
    if (placed.has(student)) return [];
    const objectionTo = (partner: Student): string | false => {
      if (partner === student) return false;
      if (all.length > groupSize) return `the course file's groupSize is ${groupSize}`;
      if (placed.has(partner)) return "they are in another group";
      if (hasWork(partner)) return !agree(partner, student) && "their own submission does not say so";
      const isContested = [...named].some(
        ([other, its]) => other !== partner && its.includes(partner) && !agree(other, student),
      );
      return isContested && "another submission names them too";
    };
    const members = all.filter((partner) => {
      const why = objectionTo(partner);
      if (why)
        warnings.push(`${student.id} names ${partner.id} as a partner, who does not get that grade: ${why}.`);
      return !why;
    });
    members.forEach((member) => placed.add(member));
    if (members.length > 1)
      warnings.push(`A group by its own word: ${someNames(members.map(({ id }) => id))}.`);
    return [members];
  });
}

export function formTeams(roster: Roster, handIns: HandIn[], groups: Group[], course: Course): Teams {
  matchHandIns(roster, handIns, groups, course.assignment);
  const studentsOf = (people: Person[]): Student[] => [
    ...new Set(people.flatMap((person) => studentOf(roster, person, course.assignment) ?? [])),
  ];
  const groupOf = (handIn: HandIn): Group | undefined =>
    groups.find((it) => isNamedAfter(it, senderOf(handIn).name));
  const byOwner = group(handIns, (handIn) => groupOf(handIn) ?? studentsOf([authorOf(handIn)]).at(0));
  const teams: Team[] = [];
  const warnings: string[] = [];
  const placed = new Set<Student>();
  function addTeam(members: Student[], named?: Group): void {
    const own = [named ?? [], members].flat().flatMap((owner) => byOwner.get(owner) ?? []);
    members.forEach((member) => placed.add(member));
    if (own.length > 0 && members.length > 0) teams.push({ members, handIns: own });
    else if (named && own.length === 0) warnings.push(`No submission is from the group ${named.name}.`);
  }
  const freeOf = (people: Person[]): Student[] =>
    studentsOf(people).filter((student) => !placed.has(student));

  for (const named of groups) addTeam(freeOf(named.members), named);
  for (const { authors = [] } of handIns) if (authors.length > 1) addTeam(freeOf(authors));
  // With no list to check against, a partner who never hands in is known only by being named.
  const mayJoin = course.groupSize > 1 && !roster.students.some(isListed);
  const alone = roster.students.filter((student) => byOwner.has(student) && !placed.has(student));
  const named = alone.map((student): [Student, Student[]] => {
    const names = partnersIn(byOwner.get(student) ?? [], course);
    const people = course.groupSize > 1 ? names.map((name) => ({ name })) : [];
    const partners = matchPeople(roster, people, undefined, mayJoin).filter(
      (partner) => partner !== undefined,
    );
    if (course.groupSize === 1 && names.length > 0)
      warnings.push(
        `${student.id} names partners, who get no grade for it: the course file's groupSize is 1.`,
      );
    return [student, [...new Set([student, ...partners])]];
  });
  // A repository for the whole term is there for every assignment, even one that a partner has handed in.
  const hasWork = (student: Student): boolean =>
    (byOwner.get(student) ?? []).some(({ records }) => !Object.values(records).every(isBlank));
  named.sort(([a], [b]) => Number(hasWork(b)) - Number(hasWork(a)) || (a.id < b.id ? -1 : 1));
  for (const members of groupsByNaming(new Map(named), hasWork, new Set(placed), course, warnings))
    addTeam(members);

  const names = new Map(
    [...byOwner].flatMap(([owner, own]) =>
      own.map((it) => [it, owner && "id" in owner ? owner.id : it.name] as const),
    ),
  );
  const waiting = (byOwner.get(undefined) ?? []).filter((it) =>
    isWaiting(roster, authorOf(it), course.assignment),
  );
  teams.sort((a, b) => byName(a.members[0].id, b.members[0].id));
  return { teams, names, waiting, warnings };
}
