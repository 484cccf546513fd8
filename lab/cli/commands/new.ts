import type { Command } from "commander";
import { examples } from "../common/flags";

export function register(program: Command): void {
  program
    .command("new")
    .description("begin a course of your own, with a course file and one small lesson")
    .argument("<dir>", "the folder to write, outside the kit")
    .addHelpText("after", examples("mtlab new ../my-course"))
    .action(async (folder: string) => {
      const { newCourse } = await import("../../authoring/new-course");
      newCourse(folder);
      console.log(
        `Your course is in ${folder}. It holds answers, so keep it private. Next, run mtlab build there.`,
      );
    });
}
