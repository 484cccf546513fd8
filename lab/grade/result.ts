// The record of one graded submission. Everything that is handed back is made from these records.
// A record holds what was measured. Late penalties, marks and overrides are applied to it afterwards.
import { z } from "zod";
import { UserError } from "../io/errors";

export const RESULT_VERSION = 1;

const testSchema = z.object({
  /** The `grade_id` of the exercise's answer cell, or the name of an end-to-end target. */
  id: z.string(),
  title: z.string(),
  /** Such as `04-attention`. */
  lesson: z.string(),
  score: z.number(),
  maxScore: z.number(),
  /** Only `passed` earns points. `missing` is an answer that is absent or still the stub. */
  status: z.enum(["passed", "failed", "missing", "error", "timeout"]),
  /** For the student. It never holds hidden inputs or expected values, but it may quote the student's text. */
  message: z.string(),
  /** The known mistake that the answer matches, as a stable name that a class report can count. */
  mistake: z.string().optional(),
  /** A target's measured perplexity or BLEU. */
  value: z.number().optional(),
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

const lmsSchema = z.object({
  system: z.enum(["canvas", "moodle"]),
  /** Canvas's user id or anonymous id, or Moodle's participant id. */
  id: z.string(),
  /** The name as the download spells it. An anonymous download has none. */
  name: z.string().optional(),
});

const resultSchema = z.object({
  version: z.literal(RESULT_VERSION),
  /** Unique within a class. It is the user's text, so `studentFolder` makes a file name of it. */
  student: z.string(),
  /** The sums over `tests`. */
  score: z.number(),
  maxScore: z.number(),
  tests: z.array(testSchema),
  manual: z.array(writtenSchema),
  /** Absent when the course grades no trained model. */
  model: modelSchema.optional(),
  /** Why nothing could be graded, such as an unsafe zip. Every test is then `missing`. */
  refused: z.string().optional(),
  /** What the student should know, such as a copied cell or a notebook that can't be read. */
  notes: z.array(z.string()),
  /** The file or folder that was handed in, by name. */
  source: z.string(),
  lms: lmsSchema.optional(),
  /** True if the download marks the submission as late. */
  late: z.boolean(),
  /** ISO 8601: the last commit of a git checkout. */
  submittedAt: z.string().optional(),
  /** The guards that were in force while the student's code ran. */
  protections: z.array(z.string()),
  /** A hash of the submission, the course, the seed and the kit. While it holds, so does this record. */
  fingerprint: z.string(),
});

export type TestResult = z.infer<typeof testSchema>;
export type WrittenAnswer = z.infer<typeof writtenSchema>;
export type ModelResult = z.infer<typeof modelSchema>;
export type LmsIdentity = z.infer<typeof lmsSchema>;
export type GradedSubmission = z.infer<typeof resultSchema>;

/** Checks a record that was read from `file`. */
export function parseResult(json: unknown, file: string): GradedSubmission {
  const version = (json as { version?: unknown } | null)?.version;
  if (typeof version === "number" && version > RESULT_VERSION) {
    throw new UserError(`${file} was written by a newer mtlab (format ${version}). Update mtlab to read it.`);
  }
  const parsed = resultSchema.safeParse(json);
  if (parsed.success) return parsed.data;
  const [{ path, message }] = parsed.error.issues;
  throw new UserError(`${file} is damaged (${path.join(".")}: ${message}). Delete it and grade again.`);
}
