// Real JupyterLab, started by `mtlab start`, and a Chromium that can reach nothing else.
import { spawn } from "node:child_process";
import { once } from "node:events";
import fs from "node:fs";
import net from "node:net";
import path from "node:path";
import { chromium } from "playwright-core";
import { vi } from "vitest";
import { BIN } from "./cli";
import { CHROMIUM, JUDGE } from "./outside";

/** A page whose requests to anything but loopback and files fail, and are listed in `refused`. */
export async function offlinePage(options = {}) {
  const args = ["--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1", "--no-proxy-server"];
  const browser = await chromium.launch({ executablePath: CHROMIUM, args });
  const page = await browser.newPage({ viewport: { width: 1180, height: 1000 }, ...options });
  page.setDefaultTimeout(120_000);
  const refused = [];
  await page.route(
    /^https?:\/\/(?!127\.0\.0\.1[:/])/,
    (route) => (refused.push(route.request().url()), route.abort()),
  );
  return { browser, page, refused };
}

export async function freePort() {
  const server = net.createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const { port } = server.address() as net.AddressInfo;
  await once(server.close(), "close");
  return port;
}

/** Runs `mtlab start` in `folder`, which is also the home folder. Gives the address that it prints. */
export async function startLab(folder, bin = BIN) {
  const settings = path.join(folder, ".jupyter/lab/user-settings/@jupyterlab/apputils-extension");
  fs.mkdirSync(settings, { recursive: true });
  fs.writeFileSync(path.join(settings, "notification.jupyterlab-settings"), '{ "fetchNews": "false" }');
  const env = { PATH: process.env.PATH, HOME: folder, MTLAB_JUPYTER_PYTHON: JUDGE };
  const args = [bin, "start", "--no-browser", "--backend", "wasm", "--port", String(await freePort())];
  const lab = spawn(process.execPath, args, { cwd: folder, env });
  const ended = once(lab, "exit");
  let log = "";
  const address = await new Promise<string>((resolve, reject) => {
    ended.then(() => reject(new Error(log)));
    lab.stderr.on("data", (text) => {
      const found = /http:\/\/127\.0\.0\.1:\S+token=\w+(?=\s)/.exec((log += text));
      if (found) resolve(found[0]);
    });
  });
  // Jupyter prints its address before it listens there.
  await vi.waitFor(() => fetch(new URL("/api", address), { method: "HEAD" }), {
    timeout: 60_000,
    interval: 200,
  });
  return { address, log: () => log, stop: () => (lab.kill("SIGINT"), ended) };
}
