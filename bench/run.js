// `npm run bench -- NAME [ARGS]` runs bench/NAME.ts, and then brings the manual's figures up to date.
const { spawnSync } = require("node:child_process");
const fs = require("node:fs");
const path = require("node:path");

const names = fs
  .readdirSync(__dirname)
  .filter((file) => file.endsWith(".ts"))
  .map((file) => path.basename(file, ".ts"));
const [name] = process.argv.splice(2, 1);
if (!names.includes(name)) {
  console.error(`Name a benchmark: ${names.join(", ")}.`);
  process.exit(2);
}
require("../lab/bin/prepare.js").prepare();
const run = (file, ...args) =>
  spawnSync(process.execPath, [require.resolve("tsx/cli"), path.join(__dirname, file), ...args], {
    stdio: "inherit",
  }).status ?? 1;
const status = run(`${name}.ts`, ...process.argv.slice(2));
process.exitCode = run("support/write-figures.ts") || status;
