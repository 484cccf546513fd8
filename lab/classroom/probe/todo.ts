import { UserError } from "../../shared/errors";

/** What calling an unfinished answer throws. */
export class NotWrittenError extends UserError {
  override name = "NotWrittenError";

  constructor(
    readonly functionName: string,
    message = `${functionName} is not written yet.`,
  ) {
    super(message);
  }
}

/** Stands in for the code that you will write. Delete the line that calls it. */
export function todo(functionName: string): never {
  throw new NotWrittenError(functionName);
}
