// JSON files: read through the one reader, and written in one layout.
import { messageOf, UserError } from "./errors";
import { printable } from "./terminal";
import { readText } from "./text";

/** Whether a parsed value is an object with named fields, and not an array or null. */
export function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

/** The value in a JSON file. `cure` ends the message if the file is damaged. */
export function readJson(file: string, maxBytes: number, cure: string = "Restore it from a copy"): unknown {
  return parseJson(readText(file, { maxBytes }), file, cure);
}

export function parseJson(text: string, file: string, cure: string): unknown {
  try {
    return JSON.parse(text);
  } catch (error) {
    if (text.startsWith("version https://git-lfs"))
      throw new UserError(`${file} is only a Git LFS pointer. Run \`git lfs pull\`.`);
    const cause = text.trim() ? `is damaged or not JSON (${printable(messageOf(error))})` : "is empty";
    throw new UserError(`${file} ${cause}. ${cure}.`);
  }
}

/** The text of a JSON file that people can read and diff. */
export function formatJson(value: unknown): string {
  return `${JSON.stringify(value, null, 2)}\n`;
}
