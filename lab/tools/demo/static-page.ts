// The live page as static files, which run the model on the visitor's own device.
import type { Files } from "../../classroom/release/kit";
import { sha256 } from "../../shared/hash";
import { escapeHtml } from "../../shared/html";
import type { ModelConfig } from "../../translation/model/config";
import { livePage, type Surroundings } from "./live-page";

export const PROGRAM_FILE = "program.bin";
/** Only the index of such a page has this. */
export const PAGE_MARK = '<script defer src="worker.js';

/** `shell` has the scripts and the style. `data` is what the program reads: the model's files, and any answers. */
export function staticPage(
  shell: Files,
  config: ModelConfig,
  data: Map<string, Uint8Array>,
  surroundings: Surroundings = {},
): Files {
  const files: Files = new Map([
    ...shell,
    ...[...data].map(([name, bytes]) => [name, Buffer.from(bytes)] as const),
  ]);
  // An address changes with the content, so that no cache mixes two versions of the page.
  const addressOf = (name: string): string => `${name}?${sha256(files.get(name) as Buffer, 12)}`;
  const addresses = JSON.stringify(
    Object.fromEntries([...data.keys()].map((name) => [name, addressOf(name)])),
  );
  const script = `${PAGE_MARK}" data-program="${addressOf(PROGRAM_FILE)}" data-model="${escapeHtml(addresses)}"></script>\n`;
  return files.set("index.html", Buffer.from(livePage(config, { ...surroundings, script })));
}
