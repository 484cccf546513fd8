// What some tests need from outside the project. Without it they are skipped by name; in CI they fail.
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { test } from "vitest";
import { homePath } from "../../lab/shared/node/paths";

/** Other people's data, which is never committed. */
export const shared = (...parts) =>
  path.resolve(process.env.MTLAB_SHARED ?? path.join(__dirname, "../../../shared"), ...parts);

/** A Python with the packages of tests/judges.txt. */
export const JUDGE = process.env.MTLAB_JUDGE_PYTHON;

const onPath = (...names) =>
  (process.env.PATH ?? "")
    .split(path.delimiter)
    .flatMap((folder) => names.map((name) => path.join(folder, name)))
    .find((file) => fs.existsSync(file));

export const CHROMIUM = onPath("chromium", "chromium-browser", "google-chrome");
export const FIREFOX = onPath("firefox-esr", "firefox");

/** Windows' own node.exe, to run under Wine. */
export const WINDOWS_NODE = process.env.MTLAB_WINDOWS_NODE;

const PRESENT = {
  shared: () => fs.existsSync(shared("corpora")),
  judges: () => Boolean(JUDGE),
  chromium: () => Boolean(CHROMIUM),
  firefox: () => Boolean(FIREFOX),
  webkit: () => Boolean(onPath("WebKitWebDriver") && onPath("Xvfb")),
  wine: () => Boolean(onPath("wine") && WINDOWS_NODE),
  native: () => fs.existsSync(homePath("native")),
  cuda: () => fs.existsSync(homePath("cuda")),
  gpu: () => fs.existsSync(homePath("gpu")),
  bash: () => process.platform !== "win32",
  linux: () => process.platform === "linux",
};

/** `testWith("shared", "judges")("equals sacreBLEU", () => …)` */
export function testWith(...needs) {
  const missing = needs.filter((need) => !PRESENT[need]());
  if (missing.length === 0) return test;
  return (name) =>
    test(`${name} (needs ${missing.join(", ")})`, ({ skip }) => {
      if (process.env.MTLAB_SKIP_NOTHING) throw new Error(`CI lacks ${missing.join(", ")}`);
      skip();
    });
}

/** Runs Python code that reads `given` and prints JSON. */
export function judge(code, given = null) {
  const result = spawnSync(JUDGE, ["-c", `import json, sys\ngiven = json.load(sys.stdin)\n${code}`], {
    input: JSON.stringify(given),
    encoding: "utf8",
    maxBuffer: 2 ** 30,
    // An unbuffered Python drops the rest of a write that is cut short.
    env: { ...process.env, PYTHONUTF8: "1", PYTHONUNBUFFERED: "" },
  });
  if (result.status !== 0) throw new Error(`The Python judge failed:\n${result.stderr}`);
  return JSON.parse(result.stdout);
}
