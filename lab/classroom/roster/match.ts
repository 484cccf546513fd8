// Finds the student whom a name stands for. A match is made once and stored, and a name that is in doubt waits.
import { group } from "d3-array";
import { foldText } from "../../shared/text";
import { areTwoPeople, EVIDENCE, finderOf, type Fit, labelOf, type Person, someNames } from "./person";
import { dropUnmatched, isListed, NEW, NOBODY, type Roster, type Student, studentWithId } from "./roster";

/** A person as one hand-in, or one row of a sheet, names them. */
export interface Claim {
  person: Person;
  /** The same, before a worksheet gave their address. */
  before?: Person;
  /** The id that they get if they are new. */
  newId?: string;
  /** Why they can't be taken for a new student without asking. */
  doubt?: string;
  /** Whether it was in the latest run. */
  isPresent?: boolean;
}

const NOTES = { id: "by id", name: "by name", spelling: "by a similar name", new: "joined the roster" };
const idsOf = (students: Student[]): string => someNames(students.map(({ id }) => id));

function store(roster: Roster, name: string, student: string, note: string): void {
  const match = Object.assign(roster.matches.get(foldText(name)) ?? { name }, { student, note });
  roster.matches.set(foldText(name), match);
  roster.waiting.delete(match);
}

function wait(roster: Roster, name: string, note: string): undefined {
  const match = Object.assign(roster.matches.get(foldText(name)) ?? { name, student: "" }, { note });
  roster.matches.set(foldText(name), match);
  roster.waiting.add(match);
}

/** Stores a match, and adds to the student the ids that they lacked. */
function settle(roster: Roster, name: string, person: Person, student: Student, note: string): Student {
  for (const key of ["email", "canvas"] as const)
    if (person[key] && !student[key] && roster.students.every((other) => other[key] !== person[key]))
      student[key] = person[key];
  store(roster, name, student.id, note);
  return student;
}

/** A match that rests on a name alone can't stand once a second student has that name. */
function reopenNamesakes(roster: Roster, name: string): void {
  const ids = roster.students.flatMap((other) => (foldText(other.name) === foldText(name) ? other.id : []));
  for (const [key, match] of roster.matches)
    if (ids.includes(match.student) && key.replace(/ \(moodle .*\)$/, "") === foldText(name))
      Object.assign(match, { student: "", note: `fits several students called ${name}` });
}

function enrol(roster: Roster, name: string, { person, newId }: Claim, from: string): Student {
  const wanted = newId ?? person.id ?? person.name;
  const isTaken = (id: string): boolean => roster.students.some((it) => foldText(it.id) === foldText(id));
  let id = isTaken(wanted) ? `${wanted} (${person.canvas ?? person.email ?? person.moodle ?? 2})` : wanted;
  for (let number = 3; isTaken(id); number++) id = `${wanted} (${number})`;
  const student = { id, name: person.name, also: person.also, from };
  roster.students.push(student);
  return settle(roster, name, person, student, NOTES.new);
}

/** What matches.csv says. Undefined if it says nothing yet, and null if the name is to count for nobody. */
function stored(roster: Roster, name: string, claim: Claim, from = "submission"): Student | null | undefined {
  const match = roster.matches.get(foldText(name));
  if (!match?.student) return undefined;
  const known = studentWithId(roster, match.student);
  if (known) return settle(roster, name, claim.person, known, match.note);
  if (foldText(match.student) === NOBODY) return null;
  if (foldText(match.student) === NEW) return enrol(roster, name, claim, from);
  const { people, evidence } = finderOf(roster.students)({ name: match.student });
  if (people.length === 1 && evidence !== "spelling")
    return settle(roster, name, claim.person, people[0], match.note);
  return wait(roster, name, `"${match.student}" is no id of the roster`) ?? null;
}

/** The stored match of a person, for a caller that has matched them before. */
export function studentOf(roster: Roster, person: Person, assignment?: string): Student | undefined {
  const id = roster.matches.get(foldText(labelOf(person, assignment)))?.student;
  return id ? studentWithId(roster, id) : undefined;
}

export function isWaiting(roster: Roster, person: Person, assignment?: string): boolean {
  const match = roster.matches.get(foldText(labelOf(person, assignment)));
  return match !== undefined && roster.waiting.has(match);
}

/** Takes back the match of a name that has turned out to be a group's, or that a fuller label replaces. */
export function forget(roster: Roster, person: Person, assignment?: string): void {
  if (roster.matches.delete(foldText(labelOf(person, assignment)))) dropUnmatched(roster);
}

/** A claim, and the students who fit it. `rank` is lower for surer evidence. */
type Bid = Claim & Fit<Student> & { name: string; rank: number };

/** Two claims in one download or sheet are two people, unless both surely name the same student. */
function areRivals(a: Bid, b: Bid): boolean {
  if (a.person.moodle && b.person.moodle) return a.person.moodle !== b.person.moodle;
  return areTwoPeople(a.person, b.person) || Boolean(a.evidence === "spelling" && a.isPresent && b.isPresent);
}

/**
 * Matches the people of one assignment's hand-ins or groups. Someone who fits nobody joins the roster if `mayJoin`,
 * unless the instructor has given the roster with --roster.
 */
