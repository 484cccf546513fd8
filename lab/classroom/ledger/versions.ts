// How late each version of a student's work is, and which one counts. docs/lateness.md has these rules with examples.
import { group, greatest, least } from "d3-array";
import type { Course } from "../course/course-file";
import { daysLate, hasLatePolicy } from "../course/lateness";
import { DAYS_LATE } from "../records/final-grade";
import { isBlank, type Measured } from "../records/record";
import type { Delivery, HandIn } from "./ledger";

export interface Terms {
  course: Course;
  /** The deadline of an extension. */
  extension?: string;
  /** The days that the instructor has entered for a delivery. */
  daysGiven?(delivery: Delivery): number | undefined;
}

export interface Version {
  handIn: HandIn;
  delivery: Delivery;
  record: Measured;
  time?: string;
  timeFrom?: string;
  /** When the same work first came. */
  first?: Pick<Version, "time" | "timeFrom">;
  /** Whether this delivery came by the deadline. */
  isOnTime: boolean;
  /** Those of the first delivery of the same work. Where the time is not known, the fewest that there can be. */
  days: number;
  isKnown: boolean;
  /** Of several deliveries of the same work, only those with the most trusted times are used. */
  trust: number;
}

/** Where the time of a commit comes from if its own can't be true. */
export const ABSENT = "absent from a run";

const TRUST = { none: 0, git: 1, Canvas: 2, Gradescope: 2, Moodle: 2, instructor: 3, daysGiven: 4 };

function dated(handIn: HandIn, delivery: Delivery, { course, extension }: Terms): Version {
  const due = extension ?? course.late.due;
  const { absentAt, isFlaggedLate } = delivery;
  let { time, timeFrom }: Pick<Version, "time" | "timeFrom"> = delivery;
  // A student can set a commit's time, but can't put work into a run that is over.
  if (timeFrom === "git" && time && absentAt && absentAt > time && daysLate(absentAt, due, course) > 0) {
    time = absentAt;
    timeFrom = ABSENT;
  }
  const days = time && due ? daysLate(time, due, course) : Number(Boolean(isFlaggedLate) && !extension);
  const isKnown = due ? time !== undefined : !isFlaggedLate;
  const trust = due ? TRUST[delivery.timeFrom ?? "none"] : 0;
  const record = handIn.records[delivery.work];
  return { handIn, delivery, record, time, timeFrom, isOnTime: days === 0, days, isKnown, trust };
}

/** By time. A delivery without one stays behind the one that was seen before it. */
function inOrder(handIns: HandIn[], terms: Terms): Version[] {
  const places = handIns.flatMap((handIn) => {
    let place = "";
    return handIn.deliveries.map((delivery, i) => {
      const version = dated(handIn, delivery, terms);
      // The run before the next delivery saw this one. If that was in time, so was this.
      const seenAt = handIn.deliveries[i + 1]?.absentAt;
      const due = terms.extension ?? terms.course.late.due;
      version.isKnown ||=
        seenAt !== undefined && version.isOnTime && daysLate(seenAt, due, terms.course) === 0;
      place = version.time ?? place;
      return { version, place };
    });
  });
  return places.sort((a, b) => Number(a.place > b.place) - Number(a.place < b.place)).map((it) => it.version);
}

/** The instructor's number is final for its own work, and what came before that is no later. */
function applyDaysGiven(versions: Version[], { daysGiven }: Terms): void {
  for (const [i, { delivery }] of versions.entries()) {
    const days = daysGiven?.(delivery);
    if (days === undefined) continue;
    for (const version of versions.slice(0, i + 1)) {
      const isOwn = version.delivery.work === delivery.work;
      if (isOwn || !version.isKnown || days < version.days)
        Object.assign(version, { days, isOnTime: days === 0, isKnown: true });
      if (isOwn) Object.assign(version, { trust: TRUST.daysGiven, timeFrom: DAYS_LATE });
    }
  }
}

