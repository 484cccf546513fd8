// The lecturer's live page as static files. The audience's own devices run the model, so it holds the reference's code.
import fs from "node:fs";
import { type Files, packageFiles } from "../../classroom/release/kit";
import { escapeHtml } from "../../shared/html";
import { packagePath } from "../../shared/node/paths";
import { readConfig, SHIPPED_MODEL } from "../../storage/model-files";
import { livePage } from "../demo/live-page";
import { bundle, hashedName, packed } from "./bundle";

const SLOTS = "transformer, startCache, decodeStep, greedySearch, beamSearch";

export async function liveSite(): Promise<Files> {
  const source = `import { serveLivePage } from "./worker/live.ts";
    import { ${SLOTS} } from "../../../solutions/src/index.ts";
    serveLivePage({ ${SLOTS} });`;
  const program = packed("program", await bundle(source, { isSecret: true }));
  const model = [...packageFiles(["data/model"], (name) => !name.endsWith(".md"))];
  const addresses = Object.fromEntries(model.map(([name, bytes]) => [name, hashedName(name, bytes)]));
  const script = `<script defer src="worker.js" data-program="${program[0]}" data-model="${escapeHtml(JSON.stringify(addresses))}"></script>\n`;
  const read = (name: string): Buffer => fs.readFileSync(packagePath("lab/tools", name));
  return new Map([
    ["index.html", Buffer.from(livePage(readConfig(SHIPPED_MODEL), script))],
    ["page.css", read("demo/page.css")],
    ["browser.js", read("demo/browser.js")],
    ["boot.js", read("site/worker/boot.js")],
    ["worker.js", await bundle('import "./page/live.ts";')],
    program,
    ...model.map(([name, bytes]) => [addresses[name], bytes] as const),
  ]);
}
