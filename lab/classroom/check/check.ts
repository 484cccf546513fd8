// The check that a lesson's cells call.
import type { Functions } from "../probe/exercise";
import { canDisplay, changingDisplay, display, type Bundle } from "../../plot/display";
import { UserError } from "../../shared/errors";
import { host } from "../../shared/host";
import { useCpu, withBackend } from "../../tensor";
import { catalogAround, type ExerciseEntry } from "../course/catalog";
import { readHistory } from "../course/history";
import { diagnoseWithCause } from "../diagnosis/diagnose";
import { localSubject, type Subject } from "../diagnosis/observe";
import { goingRound, patientWith, SECONDS_OF_SILENCE } from "../diagnosis/patience";
import { type RunningNotebook } from "../cells/current";
import { notebookFunctions, runningNotebook, savedBeside } from "../answers/your-code";
import { objection } from "./objections";
import { verdictHtml, verdictText } from "./render";

/** This lesson's functions as they were run here, since a saved copy may be out of date, and earlier lessons' as saved. */
async function functionsFor(
  { needs, lesson, catalog }: ExerciseEntry,
  notebook: RunningNotebook,
): Promise<Functions> {
  const earlier = [...new Set(needs.map((need) => catalog.exercise(need).lesson))].filter(
    (it) => it !== lesson,
  );
  const saved = earlier.length > 0 ? (await savedBeside(notebook, earlier)).functions : {};
  return notebookFunctions(notebook, (name) =>
    catalog.defining(name)?.lesson === lesson ? undefined : saved[name],
  );
}

const OUTDATED =
  "The lines that this cell came with have since been corrected, so the fault may be ours. " +
  "Save the notebook, run `npx mtlab restore`, and reload it.";

/** Whether the answer, as it was last run among these cells, lacks a correction of its given lines. */
async function isOutdated(
  { id, lesson, functions, catalog }: ExerciseEntry,
  cells: string[],
): Promise<boolean> {
  const forms = readHistory(catalog, lesson)[id];
  if (!forms) return false;
  // These load the compiler, which the library must be able to do without.
  const { declaresAny } = await import("../update/unmerge");
  const { outdatedForm } = await import("../update/corrected");
  const source = cells.findLast((cell) => declaresAny(cell, functions));
  return Boolean(source && outdatedForm(source, forms[forms.length - 1], forms));
}

/** More than the grader gives a case, since this clock also counts the time that other programs take. */
const SECONDS_FOR_A_CASE = 10;

/** A target rightly takes its time. */
function subjectFor(entry: ExerciseEntry, functions: Functions): Subject {
  const subject = localSubject(functions);
  if (entry.kind === "target") return subject;
  return patientWith(subject, {
    seconds: SECONDS_OF_SILENCE,
    again(request, loop) {
      console.log(
        `${goingRound(loop, entry)} is still running. The check waits ${SECONDS_FOR_A_CASE} seconds more.`,
      );
      return subject({ ...request, seconds: SECONDS_FOR_A_CASE });
    },
  });
}

/** Tests your answer to an exercise, and if it is wrong, says what you did: `await check("attention");` */
export function check(id: string): Promise<void> {
  // A GPU rounds more coarsely than a check allows.
  return withBackend(useCpu, () => checkHere(id));
}

async function checkHere(id: string): Promise<void> {
  const notebook = runningNotebook("check");
  const entry = catalogAround(notebook.folder).exercise(id);
  const functions = await functionsFor(entry, notebook);
  let verdict = objection(entry, notebook) ?? (await diagnoseWithCause(entry, subjectFor(entry, functions)));
  if (verdict.status === "not-written" && verdict.details.length === 0)
    verdict.details.push("Replace its `todo` line with your code, and run its cell before this one.");
  const cells = notebook.scope.history.map(({ source }) => source);
  // The answer may be right, so none of its lines is blamed.
  if (["failed", "error"].includes(verdict.status) && (await isOutdated(entry, cells)))
    verdict = { id, status: verdict.status, message: OUTDATED, details: [] };
  const text = (): string => verdictText(verdict, entry.title);
  const draw = (): Bundle => ({
    "text/plain": text(),
    "text/html": verdictHtml(verdict, entry.title, cells),
  });
  // To nbgrader a cell passes unless it throws. Anywhere else a throw would only stop "Run All".
  const throws = host.env.NBGRADER_EXECUTION && verdict.status !== "passed";

  if (verdict.example || verdict.isEndless) {
    // The verdict is shown at once, and drawn again with the help.
    const [output, since] = [throws ? undefined : changingDisplay(draw, 0), performance.now()];
    const { withHelp } = await import("./help");
    verdict = await withHelp(entry, verdict, notebook, functions, since);
    output?.changed();
  } else if (!throws) display(draw());
  if (throws) throw new UserError(text());
  if (!canDisplay()) console.log(text());
}
