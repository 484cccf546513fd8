// The answers in one notebook, each with the readings that make up for faults in the code that was handed out.
import type { History } from "../course/history";
import { withCorrections, withoutCorrections } from "../update/corrected";
import { extractAnswer, readProgram, type Program } from "./extract";
import type { FoundAnswer } from "./link";
import type { Cell, Notebook } from "../notebook/read";
import { digestOf } from "../notebook/write";

const REMARK =
  "Code that the lesson gives you is out of date or changed in your notebook. Your answer was run with its present form.";

/** The same for two answers that differ only in comments, types and the places of their lines. */
function codeOf({ cells, problem }: FoundAnswer): string {
  const code = cells.map(({ javascript, imports }) => [
    javascript.replace(/^\s*(\/\/|\/?\*).*/gm, "").replace(/\n\s*/g, ""),
    imports.map(({ from, names }) => [from, names]),
  ]);
  return JSON.stringify([problem, code]);
}

const readingsOf = (answer?: FoundAnswer): FoundAnswer[] =>
  !answer || answer.problem ? [] : [{ ...answer, others: [] }, ...(answer.others ?? [])];

/** `program` is that of the notebook as it was saved. What a marker should know is added to `notes`. */
export function lessonAnswers(
  { cells }: Notebook,
  program: Program,
  history: History,
  notes: string[],
): FoundAnswer[] {
  const { lesson } = program;
  const programOf = (changed: Cell[]): Program | undefined =>
    digestOf(changed) === digestOf(cells) ? undefined : readProgram({ cells: changed }, lesson);
  const forward = programOf(withCorrections(cells, lesson, history));
  const backward = programOf(withoutCorrections(cells, history));

  return lesson.exercises.flatMap((entry) => {
    if (entry.kind !== "exercise") return [];
    const saved = extractAnswer(program, entry, notes);
    const ifDifferent = (other?: Program): FoundAnswer | undefined => {
      const answer = other && extractAnswer(other, entry, []);
      return answer && !answer.problem && (!saved || codeOf(answer) !== codeOf(saved)) ? answer : undefined;
    };
    const remarks = [...(saved?.remarks ?? []), REMARK];
    const made = readingsOf(ifDifferent(forward)).map((it) => ({ ...it, remarks }));
    const undone = readingsOf(ifDifferent(backward));
    if (made.length + undone.length === 0) return saved ?? [];
    const [first, ...others] = [...made, ...readingsOf(saved), ...undone];
    // Where the function's name was what we corrected, the notebook as it was saved has no answer.
    const absent = { id: entry.id, functions: entry.functions, stubs: entry.functions, cells: [], uses: [] };
    return { ...(saved ?? absent), corrected: { ...first, others } };
  });
}
