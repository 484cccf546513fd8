import type { Command } from "commander";
import { UserError } from "../../shared/errors";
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
      const { said, failures } = restore(notebooks, catalogAround("."));
      for (const line of said) console.log(printable(line));
      if (failures.length > 0) throw new UserError(failures.map(printable).join("\n"));
    });
}
