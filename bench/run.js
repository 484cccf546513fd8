// `npm run bench -- NAME [ARGS]` runs bench/NAME.ts.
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
const args = [require.resolve("tsx/cli"), path.join(__dirname, `${name}.ts`), ...process.argv.slice(2)];
process.exitCode = spawnSync(process.execPath, args, { stdio: "inherit" }).status ?? 1;
