// What the grader measured of one version of a student's work. Marks and lateness are applied to it afterwards.
import fs from "node:fs";
import path from "node:path";
import { z } from "zod";
import { readFormat, readIfSound } from "../../shared/formats";
import { sha256 } from "../../shared/hash";
import { formatJson } from "../../shared/json";
import { MAX_FILE_BYTES } from "../../shared/node/bytes";
import { writeAtomic } from "../../shared/node/write";

export const RESULT_VERSION = 2;

const testSchema = z.object({
  /** The `grade_id` of the exercise's answer cell, or the name of an end-to-end target. */
  id: z.string(),
  title: z.string(),
  /** Such as `04-attention`. */
  lesson: z.string(),
  score: z.number(),
  maxScore: z.number(),
  /** Without partial credit, only `passed` earns points. `missing` is an answer that is absent or still the stub. */
  status: z.enum(["passed", "failed", "missing", "error", "timeout"]),
  /** For the student. It never holds hidden inputs or expected values, but it may quote the student's text. */
  message: z.string(),
  /** The known mistake that the answer matches, as a stable name that a class report can count. */
  mistake: z.string().optional(),
  /** Hashes of what the answer did, and of the line at fault. Failures that share one are counted together. */
  symptoms: z.array(z.string()).optional(),
  /** A target's measured perplexity or BLEU. */
  value: z.number().optional(),
  /** The student's answer and its helpers as they were typed, for markers. */
  code: z.string().optional(),
});

const writtenSchema = z.object({
  /** The `grade_id` of the answer's cell. */
  id: z.string(),
  lesson: z.string(),
  maxScore: z.number(),
  /** The student's Markdown. Empty if the question was left alone. */
  answer: z.string(),
  /** The instructor's mark, once there is one. */
  score: z.number().optional(),
  comment: z.string().optional(),
});

const modelSchema = z.object({
  status: z.enum(["scored", "missing", "error"]),
  score: z.number(),
  maxScore: z.number(),
  message: z.string(),
  /** On the hidden sentences, decoded by the reference code. */
  bleu: z.number().optional(),
  parameters: z.number().optional(),
});

export const lmsSchema = z.object({
  system: z.enum(["canvas", "moodle"]),
  /** Canvas's user id or anonymous id, or Moodle's participant id. */
  id: z.string(),
  /** The name as the download spells it. An anonymous download has none. */
  name: z.string().optional(),
});

export const measuredSchema = z.object({
  tests: z.array(testSchema),
  manual: z.array(writtenSchema),
  /** Absent when the course grades no trained model. */
  model: modelSchema.optional(),
  /** Why nothing could be graded, such as an unsafe zip. Every test is then `missing`. */
  refused: z.string().optional(),
  /** The lessons that were left out because the notebooks say that their release supplied them. */
  leftOut: z.array(z.number()).optional(),
  /** The lessons that were unlocked already when this version came, and so earn it nothing. */
  unlocked: z.array(z.number()).optional(),
  /** The guards that were in force while the student's code ran. */
  protections: z.array(z.string()),
  /** A hash of the course, the seed and the kit, and the id of the version. While it holds, so does this record. */
  fingerprint: z.string(),
});

/** record.json: the version that counts, as it was last handed back. At version 1 it was all that a folder kept. */
const resultSchema = measuredSchema.extend({
  version: z.literal([1, RESULT_VERSION]),
  /** The student's id, or a group's name. It is the user's text, so `studentFolder` makes a file name of it. */
  student: z.string(),
  /** The sums over `tests`. */
  score: z.number(),
  maxScore: z.number(),
  /** What the student should know, such as a copied cell or a notebook that can't be read. */
  notes: z.array(z.string()),
  /** The file or folder that was handed in, by name. */
  source: z.string(),
  lms: lmsSchema.optional(),
  /** True if the download marks the submission as late. */
  late: z.boolean(),
  /** ISO 8601. */
  submittedAt: z.string().optional(),
  /** Of version 1: the hand-in's path, its partners, and the name that replaced this one. */
  origin: z.string().optional(),
  partners: z.array(z.string()).optional(),
  renamedTo: z.string().optional(),
});

export type Measured = z.infer<typeof measuredSchema>;
export type TestResult = z.infer<typeof testSchema>;
export type WrittenAnswer = z.infer<typeof writtenSchema>;
export type ModelResult = z.infer<typeof modelSchema>;
export type LmsIdentity = z.infer<typeof lmsSchema>;
export type GradedSubmission = z.infer<typeof resultSchema>;

const RECORD = {
  version: RESULT_VERSION,
  schema: resultSchema,
  maxBytes: MAX_FILE_BYTES,
  cure: "Delete it and grade again",
};
const RESERVED_ON_WINDOWS = /^(con|prn|aux|nul|com\d|lpt\d)(\.|$)/i;

/** A file name for a student, on any system. A name that had to be changed gets a hash, so it stays unique. */
export function studentFolder(student: string): string {
  const safe = [...student.replace(/[^\p{L}\p{M}\p{N} _.()-]|^[. -]|[. ]$/gu, "_")].slice(0, 50).join("");
  if (safe === student && safe !== "" && !RESERVED_ON_WINDOWS.test(safe)) return safe;
  return `${safe.replaceAll(".", "_")}-${sha256(student, 8)}`;
}

export const studentPath = (out: string, student: string, ...parts: string[]): string =>
  path.join(out, "students", studentFolder(student), ...parts);

export function writeRecord(out: string, record: GradedSubmission): void {
  writeAtomic(studentPath(out, record.student, "record.json"), formatJson(record));
}

/** The record in one folder of `students/`, if it has one. */
export function recordIn(folder: string): GradedSubmission | undefined {
  const file = path.join(folder, "record.json");
  return fs.existsSync(file) ? readFormat(file, RECORD) : undefined;
}

/** What a student or group was last handed back, unless that record is lost or damaged. */
export function lastRecord(out: string, student: string): GradedSubmission | undefined {
  return readIfSound(studentPath(out, student, "record.json"), RECORD);
}

/** Whether nothing at all was answered. */
export function isBlank({ tests, manual, model }: Measured): boolean {
  return (
    [...tests, ...(model ? [model] : [])].every(({ status }) => status === "missing") &&
    manual.every(({ answer }) => answer.trim() === "")
  );
}
