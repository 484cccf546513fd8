// Safari's engine, as WebKitGTK. Playwright drives only its own build of WebKit, so this speaks WebDriver.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { expect, onTestFinished } from "vitest";
import { scratch } from "./cli";
import { freePort } from "./jupyterlab";

const PATIENTLY = { timeout: 200_000, interval: 300 };

/** Opens `url` on a screen of its own, until the test ends. */
export async function openInWebKit(url) {
  const screen = spawn("Xvfb", ["-displayfd", "1", "-screen", "0", "1366x900x24", "-nolisten", "tcp"]);
  const [[display], port] = [await once(screen.stdout, "data"), await freePort()];
  const env = {
    PATH: process.env.PATH,
    HOME: scratch(),
    DISPLAY: `:${parseInt(display)}`,
    WEBKIT_DISABLE_COMPOSITING_MODE: "1",
  };
  const driver = spawn("WebKitWebDriver", [`--port=${port}`, "--host=127.0.0.1"], { env, stdio: "ignore" });
  let address = `http://127.0.0.1:${port}`;
  async function send(path, body?, method = body ? "POST" : "GET") {
    const { value } = await (await fetch(address + path, { method, body: JSON.stringify(body) })).json();
    if (value?.error) throw new Error(`${value.error}: ${value.message}`);
    return value;
  }
  onTestFinished(async () => {
    await send("", undefined, "DELETE").catch(() => {});
    driver.kill();
    screen.kill();
  });
  await expect.poll(() => send("/status").catch(() => undefined), PATIENTLY).toBeDefined();
  address += `/session/${(await send("/session", { capabilities: {} })).sessionId}`;
  await send("/timeouts", { script: PATIENTLY.timeout });
  await send("/url", { url });
  const evaluate = (code, ...args) =>
    send("/execute/sync", { script: `return (${code})(...arguments)`, args });
  const textOf = (selector) =>
    evaluate((it) => [...document.querySelectorAll(it)].map((node) => node.textContent).join("\n"), selector);
  return { send, evaluate, expectText: (selector) => expect.poll(() => textOf(selector), PATIENTLY) };
}
