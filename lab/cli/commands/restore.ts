import type { Command } from "commander";
import { printable } from "../../shared/terminal";
import { examples } from "../common/flags";

export function register(program: Command): void {
  program
    .command("restore")
    .description("put back the cells that you deleted, typed over or merged, and keep your answers")
    .argument("[notebooks...]", "the notebooks to mend (default: every lesson)")
    .addHelpText("after", examples("mtlab restore", "mtlab restore notebooks/04-attention.ipynb"))
    .action(async (notebooks: string[]) => {
      const { restore } = await import("../../classroom/release/restore");
      const { catalogAround } = await import("../../classroom/course/catalog");
      console.log(restore(notebooks, catalogAround(".")).map(printable).join("\n"));
    });
}
