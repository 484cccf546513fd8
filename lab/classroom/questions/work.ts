// Where a student's passing answers run, and how another text takes an answer's place.
import { linkAnswer, type FoundAnswer } from "../answers/link";
import { convertCell } from "../cells/convert";
import { inTime, quietlyWithin } from "../cells/execute";
import { confined, runTrials } from "../locate/trial";
import type { Functions } from "../probe/exercise";
import type { Work } from "./question";

const SECONDS_TO_LOAD = 10;

/** The answer with `code` in the place of its listing. It keeps its imports, and the statements that set it up. */
export function withCode(answer: FoundAnswer, code: string): FoundAnswer {
  const kept = answer.cells.filter(({ source }) => !answer.listing?.includes(source.trim()));
  const before = kept.filter(({ seconds }) => !seconds);
  const after = kept.filter(({ seconds, isSetUp }) => seconds && isSetUp);
  return { ...answer, listing: code, cells: [...before, convertCell(code), ...after], others: [] };
}

/** For one's own answers, in this process. They are copies, so nothing that a notebook holds is changed. */
export async function localWork(answers: Work["answers"], require: (id: string) => unknown): Promise<Work> {
  const functions: Functions = {};
  const options = confined(require);
  for (const answer of answers.values()) {
    const link = (): Promise<Functions> => inTime(linkAnswer(answer, functions, options));
    Object.assign(functions, await quietlyWithin(SECONDS_TO_LOAD, link));
  }
  return { answers, run: (trials) => runTrials(trials, functions, options) };
}
