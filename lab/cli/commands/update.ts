import type { Command } from "commander";
import { printable } from "../../shared/terminal";
import { examples } from "../common/flags";

export function register(program: Command): void {
  program
    .command("update")
    .description("take a newer release into your copy of the course, and keep all your work")
    .argument("<release>", "the folder or zip that your instructor handed out")
    .addHelpText("after", examples("mtlab update ../handout.zip"))
    .action(async (release: string) => {
      const { update } = await import("../../classroom/release/update");
      const { catalogAround } = await import("../../classroom/course/catalog");
      console.log(update(release, catalogAround(".")).map(printable).join("\n"));
    });
}