export function matchClaims(roster: Roster, claims: Claim[], assignment?: string, mayJoin = true): void {
  let find: ((person: Person) => Fit<Student>) | undefined;
  const bids = claims.flatMap((claim): Bid | [] => {
    const name = labelOf(claim.person, assignment);
    const known = stored(roster, name, claim);
    if (known === null) return [];
    if (known) return { ...claim, name, people: [known], evidence: "id", rank: -1 };
    find ??= finderOf(roster.students);
    const fit = find(claim.person);
    const earlier = claim.before && studentOf(roster, claim.before, assignment);
    if (fit.evidence !== "id" && earlier && !areTwoPeople(earlier, claim.person))
      return { ...claim, name, people: [earlier], evidence: "id", rank: 0 };
    return { ...claim, name, ...fit, rank: EVIDENCE.indexOf(fit.evidence) };
  });
  const bidsFor = group(bids, ({ people }) => (people.length === 1 ? people[0] : undefined));
  const isOpen = mayJoin && roster.students.every(({ from }) => from !== "roster");
  const newcomers: Bid[] = [];
  for (const bid of bids.filter(({ rank }) => rank >= 0)) {
    const others = (student: Student): Bid[] =>
      (bidsFor.get(student) ?? []).filter((other) => other.name !== bid.name && bid.evidence !== "id");
    const free = bid.people.filter((it) => !others(it).some((b) => b.rank < bid.rank && areRivals(bid, b)));
    const rival = free
      .flatMap(others)
      .find((other) => bid.evidence === "spelling" || (other.rank === bid.rank && areRivals(bid, other)));
    if (free.length > 1) wait(roster, bid.name, `fits ${idsOf(free)}`);
    else if (rival) wait(roster, bid.name, `fits ${idsOf(free)}, and so does ${rival.name}`);
    else if (free.length === 1) settle(roster, bid.name, bid.person, free[0], NOTES[bid.evidence]);
    else if (!isOpen || bid.doubt) wait(roster, bid.name, bid.doubt ?? "fits nobody on the roster");
    else newcomers.push(bid);
  }
  for (const { person } of newcomers) if (person.canvas || person.email) reopenNamesakes(roster, person.name);
  for (const bid of newcomers) if (!stored(roster, bid.name, bid)) enrol(roster, bid.name, bid, "submission");
  for (const { person, before } of claims)
    if (
      before &&
      labelOf(before, assignment) !== labelOf(person, assignment) &&
      studentOf(roster, person, assignment)
    )
      forget(roster, before, assignment);
}

/** The students whom people are in the course file or a sheet. A bare id always means its own student. */
export function matchPeople(
  roster: Roster,
  people: Person[],
  assignment?: string,
  mayJoin = false,
): (Student | undefined)[] {
  const byId = people.map((it) => (labelOf(it) === it.name ? studentWithId(roster, it.name) : undefined));
  const claims = people.flatMap((person, i) => (byId[i] ? [] : { person }));
  if (claims.length > 0) matchClaims(roster, claims, assignment, mayJoin);
  return people.map((person, i) => byId[i] ?? studentOf(roster, person, assignment));
}

/** Whether two students of the roster may be one, who has handed in under a login here and a full name there. */
function mayBeOne(roster: Roster, a: Student, b: Student): boolean {
  const inBoth = [...(roster.handedIn.get(a) ?? [])].some((name) => roster.handedIn.get(b)?.has(name));
  const areNamesakes = foldText(a.name) === foldText(b.name);
  return !inBoth && !areNamesakes && !areTwoPeople(a, b) && !(isListed(a) && isListed(b));
}

function join(roster: Roster, from: Student, into: Student): void {
  roster.students = roster.students.filter((student) => student !== from);
  for (const match of roster.matches.values())
    if (match.student === from.id) settle(roster, match.name, from, into, match.note);
}

/** Matches the rows of an export or a list, and adds those who are new. Each row is one person, and no two are the same. */
export function matchList(
  roster: Roster,
  people: Person[],
  from: "roster" | "gradebook",
  assignment?: string,
): (Student | undefined)[] {
  const labels = new Map(people.map((person) => [person, labelOf(person, assignment)]));
  const known = new Map(people.map((it) => [it, stored(roster, labels.get(it) ?? "", { person: it }, from)]));
  const taken = new Set(known.values());
  const findRows = finderOf(people);
  const fits = roster.students.filter((it) => !taken.has(it)).map((it) => ({ student: it, ...findRows(it) }));
  const newcomers: Person[] = [];
  for (const [person, name] of labels) {
    if (known.get(person) !== undefined) continue;
    const all = fits
      .filter((fit) => fit.people.includes(person))
      .sort((a, b) => EVIDENCE.indexOf(a.evidence) - EVIDENCE.indexOf(b.evidence));
    const [best, ...others] = all;
    const areOne = all.every((a) => all.every((b) => a === b || mayBeOne(roster, a.student, b.student)));
    if (!best) newcomers.push(person);
    else if (best.people.length > 1) wait(roster, name, `fits ${best.student.id}, and so does another row`);
    else if (!areOne && others[0].evidence === best.evidence)
      wait(roster, name, `fits ${idsOf(all.map(({ student }) => student))}`);
    else {
      for (const other of others)
        if (areOne && other.people.length === 1) join(roster, other.student, best.student);
      settle(roster, name, person, best.student, NOTES[best.evidence]);
    }
  }
  for (const person of newcomers) if (person.canvas || person.email) reopenNamesakes(roster, person.name);
  for (const person of newcomers) {
    const name = labels.get(person) as string;
    const isShared = !person.id && people.some((it) => it !== person && it.name === person.name);
    if (!stored(roster, name, { person }))
      enrol(roster, name, { person, newId: isShared ? name : undefined }, from);
  }
  return people.map((person) => {
    const student = studentOf(roster, person, assignment);
    if (!student) return undefined;
    const names = [...(student.also ?? []), person.name, person.id ?? [], person.also ?? []].flat(2);
    student.also = [...new Set(names)].filter((name) => name !== student.name && name !== student.id);
    if (from === "roster" || !isListed(student)) student.from = from;
    return student;
  });
}
