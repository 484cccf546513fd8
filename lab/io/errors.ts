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

/** The error for a file in a version of its format that this release doesn't know. */
export function unknownVersion(file: string, found: unknown, known: number): UserError {
  return new UserError(
    `${file} has format version ${JSON.stringify(found)}, and this mtlab reads version ${known}. Update mtlab.`,
  );
}
