// Where records are kept: OUT/students/NAME/record.json. Each is written whole, as soon as it is known.
import fs from "node:fs";
import path from "node:path";
import { MAX_FILE_BYTES } from "../io/bytes";
import { UserError } from "../io/errors";
import { sha256 } from "../io/hash";
import { formatJson, readJson } from "../io/json";
import { writeAtomic } from "../io/write";
import { parseResult, type GradedSubmission } from "./result";

const RESERVED_ON_WINDOWS = /^(con|prn|aux|nul|com\d|lpt\d)(\.|$)/i;

/** A file name for a student, on any system. A name that had to be changed gets a hash, so it stays unique. */
export function studentFolder(student: string): string {
  const safe = [...student.replace(/[^\p{L}\p{M}\p{N} _.()-]|^[. -]|[. ]$/gu, "_")].slice(0, 50).join("");
  if (safe === student && safe !== "" && !RESERVED_ON_WINDOWS.test(safe)) return safe;
  return `${safe.replaceAll(".", "_")}-${sha256(student, 8)}`;
}

const recordFile = (out: string, folder: string): string => path.join(out, "students", folder, "record.json");

function readRecord(file: string): GradedSubmission {
  return parseResult(readJson(file, MAX_FILE_BYTES, "Delete it and grade again"), file);
}

export function writeRecord(out: string, record: GradedSubmission): void {
  writeAtomic(recordFile(out, studentFolder(record.student)), formatJson(record));
}

/** The fingerprint under which a student was last graded. A damaged record has none, and is graded again. */
export function storedFingerprint(out: string, student: string): string | undefined {
  const file = recordFile(out, studentFolder(student));
  try {
    return readRecord(file).fingerprint;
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
    .map(readRecord)
    .sort((a, b) => (a.student < b.student ? -1 : 1));
}
