// A row that was added to marks.csv in a text editor, as `question,student,mark,comment`. The sheet has two more
// columns in the middle, so the mark lands under `answer` and the comment under `out of`.
import { UserError } from "../io/errors";
import { foldText } from "../io/text";

type Cells = Record<string, string>;

const isNumber = (cell: string): boolean => /^'?[+-]?(\d+([.,]\d*)?|[.,]\d+)$/.test(foldText(cell));

/** The cells of a row, under the columns that they were meant for. Throws where that is in doubt. */
export function straighten(cells: Cells, where: string): Cells {
  const { student, answer, "out of": outOf, mark, comment } = cells;
  // Our own rows have an answer id. In a sheet without that column, they can't be told from added ones.
  if (!student || cells["answer id"] !== "" || answer === undefined || outOf === undefined) return cells;
  const hasComment = outOf !== "" && !isNumber(outOf);
  const hasMark = isNumber(answer);
  if (!hasComment && (mark !== "" || !hasMark)) return cells;
  if (mark === "" && !comment && (hasMark || answer === "") && !isNumber(outOf))
    return { ...cells, answer: "", "out of": "", mark: answer, comment: outOf };
  throw new UserError(
    `${where} has "${answer.slice(0, 40)}" under answer and "${outOf.slice(0, 40)}" under "out of". ` +
      "Put the mark under mark and the comment under comment, in double quotes if it holds a separator.",
  );
}
