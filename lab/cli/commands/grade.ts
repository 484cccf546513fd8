import { Option, type Command } from "commander";
import type { GradeOptions } from "../../classroom/grade/grade-class";
import { UserError } from "../../shared/errors";
import { printable } from "../../shared/terminal";
import { encodingOption, examples, integer, jsonOption, noTimesOption } from "../common/flags";

async function grade(paths: string[], options: GradeOptions & { json?: boolean }): Promise<void> {
  const { gradeClass } = await import("../../classroom/grade/grade-class");
  const { summarize } = await import("../../classroom/reports/summary");
  const { grades, failures, withheld } = await gradeClass(paths, options);
  if (options.json) console.log(JSON.stringify(grades, null, 2));
  else for (const line of summarize(grades)) console.log(line);
  if (failures.length === 0 && withheld) throw new UserError(withheld);
  if (failures.length === 0) return;
  const lines = failures.map(({ student, message }) => printable(`  ${student}: ${message}`));
  throw new UserError(
    `These were not graded, through no fault of the student's:\n${lines.join("\n")}\nRun the command again to retry them alone.`,
  );
}

export function register(program: Command): void {
  program
    .command("grade")
    .description("grade submissions on the hidden tests, in a sandbox")
    .argument(
      "<path...>",
      "one submission (notebook, folder, zip or git checkout), or a folder or zip of many",
    )
    .option(
      "--out <dir>",
      "where grades and feedback go; a run resumes from what is there (default: grades, or grades/ASSIGNMENT)",
    )
    .option("--assignment <name>", "the assignment to grade, if the course file lists any")
    .option("--course <file>", "the course file (default: ./course.yaml, else the kit's own)")
    .option("--student <name>", "take the path as one submission, by this student")
    .option(
      "--jobs <n>",
      "submissions graded at once (default: as cores and memory allow)",
      integer({ min: 1, max: 256 }),
    )
    .option("--shard <i/n>", "grade only the i-th of n equal parts of the class")
    .addOption(
      new Option("--merge", "put together the shards whose --out folders the paths are").conflicts([
        "shard",
        "student",
      ]),
    )
    // Scripts pass --backend to every command alike.
    .addOption(new Option("--backend <name>", "grading always runs on wasm").choices(["wasm"]))
    .option(
      "--roster <file>",
      "the list of students, from Canvas, Moodle or your own; it is kept for the course",
    )
    .option("--times <file>", "when work came: Moodle's worksheet, an export of Canvas's, or your own sheet")
    .addOption(noTimesOption())
    .option("--gradebook <file>", "fill in a copy of this CSV, exported from Canvas or Moodle")
    .option("--gradebook-column <name>", "the column to fill in, or a part of its header; mtlab adds one")
    .option(
      "--marks <file>",
      "merge this sheet of marks into the grades folder's marks.csv (may be repeated)",
      (file: string, earlier: string[] = []) => [...earlier, file],
    )
    .option("--replace-marks", "where a sheet of --marks conflicts with marks.csv, take the sheet's side")
    .option("--groups <file>", "a sheet of who is in which group; every member gets the group's grade")
    .addOption(encodingOption())
    .addOption(jsonOption())
    .addHelpText(
      "after",
      examples(
        "mtlab grade solutions",
        "mtlab grade submissions.zip --out grades --gradebook export.csv",
        "mtlab grade submissions --assignment subwords --groups pairs.csv",
        "mtlab grade submissions --shard 1/3 --out shard-1",
        "mtlab grade --merge shard-1 shard-2 shard-3 --out grades",
      ),
    )
    .action(grade);
}
