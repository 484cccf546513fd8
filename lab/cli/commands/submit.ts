import type { Command } from "commander";
import path from "node:path";
import type { SubmitOptions } from "../../classroom/release/submit";
import { examples } from "../common/flags";

export function register(program: Command): void {
  program
    .command("submit")
    .description("check your saved notebooks from a clean state, and write the zip to hand in")
    .argument("[folder]", "the course's folder, or that of your notebooks", ".")
    .option("--out <zip>", "the zip to write", "submission.zip")
    .option(
      "--model <dir>",
      "your trained model (default: model/, else the one in the last zip, else your only run)",
    )
    .option("--assignment <name>", "the assignment that you are handing in (default: the next that is due)")
    .option(
      "--with <name>",
      "a partner who gets the same grade (may be repeated)",
      (name: string, earlier: string[] = []) => [...earlier, name],
    )
    .addHelpText("after", examples("mtlab submit", "mtlab submit --model runs/best --out project.zip"))
    .action(async (folder: string, options: SubmitOptions) => {
      const { submit } = await import("../../classroom/release/submit");
      const { progressText } = await import("../../classroom/check/standing");
      const { progress, files, warnings, course } = await submit(folder, options);
      const { catalogOf } = await import("../../classroom/course/course-file");
      console.log(`${progressText(progress, catalogOf(course))}\n`);
      for (const warning of warnings) console.error(`Warning: ${warning}`);
      const { deadlineNote } = await import("../../classroom/release/deadline");
      const deadline = deadlineNote(course);
      if (deadline) console.error(deadline);
      if (course.assignments.length > 1 && !options.assignment)
        console.error(
          `If you are handing in another assignment than "${course.assignment}", name it with --assignment.`,
        );
      const model = files.some((name) => name.startsWith("model/")) ? " and your model" : "";
      console.log(
        `Wrote ${path.resolve(options.out)}, with your saved notebooks${model}. Now upload it where your instructor says.`,
      );
    });
}
