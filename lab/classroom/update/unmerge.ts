// Takes apart the cells that Jupyter's "Merge Cells" has joined. It puts their texts together with an empty line between.
import { gradeIdOf, type Cell } from "../notebook/read";
import { seemsToDeclare } from "../notebook/recognize";
import { codeCell, markdownCell } from "../notebook/write";

/** Whether the student is to write in this cell of a lesson. */
export const isAnswerCell = (cell: Cell): boolean => cell.metadata.nbgrader?.solution === true;

/** The functions that an exercise's cell asks for. Any other cell asks for none. */
export function functionsAskedBy(cell: Cell): string[] {
  return isAnswerCell(cell) && cell.cell_type === "code"
    ? [...cell.source.matchAll(/\btodo\("([\w$]+)"/g)].map(([, name]) => name)
    : [];
}

export function declaresAny(source: string, names: string[]): boolean {
  return names.length > 0 && seemsToDeclare(source).some((name) => names.includes(name));
}

/** `text`, cut around each of the `known` cells that it holds as whole lines. */
function cutAround(text: string, known: Cell[]): (Cell | string)[] {
  const found = known.find(({ source }) => `\n${text}\n`.includes(`\n${source}\n`));
  if (!found) return text.trim() ? [text.replace(/^\n+|(?<!\n)\n+$/g, "")] : [];
  const at = `\n${text}\n`.indexOf(`\n${found.source}\n`);
  const others = known.filter((cell) => cell !== found);
  return [
    ...cutAround(text.slice(0, at), others),
    found,
    ...cutAround(text.slice(at + found.source.length), others),
  ];
}

/** The cells that `cell` was made of, or else itself. `lesson` is what was handed out, and `others` the rest of the notebook. */
export function unmerge(cell: Cell, others: Cell[], lesson: Cell[]): Cell[] {
  const isSame = (a: Cell, b: Cell): boolean => a.id === b.id || (gradeIdOf(a) ?? 0) === gradeIdOf(b);
  const gone = lesson.filter(
    (given) =>
      !others.some(
        (other) =>
          (isSame(other, given) && other.source.trim()) ||
          (!isAnswerCell(given) && other.source === given.source),
      ),
  );
  const parts = cutAround(
    cell.source,
    gone.filter((given) => !isAnswerCell(given)).sort((a, b) => b.source.length - a.source.length),
  );
  if (parts.length < 2) return [cell];

  const answers = new Set(gone.filter(isAnswerCell));
  const cells = parts.map((part, i): Cell => {
    if (typeof part !== "string") return part;
    // A written answer is known only by the question before it, or the text after it.
    const beside = [
      lesson[lesson.indexOf(parts[i - 1] as Cell) + 1],
      lesson[lesson.indexOf(parts[i + 1] as Cell) - 1],
    ];
    const answer =
      [...answers].find((given) => declaresAny(part, functionsAskedBy(given))) ??
      [...answers].find(
        (given) => isSame(cell, given) || (given.cell_type !== "code" && beside.includes(given)),
      );
    if (answer && answers.delete(answer)) return { ...answer, source: part };
    return cell.cell_type === "code" ? codeCell(part) : markdownCell(part);
  });
  // One of the lesson's cells with the student's remarks added is no merge.
  const known = cells.filter(({ id }) => id !== undefined);
  return known.length > 1 || !isSame(known[0], cell) ? cells : [cell];
}
