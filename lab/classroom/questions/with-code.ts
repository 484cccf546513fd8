// How another text takes the place of a student's answer.
import type { FoundAnswer } from "../answers/link";
import { convertCell } from "../cells/convert";

/** The answer with `code` in the place of its listing. It keeps its imports, and the statements that set it up. */
export function withCode(answer: FoundAnswer, code: string): FoundAnswer {
  const kept = answer.cells.filter(({ source }) => !answer.listing?.includes(source.trim()));
  const before = kept.filter(({ seconds, imports }) => !seconds || imports.length > 0);
  const after = kept.filter(
    (it) => !before.includes(it) && !it.uses.some((name) => answer.functions.includes(name)),
  );
  return { ...answer, listing: code, cells: [...before, convertCell(code), ...after], others: [] };
}
