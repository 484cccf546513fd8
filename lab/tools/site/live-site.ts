// The scripts with which the live page runs where there is no server.
import fs from "node:fs";
import { gzipSync } from "node:zlib";
import { modelFiles } from "../../classroom/answers/pack";
import type { Files } from "../../classroom/release/kit";
import { packagePath } from "../../shared/node/paths";
import { readConfig, SHIPPED_MODEL } from "../../storage/model-files";
import { PAGE_SLOTS } from "../demo/own-code";
import { PROGRAM_FILE, staticPage } from "../demo/static-page";
import { bundle } from "./bundle";

/** The page reads no notebook and no table, and these would be most of its download. */
const LEFT_OUT = ["@tslab/typescript-for-tslab", "danfojs-node"];

async function shellAround(source: string): Promise<Files> {
  const read = (name: string): Buffer => fs.readFileSync(packagePath("lab/tools", name));
  return new Map([
    ["page.css", read("demo/page.css")],
    ["browser.js", read("demo/browser.js")],
    ["boot.js", read("site/worker/boot.js")],
    ["worker.js", await bundle('import "./page/live.ts";')],
    [PROGRAM_FILE, gzipSync(await bundle(source, { isSecret: true, leftOut: LEFT_OUT }))],
  ]);
}

/** For a published page. It holds no answer, and runs those that lie beside it. */
export const pageShell = (): Promise<Files> =>
  shellAround(`import { ownSlots, serveLivePage } from "./worker/live.ts"; serveLivePage(ownSlots());`);

/** The lecturer's page. The audience's own devices run the shipped model, so it holds the reference's code. */
export async function liveSite(): Promise<Files> {
  const shell = await shellAround(`import { serveLivePage } from "./worker/live.ts";
    import { ${PAGE_SLOTS} } from "../../../solutions/src/index.ts";
    serveLivePage(Promise.resolve({ ${PAGE_SLOTS} }));`);
  return staticPage(shell, readConfig(SHIPPED_MODEL), modelFiles(SHIPPED_MODEL));
}
