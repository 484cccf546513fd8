import type { Command } from "commander";
import type { TermOptions } from "../../classroom/reports/term";
import { UserError } from "../../shared/errors";
import type { Cell } from "../../shared/node/csv";
import { printable } from "../../shared/terminal";
import { encodingOption, examples, jsonOption, noTimesOption } from "../common/flags";

function printTable(table: Cell[][]): void {
  const rows = table.map((cells) => cells.map((cell) => printable(String(cell ?? ""))));
  const widths = rows[0].map((_, i) => Math.max(...rows.map((cells) => cells[i].length)));
  for (const cells of rows)
    console.log(
      cells.map((cell, i) => (i > 0 ? cell.padStart(widths[i]) : cell.padEnd(widths[i]))).join("  "),
    );
}

async function term(folders: string[], options: TermOptions & { json?: boolean }): Promise<void> {
  const { totalTerm } = await import("../../classroom/reports/term");
  const { termTable } = await import("../../classroom/reports/term-totals");
  const { totals, withheld } = await totalTerm(folders.length > 0 ? folders : ["grades"], options);
  if (options.json) console.log(JSON.stringify(totals, null, 2));
  else printTable(termTable(totals));
  if (withheld) throw new UserError(withheld);
}

export function register(program: Command): void {
  program
    .command("term")
    .summary("give each student's weighted total over the assignments")
    .description(
      "Give each student's weighted total over the graded assignments, quizzes and exams, in percent. Work that was never handed in counts as 0.",
    )
    .argument(
      "[grades...]",
      "the assignments' grades folders, or the folder that holds them (default: grades)",
    )
    .option(
      "--course <file>",
      "the course file (default: ./course.yaml, else the one that they were graded with)",
    )
    .option("--out <dir>", "where term.csv goes (default: beside the assignments' folders)")
    .option(
      "--roster <file>",
      "the list of students, from Canvas, Moodle or your own; it is kept for the course",
    )
    .addOption(noTimesOption())
    .option("--gradebook <file>", "fill in a copy of this CSV, exported from Canvas or Moodle")
    .option("--gradebook-column <name>", "the column to fill in, or a part of its header; mtlab adds one")
    .addOption(encodingOption())
    .addOption(jsonOption())
    .addHelpText(
      "after",
      examples("mtlab term", "mtlab term grades --gradebook export.csv --gradebook-column mtlab"),
    )
    .action(term);
}
