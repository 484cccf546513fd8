import type { Command } from "commander";
import path from "node:path";
import { pasteable } from "../../shared/node/pasteable";
import { backendOption, examples, integer } from "../common/flags";

interface Options {
  port?: number;
  browser: boolean;
  backend?: string;
}

async function start({ port, browser, backend }: Options): Promise<void> {
  const { installKernel } = await import("../../tools/kernel/install");
  const { ensureJupyterLab, jupyterFolder, runJupyterLab } = await import("../../tools/setup/jupyter");
  const { prepareNotebooks } = await import("../../tools/setup/jupyter-notebooks");
  const { installHome } = await import("../../tools/home/install");
  const { useBackend } = await import("../../tensor");

  const python = ensureJupyterLab();
  installKernel(jupyterFolder());
  await installHome(jupyterFolder());
  const { folder, copied } = prepareNotebooks(process.cwd());
  if (copied > 0)
    console.error(`Copied ${copied} files to ${path.join(folder, "notebooks")}. They are yours to edit.`);

  if (backend) process.env.MTLAB_BACKEND = backend;
  const { name, device } = await useBackend();
  const offer = " Every lesson works with that. For faster training, run `mtlab setup native` some time.";
  console.error(
    `Tensors will run on the ${name} backend (${device}).${name === "wasm" && !backend ? pasteable(offer) : ""}`,
  );
  console.error("Starting JupyterLab. If no browser opens, use the address below. Ctrl+C stops it.");
  console.error(
    'It may say that a notebook "is not trusted". That is harmless: it only concerns outputs saved elsewhere.',
  );
  await runJupyterLab(python, { folder, page: "notebooks", port, browser });
}

export function register(program: Command): void {
  program
    .command("start")
    .description("set up what is missing, then open the course in JupyterLab")
    .option(
      "--port <number>",
      "listen on this port, or the next free one (default: 8888)",
      integer({ min: 1, max: 65535 }),
    )
    .option("--no-browser", "only print the address")
    .addOption(backendOption())
    .addHelpText("after", examples("mtlab start", "mtlab start --no-browser --port 8899"))
    .action(start);
}
