// Where records are kept: OUT/students/NAME/record.json. Each is written whole, as soon as it is known.
import { createHash } from "node:crypto";
import fs from "node:fs";
import path from "node:path";
import { UserError } from "../io/errors";
import { readText } from "../io/text";
import { writeAtomic } from "../io/write";
import { parseResult, type GradedSubmission } from "./result";

const RESERVED_ON_WINDOWS = /^(con|prn|aux|nul|com\d|lpt\d)(\.|$)/i;

/** A file name for a student, on any system. A name that had to be changed gets a hash, so it stays unique. */
export function studentFolder(student: string): string {
  const safe = [...student.replace(/[^\p{L}\p{M}\p{N} _.()-]|^[. -]|[. ]$/gu, "_")].slice(0, 50).join("");
  if (safe === student && safe !== "" && !RESERVED_ON_WINDOWS.test(safe)) return safe;
  return `${safe.replaceAll(".", "_")}-${createHash("sha256").update(student).digest("hex").slice(0, 8)}`;
}

const recordFile = (out: string, folder: string): string => path.join(out, "students", folder, "record.json");

/** Reads one of our own JSON files. */
export function readJson(file: string): unknown {
  const text = readText(file);
  try {
    return JSON.parse(text);
  } catch {
    throw new UserError(`${file} is damaged. Delete it and grade again.`);
  }
}

export function writeRecord(out: string, record: GradedSubmission): void {
  writeAtomic(recordFile(out, studentFolder(record.student)), `${JSON.stringify(record, null, 2)}\n`);
}

/** The fingerprint under which a student was last graded. A damaged record has none, and is graded again. */
export function storedFingerprint(out: string, student: string): string | undefined {
  const file = recordFile(out, studentFolder(student));
  try {
    return parseResult(readJson(file), file).fingerprint;
  } catch (error) {
    if (error instanceof UserError && error.message.includes("newer mtlab")) throw error;
    return undefined;
  }
}

/** Every record in a grades folder, by student. */
export function readRecords(out: string): GradedSubmission[] {
  const students = path.join(out, "students");
  return (fs.existsSync(students) ? fs.readdirSync(students) : [])
    .map((folder) => recordFile(out, folder))
    .filter((file) => fs.existsSync(file))
    .map((file) => parseResult(readJson(file), file))
    .sort((a, b) => (a.student < b.student ? -1 : 1));
}
