// Asks about one student's answers, or about the reference's. All of them run in the sandbox.
import fs from "node:fs";
import path from "node:path";
import { messageOf, UserError } from "../../shared/errors";
import { say } from "../../shared/terminal";
import { findAnswers, type FoundAnswer } from "../answers/find";
import type { Catalog, ExerciseEntry } from "../course/catalog";
import { readNotebook } from "../notebook/read";
import { askAbout } from "../questions/ask";
import { withoutComments } from "../questions/listing";
import type { Kind, Question, Work } from "../questions/question";
import type { SetQuestion } from "../records/quiz";
import { createRunner, SandboxFault } from "../sandbox/runner";
import { sandboxWork } from "../sandbox/work";

/** Each run that is lost to a limit takes seconds, so an answer that loses more than this gives no question. */
const MAX_LOST_RUNS = 2;

export interface Asked extends SetQuestion {
  /** The lines of the right answer that it keeps from the reader, without their spaces. */
  hidden: string[];
}

/** About `own` or, without one, about the reference answer. Each `round` is a fresh draw. */
export type Ask = (
  entry: ExerciseEntry,
  kind: Kind,
  round: number,
  own?: FoundAnswer,
) => Promise<Asked | undefined>;

const references = new Map<string, Map<string, FoundAnswer>>();

export function referenceAnswer({ catalog, lesson, id }: ExerciseEntry): FoundAnswer {
  const name = path.join(catalog.folder, "solutions", `${lesson}.ipynb`);
  if (!fs.existsSync(name))
    throw new UserError(
      `A quiz needs the reference answers, and ${name} is not there. A student's copy has none.`,
    );
  if (!references.has(name))
    references.set(name, findAnswers([{ name, notebook: readNotebook(name) }], catalog).answers);
  return references.get(name)?.get(id) as FoundAnswer;
}

/** As in the grader, the reference stands in for all other exercises, so one bad answer spoils no other's question. */
function withReferences(entry: ExerciseEntry, answer: FoundAnswer, isTranslating: boolean): Work["answers"] {
  const { exercises, defining }: Catalog = entry.catalog;
  const targets = exercises.filter(
    ({ kind, needs }) => isTranslating && kind === "target" && needs.includes(entry.id),
  );
  const called = answer.uses.flatMap((name) => defining(name) ?? []);
  const wanted = [entry, ...called, ...targets].flatMap(({ id, needs }) => [id, ...needs]);
  return new Map(
    exercises
      .filter(({ id, kind }) => kind === "exercise" && wanted.includes(id))
      .map((it) => [it.id, it.id === entry.id ? answer : referenceAnswer(it)]),
  );
}

const withoutSpaces = (text: string): string => text.replace(/\s+/g, "");
const shownBy = ({ code, prompt }: Pick<Question, "code" | "prompt">): string => withoutSpaces(code + prompt);

function hiddenBy(question: Question, { listing = "" }: FoundAnswer): string[] {
  const lines = withoutComments(listing).split("\n").map(withoutSpaces);
  return lines.filter((line) => !shownBy(question).includes(line));
}

/** Whether `other` shows a line that `question` has changed, as when two cells have a line or a helper in common. */
export function givesAway(other: Asked, question: Asked): boolean {
  return question.hidden.some((line) => shownBy(other).includes(line));
}

/** One process serves all its questions, so give each student an examiner of their own. */
export function withExaminer<T>(seed: string, use: (ask: Ask) => Promise<T>): Promise<T> {
  const runner = createRunner();
  let loaded: Work | undefined;
  const askers = new Map<string, ReturnType<typeof askAbout>>();
  const asked = new Map<string, Asked | undefined>();

  function workOn(answers: Work["answers"]): Work {
    let lost = 0;
    return {
      answers,
      async run(trials) {
        if (lost > MAX_LOST_RUNS) throw new SandboxFault({ fault: "time", detail: "was stopped too often" });
        const last = loaded;
        loaded = undefined;
        loaded = last?.answers === answers ? last : await sandboxWork(runner, answers);
        const replies = await loaded.run(trials);
        if (!Array.isArray(replies) || replies.length === 0) lost++;
        return replies;
      },
    };
  }

  async function askAnew(...[entry, kind, round, own]: Parameters<Ask>): Promise<Asked | undefined> {
    const first = own?.corrected ?? own ?? referenceAnswer(entry);
    // The record doesn't say which reading of the notebook passed. One that fails gives no question.
    for (const [i, answer] of [first, ...(first.others ?? [])].entries()) {
      const isTranslating = kind === "symptom";
      const key = [entry.id, round, Boolean(own), i, isTranslating].join();
      if (!askers.has(key))
        askers.set(
          key,
          askAbout(entry, workOn(withReferences(entry, answer, isTranslating)), `${seed} ${round}`),
        );
      try {
        const question = await askers.get(key)?.(kind);
        const { lesson, title } = entry;
        if (question)
          return { ...question, lesson, title, isOwn: Boolean(own), hidden: hiddenBy(question, answer) };
      } catch (error) {
        if (error instanceof SandboxFault) continue;
        if (answer === referenceAnswer(entry) || process.env.MTLAB_DEBUG) throw error;
        say(`One student's answer to ${entry.id} was passed over: ${messageOf(error).slice(0, 200)}`);
      }
    }
    return undefined;
  }

  const ask: Ask = async (entry, kind, round, own) => {
    const key = [entry.id, kind, round, Boolean(own)].join();
    if (!asked.has(key)) asked.set(key, await askAnew(entry, kind, round, own));
    return asked.get(key);
  };
  return use(ask).finally(() => runner.stop());
}
