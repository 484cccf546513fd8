import type { Command } from "commander";

/** The flags of `mtlab grade` that shape what is handed back. */
export function addHandBackOptions(command: Command): Command {
  return command
    .option("--gradebook <file>", "fill in a copy of this CSV, exported from Canvas or Moodle")
    .option("--gradebook-column <name>", "the column to fill in, or a part of its header")
    .option(
      "--marks <file>",
      "merge this sheet of marks into the grades folder's marks.csv (may be repeated)",
      (file: string, earlier: string[] = []) => [...earlier, file],
    );
}
