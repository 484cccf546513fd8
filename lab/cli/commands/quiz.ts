import { type Command, Option } from "commander";
import type { Question } from "../../classroom/questions/question";
import type { BankOptions } from "../../classroom/quiz/bank";
import type { QuizOptions } from "../../classroom/quiz/set-quiz";
import { UsageError, UserError } from "../../shared/errors";
import { printable } from "../../shared/terminal";
import { encodingOption, examples, integer, jsonOption, list } from "../common/flags";

type Flags = BankOptions & Partial<QuizOptions> & { bank?: boolean; json?: boolean };

function printJson(sheets: { student: string | null; questions: Question[] }[]): void {
  const shown = sheets.map(({ student, questions }) => ({
    student,
    questions: questions.map(({ kind, exercise, prompt, code, options, key }) => ({
      kind,
      exercise,
      prompt,
      code,
      options,
      key,
    })),
  }));
  console.log(JSON.stringify(shown, null, 2));
}

async function bank(grades: string | undefined, flags: Flags): Promise<void> {
  const { writeBank } = await import("../../classroom/quiz/bank");
  const { courseOfGrades } = await import("../../classroom/quiz/sitters");
  const questions = await writeBank(flags, grades === undefined ? undefined : courseOfGrades(grades, flags));
  if (flags.json) printJson([{ student: null, questions }]);
}

async function quiz(grades: string | undefined, flags: Flags): Promise<void> {
  if (flags.bank) return bank(grades, flags);
  const { out, variants } = flags;
  if (grades === undefined || out === undefined)
    throw new UsageError("Name the grades and a folder for the quiz, as in: mtlab quiz grades --out quiz");
  if (variants !== undefined) throw new UsageError("--variants goes with --bank.");
  const { setQuiz } = await import("../../classroom/quiz/set-quiz");
  const { sheets, failures } = await setQuiz(grades, { ...flags, out });
  if (flags.json) printJson(sheets);
  if (failures.length === 0) return;
  const lines = failures.map((failure) => `  ${printable(failure)}`);
  throw new UserError(`These got no sheet:\n${lines.join("\n")}\nRun the command again to retry them alone.`);
}

function lessonList(text: string, earlier: number[] = []): number[] {
  const numbers = (text.includes(",") ? list(text) : [text]).map(integer({ min: 0 }));
  return [...new Set([...earlier, ...numbers])].sort((a, b) => a - b);
}

export function register(program: Command): void {
  program
    .command("quiz")
    .summary("make a quiz for each student from their own code, or a bank for an LMS")
    .description(
      "Make a printable sheet for each student from their own graded answers, and a key. A second run into the same folder keeps every sheet.",
    )
    .argument("[grades]", "the folder that mtlab grade wrote")
    .option("--out <dir>", "the quiz's own folder (with --bank, by default quiz-bank)")
    .option(
      "--questions <n>",
      "questions on a sheet (default: 5, or 3 with --oral)",
      integer({ min: 1, max: 20 }),
    )
    .option("--oral", "write a page for an assistant instead, with what to ask and what to listen for")
    .option("--closed", "you take no more late work, so sheets may show reference answers")
    .option("--lessons <list>", "ask only about these, such as 4,5", lessonList)
    .option(
      "--draw <n>",
      "another number gives other questions, as for a resit (default: 1)",
      integer({ min: 1 }),
    )
    .addOption(
      new Option("--bank", "write questions on the reference answers for Moodle and Canvas").conflicts([
        "questions",
        "oral",
        "closed",
      ]),
    )
    .option(
      "--variants <n>",
      "the most questions for each exercise in a bank (default: 10)",
      integer({ min: 1, max: 100 }),
    )
    .option("--assignment <name>", "the assignment, if the course file lists any")
    .option(
      "--course <file>",
      "the course file (default: the one that the grades were made with, else ./course.yaml)",
    )
    .option("--jobs <n>", "processes (default: as cores and memory allow)", integer({ min: 1, max: 256 }))
    .addOption(encodingOption())
    .addOption(jsonOption())
    .addHelpText(
      "after",
      examples(
        "mtlab quiz grades --out quiz",
        "mtlab quiz grades/model --out orals/model --oral",
        "mtlab quiz --bank --lessons 4,5 --out bank",
      ),
    )
    .action(quiz);
}
