import type { Command } from "commander";
import type { MarkingOptions } from "../../tools/marking/serve-marking";
import { encodingOption, examples, integer } from "../common/flags";

async function mark(grades: string, options: MarkingOptions & { browser: boolean }): Promise<void> {
  const { serveMarking } = await import("../../tools/marking/serve-marking");
  const { openBrowser } = await import("../../tools/serve/open-browser");
  const { url } = await serveMarking(grades, options);
  console.error("The marking page is at this address, for this computer only. It saves each mark at once.");
  console.error(
    "When you are done, press Ctrl+C, and run your mtlab grade command again to renew the grades and the report.",
  );
  console.log(url);
  if (options.browser && process.stdout.isTTY) openBrowser(url);
}

export function register(program: Command): void {
  program
    .command("mark")
    .description(
      "mark written answers, and override failed exercises, in a page; or enter the answers to a quiz",
    )
    .argument("[grades]", "the folder that mtlab grade or mtlab quiz wrote", "grades")
    .option("--marker <name>", "the name that is kept with your marks (default: your login)")
    .option("--part <i/n>", "show only the i-th of n parts of each question's answers")
    .option("--port <n>", "the port (default: 8891, or any that is free)", integer({ min: 0, max: 65535 }))
    .option("--no-browser", "only print the address")
    .addOption(encodingOption())
    .addHelpText(
      "after",
      examples("mtlab mark grades", "mtlab mark quiz", "mtlab mark grades/subwords --marker ta-2 --part 2/3"),
    )
    .action(mark);
}
