/** A failure that the user can mend. The command line prints its message alone, and exits with 1. */
export class UserError extends Error {
  override name = "UserError";
}

/** A command called wrongly. The command line prints its message alone, and exits with 2. */
export class UsageError extends UserError {
  override name = "UsageError";
}

/** The message of anything thrown. Errors from another realm, such as a notebook's, fail `instanceof`. */
export function messageOf(error: unknown): string {
  return String((error as { message?: unknown } | null)?.message ?? error);
}

type CellLine = { cell: string; line: number; text: string };

let cellLineOf: (error: Error) => CellLine | undefined = () => undefined;

/** What runs a notebook's cells knows how to find their lines in a stack trace. */
export function findCellLinesWith(find: typeof cellLineOf): void {
  cellLineOf = find;
}

/** The innermost line of the user's own code that led to an error, in words. */
export function lineBehind(error: Error): string {
  const found = cellLineOf(error);
  if (found) return `Line ${found.line} of ${found.cell}, \`${found.text.trim()}\`,`;
  const frames = error.stack?.match(/(?<=\bat ).*:\d+:\d+\)?$/gm) ?? [];
  return frames.find((frame) => !/[\\/](node_modules|lab)[\\/]|\bnode:/.test(frame)) ?? "A line of the code";
}

/** A message for someone who passed an object: `--max-length` becomes `maxLength`. Commands in backticks stay. */
export function inLibraryWords(message: string): string {
  return message.replace(
    /`[^`]*`|\bmtlab [a-z]+(?: [\w./]+)* --.*|(?<![\w-])--([a-z][a-z\d-]*)/g,
    (text, flag?: string) => {
      const name = flag?.replace(/-(.)/g, (_, letter: string) => letter.toUpperCase());
      return name === undefined ? text : ["resume", "overwrite"].includes(name) ? `${name}: true` : name;
    },
  );
}

/** Windows says no more than that a module could not be found. */
export const WINDOWS_ADDON_CURE =
  "On Windows, the usual cause is a missing Visual C++ runtime: install it with `winget install Microsoft.VCRedist.2015+.x64`.";
