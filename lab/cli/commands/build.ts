import type { Command } from "commander";
import { UserError } from "../../shared/errors";
import { host } from "../../shared/host";
import { examples } from "../common/flags";

async function build({ force = false }: { force?: boolean }): Promise<void> {
  const { courseAround } = await import("../../classroom/course/catalog");
  const folder = courseAround(".");
  const isClone = host.realPath(".") === host.realPath(folder) && host.kindOf("tsconfig.json");
  if (folder === host.packagePath() && !isClone)
    throw new UserError(
      "The working folder is in no course of your own. Begin one with mtlab new DIR, and run this there.",
    );
  const { buildCourse } = await import("../../authoring/build");
  const { runAnswered } = await import("../../tools/kernel/run-notebook");
  await buildCourse(folder, { execute: runAnswered, isForced: () => force });
}

export function register(program: Command): void {
  program
    .command("build")
    .description("make the notebooks and checks of the course in the working folder, and prove its tests")
    .option("--force", "compute, prove and run every lesson again, even if nothing has changed")
    .addHelpText("after", examples("mtlab build"))
    .action(build);
}
