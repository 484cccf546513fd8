import { Option, type Command } from "commander";
import path from "node:path";
import { UsageError, UserError } from "../../shared/errors";
import type { BackendName } from "../../tensor";
import { backendOption, examples, integer, usingOption } from "../common/flags";
import { loadSlots, startBackend } from "../common/wiring";

interface Flags {
  export?: string;
  live?: boolean;
  modelFile?: string;
  port?: number;
  browser: boolean;
  backend?: BackendName;
  using?: string;
}

async function serve({ modelFile, port, browser, backend, using }: Flags): Promise<void> {
  await startBackend({ backend });
  const slots = await loadSlots(using);
  const { PAGE_SLOTS } = await import("../../tools/demo/own-code");
  const missing = PAGE_SLOTS.filter((name) => !slots[name]);
  if (missing.length > 0) {
    throw new UserError(
      `The page needs ${missing.join(", ")}. Finish those exercises, and save their notebooks.`,
    );
  }
  const { loadTranslator } = await import("../../runs/translator");
  const { serveDemo } = await import("../../tools/demo/server");
  const { openBrowser } = await import("../../tools/serve/open-browser");
  const { url } = await serveDemo(slots, await loadTranslator({ slots, modelDir: modelFile }), port);
  console.error("The demo is at this address, for this computer only. Ctrl+C stops it.");
  console.log(url);
  if (browser && process.stdout.isTTY) openBrowser(url);
}

async function action(flags: Flags): Promise<void> {
  if (flags.live && flags.export === undefined) throw new UsageError("--live goes with --export.");
  if (flags.export === undefined) return serve(flags);
  if (flags.live && flags.using !== undefined)
    return (await import("../common/publishing")).publishTo(path.join(flags.export, "live"), {
      modelFile: "shipped",
      ...flags,
    });
  if (flags.using !== undefined || flags.modelFile !== undefined)
    throw new UsageError(
      "The exported demos run no code or model of yours. For a page that does, use mtlab publish.",
    );
  const { exportDemos } = await import("../../tools/demo/export");
  console.log(exportDemos(flags.export).join("\n"));
  if (!flags.live) return;
  const { liveSite } = await import("../../tools/site/live-site");
  const { writeCopy } = await import("../../classroom/release/write-copy");
  const { kept } = writeCopy(path.join(flags.export, "live"), await liveSite());
  console.log(path.join(flags.export, "live", "index.html"));
  if (kept.length > 0) console.error(`These were changed there, and are kept: ${kept.join(", ")}.`);
  console.error(
    "The live page needs a web server. It holds the reference answers of the model and its searches, minified.",
  );
}

export function register(program: Command): void {
  const exportOption = new Option(
    "--export <dir>",
    "write the demo notebooks there as stand-alone HTML, and stop",
  );
  program
    .command("demo")
    .description("open a page that shows any sentence's subwords, translation, attention and beam")
    .option("--model-file <dir>", "a model's folder (default: the shipped French-English model)")
    .option(
      "--port <number>",
      "listen on this port (default: 8890, or any free one)",
      integer({ min: 0, max: 65535 }),
    )
    .option("--no-browser", "only print the address")
    .addOption(exportOption.conflicts("port"))
    .option(
      "--live",
      "with --export: also write this page as static files, which hold the reference code or that of --using",
    )
    .addOption(backendOption())
    .addOption(usingOption())
    .addHelpText(
      "after",
      examples("mtlab demo", "mtlab demo --using notebooks", "mtlab demo --export slides"),
    )
    .action(action);
}
