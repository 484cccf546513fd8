import type { Command } from "commander";
import { examples, jsonOption } from "../common/flags";

export function register(program: Command): void {
  program
    .command("check")
    .summary("run the public checks on your saved notebooks")
    .description(
      "Run the public checks on your saved notebooks, from a clean state, and show your progress. " +
        "It exits with 1 if an answer that you have written is wrong.",
    )
    .argument("[notebooks...]", "notebooks, or a folder of them (default: the whole course)")
    .addOption(jsonOption())
    .addHelpText("after", examples("mtlab check", "mtlab check notebooks/04-attention.ipynb"))
    .action(async (paths: string[], options: { json?: boolean }) => {
      const { checkNotebooks } = await import("../../classroom/check/check-saved");
      const { isWrong, progressText } = await import("../../classroom/check/standing");
      const { catalogOf, gradesModel, ownCourse } = await import("../../classroom/course/course-file");
      const course = ownCourse();
      const progress = await checkNotebooks(paths.length > 0 ? paths : ["."], course);
      const { damageNotes } = await import("../../classroom/release/restore");
      progress.notes.push(...damageNotes(paths[0] ?? ".", progress.lessons, catalogOf(course)));
      if (paths.length === 0 && progress.lessons.some(({ file }) => !file))
        progress.notes.push(`For a notebook that is missing or can't be read, run "npx mtlab restore".`);
      for (const warning of [...progress.unreadable, ...progress.notes]) console.error(warning);
      console.log(
        options.json
          ? JSON.stringify(progress, null, 2)
          : progressText(
              progress,
              catalogOf(course),
              paths.some((it) => /\.ipynb$/i.test(it)),
            ),
      );
      const { warnOfUnsaved } = await import("../../classroom/notebook/last-run");
      warnOfUnsaved(progress.used);
      const { deadlineNotes } = await import("../../classroom/release/deadline");
      if (paths.length === 0 && gradesModel(course))
        console.error("The model that you train in the project earns points too. Only the grader scores it.");
      const named = paths.some((given) => /\.ipynb$/i.test(given))
        ? progress.lessons.map(({ lesson }) => lesson)
        : [];
      for (const deadline of deadlineNotes(course, named)) console.error(deadline);
      const wrong = progress.lessons.some(({ exercises }) => exercises.some(isWrong));
      if (wrong || progress.unreadable.length > 0) process.exitCode = 1;
    });
}
