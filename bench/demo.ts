// The time from typing a sentence on the lecturer's page to seeing all of it drawn: npm run bench -- demo [CHROMIUM]
import "../lab/shared/node/install-host";
import { spawn } from "node:child_process";
import { once } from "node:events";
import { chromium } from "playwright-core";
import { packagePath } from "../lab/shared/node/paths";
import { everydaySentences } from "../lab/text/corpus";
import { median } from "./support/peer";
import { report, saveRun } from "./support/results";

async function main(executablePath: string): Promise<void> {
  const args = [packagePath("lab/bin/mtlab.js"), "demo", "--port", "0", "--no-browser", "--backend", "wasm"];
  const server = spawn(process.execPath, args, { stdio: ["ignore", "pipe", "inherit"] });
  const browser = await chromium.launch({ executablePath });
  try {
    const address = /http:\S+/.exec(String(await once(server.stdout, "data")))?.[0] as string;
    const page = await browser.newPage();
    await page.goto(address);
    await page.locator("#translation:not(:empty)").waitFor();
    const seconds: number[] = [];
    for (const { source } of everydaySentences().slice(0, 20)) {
      const [before, start] = [await page.textContent("#translation"), performance.now()];
      await page.fill("[name=text]", source);
      await page.waitForFunction(
        (old) => document.querySelector("#translation")?.textContent !== old,
        before,
      );
      seconds.push((performance.now() - start) / 1000);
    }
    report(
      "The slowest of 20 sentences, seconds",
      `the median is ${median(seconds).toFixed(2)}`,
      Math.max(...seconds),
      "≤",
      1,
    );
  } finally {
    server.kill();
    await browser.close();
  }
}

void main(process.argv[2] ?? "/usr/bin/chromium").then(() => saveRun("demo", true));