/** A lesson that has been unlocked keeps the results that it had in the version before. */
function withEarnedPoints(record: Measured, before: Measured): Measured {
  const closed = [...(record.unlocked ?? []), ...(record.leftOut ?? [])];
  const withKept = <T extends { id: string; lesson: string }>(own: T[], earlier: T[]): T[] =>
    [
      ...own,
      ...earlier.filter(
        ({ id, lesson }) => closed.includes(parseInt(lesson)) && !own.some((it) => it.id === id),
      ),
    ].sort((a, b) => parseInt(a.lesson) - parseInt(b.lesson));
  if (closed.length === 0) return record;
  const tests = withKept(record.tests, before.tests);
  const leftOut = record.leftOut?.filter((lesson) => !tests.some((test) => parseInt(test.lesson) === lesson));
  return {
    ...record,
    tests,
    manual: withKept(record.manual, before.manual),
    model: record.model ?? before.model,
    leftOut: leftOut?.length ? leftOut : undefined,
  };
}

/** The versions that may count, the oldest first. A blank one is among them only if there is no other. */
export function versionsOf(handIns: HandIn[], terms: Terms): Version[] {
  const all = inOrder(handIns, terms);
  applyDaysGiven(all, terms);
  for (const [i, version] of all.entries()) {
    const before = all[i - 1];
    if (!version.isKnown && before?.handIn === version.handIn && before.days > version.days)
      Object.assign(version, { days: before.days, isOnTime: false });
  }
  const answered = all.filter(({ record }) => !isBlank(record));
  if (answered.length === 0) return [{ ...all[all.length - 1], isOnTime: true, days: 0, isKnown: true }];
  const byWork = group(answered, ({ delivery }) => delivery.work);
  const twinsOf = ({ delivery }: Version): Version[] => byWork.get(delivery.work) ?? [];
  const versions = answered.filter((version) =>
    twinsOf(version).every(({ trust }) => trust <= version.trust),
  );
  for (const [i, version] of versions.entries()) {
    const twins = twinsOf(version).filter(({ trust }) => trust === version.trust);
    const { days, time, timeFrom } = least(twins, (twin) => twin.days) as Version;
    version.days = days;
    version.first = { time, timeFrom };
    if (i > 0) version.record = withEarnedPoints(version.record, versions[i - 1].record);
  }
  return versions;
}

/** The last version before the deadline, unless another earns more. `pointsOf` is after the penalty. */
export function versionThatCounts(versions: Version[], pointsOf: (version: Version) => number): Version {
  const points = new Map(versions.map((version) => [version, pointsOf(version)]));
  const lead = (a: Version, b: Version): number => Number(points.get(a)) - Number(points.get(b));
  const bestOf = (some: Version[]): Version | undefined =>
    greatest(some.toReversed(), (a, b) => lead(a, b) || b.days - a.days);
  const onTime = versions.filter(({ isOnTime, delivery }) => isOnTime && !delivery.isSide);
  // Two members of a group may each hand in, and then only times can say which came last.
  const lasts = onTime.filter((one) => one === onTime.findLast(({ handIn }) => handIn === one.handIn));
  const last = lasts.every(({ time }) => time) ? lasts.at(-1) : bestOf(lasts);
  const other = bestOf(versions.filter((version) => !onTime.includes(version)));
  return last && (!other || lead(other, last) <= 0) ? last : (other as Version);
}

/** Whether the grade depends on a time that is not known. What came before a version that was on time can't matter. */
export function awaitsTime(versions: Version[], { course, extension }: Terms): boolean {
  const due = extension ?? course.late.due;
  const sure = versions.findLastIndex(({ isKnown, isOnTime }) => isKnown && isOnTime);
  const { handIn, trust } = versions[versions.length - 1];
  const isUnread =
    sure < 0 && trust === TRUST.git && Date.parse(due ?? "") < Date.parse(handIn.readBackTo ?? "");
  return hasLatePolicy(course) && (isUnread || versions.slice(sure + 1).some(({ isKnown }) => !isKnown));
}
