import { expect, test } from "vitest";
import { daysLate } from "../../../lab/classroom/course/lateness";
import { parseDuration, parseTime } from "../../../lab/classroom/ledger/time-text";
import { readTimes } from "../../../lab/classroom/ledger/times";
import { readList } from "../../../lab/classroom/roster/list";
import { decodeTable } from "../../../lab/shared/node/csv";
import { withLate } from "../reports/records";

const PARIS = "Europe/Paris";

test.each([
  ["2030-10-26T20:00+02:00", "2030-10-27T19:30+01:00", PARIS, 1],
  ["2030-10-26T20:00+02:00", "2030-10-27T20:01+01:00", PARIS, 2],
  ["2030-03-30T20:00+01:00", "2030-03-31T20:30+02:00", PARIS, 2],
  ["2030-10-26T20:00+02:00", "2030-10-27T19:30+01:00", null, 2],
  ["2030-03-01T12:00Z", "2030-03-01T12:15Z", null, 0],
  ["2030-03-01T12:00Z", "2030-03-01T12:16Z", null, 1],
  ["2030-03-01T12:00Z", "2030-03-02T12:00Z", null, 1],
  ["2030-03-01T12:00Z", "2030-03-02T12:10Z", null, 2],
])("due %s, with 15 minutes' grace, %s in %s is %d days late", (due, time, timeZone, days) =>
  expect(daysLate(time, due, { ...withLate({ graceMinutes: 15 }), timeZone })).toBe(days),
);

test.each([
  "2030-03-02T17:40:00Z",
  "2030-03-02 09:40:00 -0800",
  "2030-03-02 17:40:00 UTC",
  "2030-03-02 18:40",
  "Saturday, 2 March 2030, 6:40 PM",
  "Mar 2, 2030 at 6:40pm",
  "samedi 2 mars 2030, 18:40",
  "Samstag, 2. März 2030, 18:40",
  "02.03.2030 18:40",
  "2030年 03月 2日 18:40",
])("%s is read", (text) => expect(parseTime(text, PARIS)).toBe("2030-03-02T17:40:00.000Z"));

test.each(["02/03/2030 18:40", "2030-03-02", "2030-02-30 18:40", "2030-03-02 18:40 CST", "late"])(
  "%s is not guessed at",
  (text) => expect(parseTime(text, PARIS)).toBeUndefined(),
);

test.each(["6 days 10 hours late", "6 jours 10 heures en retard", "6 Tage 10 Stunden zu spät"])(
  "%s is 154 hours",
  (text) => expect(parseDuration(text)).toBe(154 * 3600),
);

test.each([
  ["Submitted for grading", 0],
  ["Submitted for grading - Graded", 0],
  ["Submitted for grading - 2 days 3 hours early", 0],
  ["Submitted for grading - 40 secs late", 1],
  ["Submitted for grading - 1 day late", 2],
  ["Submitted for grading - 6 days 10 hours late - Graded", 7],
  ["No submission - Assignment is overdue by: 3 days", undefined],
  ["Submitted for grading - 3 blips late", undefined],
  ["Draft (not submitted) - Assignment is overdue by: 3 days", undefined],
])("Moodle's status %j gives %s days", (status, days) => {
  const course = withLate({ due: "2030-03-01T12:00Z" });
  const sheet = `Identifier,Full name,Status,Grade\nParticipant 7,student-001,${status},`;
  const [stated] = readTimes(readList(decodeTable(Buffer.from(sheet), "sheet")), course);
  expect(stated && daysLate(stated.time, course.late.due, course)).toBe(days);
});

const timesIn = (text, course) => readTimes(readList(decodeTable(Buffer.from(text), "sheet")), course);

test.each([null, PARIS])(
  "with the zone %s, a draft counts from its last change, in any language",
  (timeZone) => {
    const course = { ...withLate({ due: "2030-03-01T12:00+01:00" }), timeZone };
    const sheet = `ID,Vollständiger Name,Status,Bewertung,Bestwertung,Zuletzt geändert (Abgabe)
Teilnehmer/in7,a,Entwurf - Das Abgabeende ist vorbei seit 20 Tage 3 Stunden,,"19,00","27. Februar 2030, 17:00"`;
    expect(timesIn(sheet, course)).toMatchObject([
      { person: { moodle: "7", id: undefined }, time: "2030-02-27T16:00:00.000Z" },
    ]);
  },
);

test("another assignment's report is refused", () => {
  const course = {
    ...withLate({}),
    assignment: "text",
    assignments: [{ name: "tensors" }, { name: "text" }],
  };
  const report = (name) => `student,assignment name,submitted at\na,${name},2030-03-01T10:00Z`;
  expect(() => timesIn(report("Lab 1: Tensors"), course)).toThrow("has the times of Lab 1: Tensors");
  expect(["Lab 2: Text", "Homework"].map((name) => timesIn(report(name), course).length)).toEqual([1, 1]);
});
