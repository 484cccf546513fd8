// Graded records to hand back, without running a grader.
import { loadCourseFile } from "../../../lab/classroom/course/course-file";
import { addDeliveries } from "../../../lab/classroom/ledger/add-deliveries";
import { namesIn, readHandIn, readLedger, writeHandIn } from "../../../lab/classroom/ledger/ledger";
import { writeSettings } from "../../../lab/classroom/records/grades-folder";
import { measuredSchema } from "../../../lab/classroom/records/record";
import { digest } from "../../../lab/classroom/records/setup-hash";
import { handBack } from "../../../lab/classroom/reports/hand-back";
import { decodeTable } from "../../../lab/shared/node/csv";

export const COURSE = loadCourseFile();
export const withLate = (late) => ({ ...COURSE, late: { ...COURSE.late, ...late } });

export function result(id, maxScore, status = "passed", more = {}) {
  const score = status === "passed" ? maxScore : 0;
  return { id, title: `The ${id}`, lesson: "04-attention", score, maxScore, status, message: "", ...more };
}

/** 6 of 10 for the exercises, and a written answer worth 2: 12 in all. */
export function record(student, more = {}) {
  const tests = more.tests ?? [
    result("masks", 6),
    result("attention", 4, "failed", { message: "The scores are not scaled.", mistake: "unscaled" }),
  ];
  return {
    version: 1,
    student,
    score: tests.reduce((sum, test) => sum + test.score, 0),
    maxScore: tests.reduce((sum, test) => sum + test.maxScore, 0),
    tests,
    manual: [written("Large scores saturate the softmax: √d undoes that.")],
    notes: [],
    source: `${student}.zip`,
    late: false,
    protections: [],
    fingerprint: "0",
    ...more,
  };
}

export const written = (answer, id = "why") => ({ id, lesson: "04-attention", maxScore: 2, answer });
export const model = (bleu) => ({
  status: "scored",
  score: 4,
  maxScore: 10,
  message: "",
  bleu,
  parameters: 1e6,
});

/** What a run would collect of one such record. Its time, if it has one, is git's. */
export function handInOf({
  student: name,
  source,
  origin,
  lms,
  late,
  submittedAt: time,
  partners,
  notes,
  ...rest
}) {
  const work = digest([rest.tests, rest.manual, rest.model]);
  const timeFrom = time && "git";
  const delivery = { files: `${work} ${time}`, work, time, timeFrom, isFlaggedLate: late, partners, notes };
  const records = { [work]: measuredSchema.parse(rest) };
  return { version: 1, name, source, origin, lms, deliveries: [delivery], records };
}

/** Adds the records to the ledger in `out`, as grading does, and hands back. Gives the grades. */
export async function handBackRecords(out, records, course = COURSE, options = {}, courseFile = null) {
  const hashes = { seed: "", course: "", kit: "" };
  writeSettings(out, { courseFile, assignment: course.assignment, seedFrom: "", hashes });
  const handIns = records.map(handInOf);
  for (const [i, name] of namesIn(readLedger(out), handIns).entries())
    writeHandIn(out, addDeliveries(readHandIn(out, name), { ...handIns[i], name }));
  return (await handBack(out, readLedger(out), course, options)).grades;
}

/** A CSV file's rows as objects. */
export function objectsOf(bytes) {
  const [header, ...rows] = decodeTable(bytes, "table").rows;
  return rows.map((cells) => Object.fromEntries(header.map((name, i) => [name, cells[i]])));
}
