// Serves the live page.
import fs from "node:fs";
import { packagePath } from "../../shared/node/paths";
import type { Slots } from "../../translation/model/slots";
import type { Translator } from "../../runs/translator";
import { type Served, serveLocally } from "../serve/local-server";
import { analyze } from "./analyze";
import { livePage } from "./live-page";
import { answerer } from "./respond";

/** Starts serving. With no `port` it takes the usual one, or any that is free. */
export async function serveDemo(slots: Slots, translator: Translator, port?: number): Promise<Served> {
  const { config } = translator;
  // Broken code shows now, and not before the audience. The first real sentence is faster for it, too.
  await analyze(slots, translator, { text: "a", beamSize: 2, lengthPenalty: 1 });

  const read = (name: string): string => fs.readFileSync(packagePath("lab", "tools", "demo", name), "utf8");
  const files = new Map([
    ["", { type: "text/html", body: livePage(config) }],
    ["page.css", { type: "text/css", body: read("page.css") }],
    ["browser.js", { type: "text/javascript", body: read("browser.js") }],
  ]);
  const actions = new Map([["analysis", answerer(slots, translator)]]);
  const tooLong = "That is too much text for this page. Type one sentence.";
  return serveLocally({ files, actions, root: "/", usualPort: 8890, tooLong }, port);
}
