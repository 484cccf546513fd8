// The course's site in a real browser, behind a file server that does nothing clever.
import { unzipSync } from "fflate";
import { once } from "node:events";
import fs from "node:fs";
import http from "node:http";
import path from "node:path";
import type { AddressInfo } from "node:net";
import { type Browser, chromium, firefox, type Locator, type Page } from "playwright-core";

const TYPES: Record<string, string> = {
  ".html": "text/html",
  ".js": "text/javascript",
  ".css": "text/css",
  ".svg": "image/svg+xml",
};
const PATIENTLY = { timeout: 600_000 };

/** It compresses nothing, and counts the bytes that it sends. */
export async function serveFolder(root: string) {
  const served = { bytes: 0, isUp: true, url: "", close: (): void => server.close().closeAllConnections() };
  const server: http.Server = http.createServer((request, response) => {
    const file = path.join(
      root,
      decodeURIComponent((request.url ?? "").split("?")[0]).replace(/\/$/, "/index.html"),
    );
    if (!served.isUp) return request.socket.destroy();
    if (!fs.statSync(file, { throwIfNoEntry: false })?.isFile()) return response.writeHead(404).end();
    served.bytes += fs.statSync(file).size;
    response
      .writeHead(200, { "content-type": TYPES[path.extname(file)] ?? "application/octet-stream" })
      .end(fs.readFileSync(file));
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  return Object.assign(served, { url: `http://127.0.0.1:${(server.address() as AddressInfo).port}/` });
}

/** playwright-core is held at 1.64, since later ones send a command that Debian's Firefox doesn't know. */
export function launch(executablePath: string): Promise<Browser> {
  if (/firefox/.test(executablePath))
    return firefox.launch({
      channel: "moz-firefox",
      executablePath,
      firefoxUserPrefs: { "browser.download.alwaysOpenPanel": false },
    });
  const args = [
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
    "--no-proxy-server",
    "--disable-gpu",
    // WebGPU, in software.
    "--enable-unsafe-webgpu",
    "--use-webgpu-adapter=swiftshader",
  ];
  return chromium.launch({ executablePath, args });
}

/** What a student does on the page. */
export function student(page: Page) {
  page.setDefaultTimeout(90_000);
  const notebook = page.locator(".jp-NotebookPanel:not(.lm-mod-hidden)");
  const home = page.locator("#mtlab-home");
  const dialog = page.locator(".jp-Dialog");
  const button = (name: string) => page.locator("#mtlab-bar").getByText(name, { exact: true });
  const idle = () =>
    notebook
      .locator(".jp-InputPrompt", { hasText: "[*]" })
      .first()
      .waitFor({ state: "detached", ...PATIENTLY });
  const ready = () => notebook.locator('.jp-Notebook-ExecutionIndicator[data-status="idle"]').waitFor();
  async function menu(top: string, item: string) {
    await page.locator(".lm-MenuBar-item", { hasText: top }).click();
    await page.locator(".lm-Menu-itemLabel").getByText(item, { exact: true }).click();
  }
  async function dismiss() {
    const text = await dialog.locator(".jp-Dialog-body").innerText();
    await dialog.locator(".jp-Dialog-button").last().click();
    await dialog.waitFor({ state: "detached" });
    return text;
  }
  async function pick(name: string, files: string | string[]) {
    const chooser = page.waitForEvent("filechooser");
    await button(name).click();
    await (await chooser).setFiles(files);
  }
  async function write(cell: Locator, code: string) {
    await cell.locator(".cm-content").click();
    await page.keyboard.press("ControlOrMeta+a");
    await page.keyboard.insertText(code);
  }
  return {
    ...{ page, notebook, home, dialog, button, menu, dismiss, pick, write, idle, ready },
    /** Waits until the home page has checked every saved answer. */
    async atHome() {
      await page.locator("#mtlab-home-button").click();
      await home.locator(".lessons:not(:has(.checking))").waitFor(PATIENTLY);
    },
    status: () => page.locator("#mtlab-bar span").innerText(),
    cell: (text: string) => notebook.locator(".jp-CodeCell", { hasText: text }).first(),
    async open(name: string) {
      const tab = page.locator(".lm-TabBar-tab.jp-mod-current", { hasText: name });
      // A notebook that is still opening may take the keyboard back.
      for (let tries = 0; tries < 10 && !(await tab.isVisible()); tries++) {
        await page
          .locator(".jp-DirListing-item", { hasText: name })
          .first()
          .locator(".jp-DirListing-itemIcon")
          .click();
        await page.locator(".jp-DirListing-item.jp-mod-selected").dispatchEvent("dblclick");
        await tab.waitFor({ timeout: 5000 }).catch(() => {});
      }
      await tab.waitFor();
      await ready();
    },
    async runAll() {
      await menu("Run", "Run All Cells");
      await notebook
        .getByText(/^\[[*\d]+\]:/)
        .first()
        .waitFor({ state: "attached" });
      await idle();
      return notebook.locator(".jp-OutputArea-output").allTextContents();
    },
    /** Runs `code` in a new cell. Gives a function that waits for what it shows. */
    async start(code: string) {
      await notebook.locator('[data-command="notebook:insert-cell-below"]').first().click();
      const added = notebook.locator(".jp-CodeCell.jp-mod-active:has(.cm-line:only-child > br)");
      const index = await added.getAttribute("data-windowed-list-index");
      const cell = notebook.locator(`.jp-CodeCell[data-windowed-list-index="${index}"]`);
      await write(cell, code);
      await page.keyboard.press("ControlOrMeta+Enter");
      await cell.getByText(/^\[[*\d]+\]:/).waitFor();
      return async () => (
        await idle(),
        (await cell.locator(".jp-OutputArea-output").allTextContents()).join("\n")
      );
    },
    async run(code: string) {
      return (await this.start(code))();
    },
    async download(name: string) {
      // The zip is read in the page, since Firefox doesn't tell where it saves a download.
      await page.evaluate(`window.saved = new Promise((resolve) => {
        const make = URL.createObjectURL;
        URL.createObjectURL = (blob) => {
          if (blob.type === "application/zip") Object.assign(new FileReader(), { onload: (it) => resolve(it.target.result) }).readAsDataURL(blob);
          return make(blob);
        };
      }), 0`);
      await button(name).click();
      const zip = Buffer.from(String(await page.evaluate("window.saved")).split(",")[1], "base64");
      return { zip, files: unzipSync(zip) };
    },
  };
}
