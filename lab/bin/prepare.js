// Makes a checkout ready to run: installs the dependencies, and compiles what changed.
// An installed package has no tsconfig.json, comes compiled, and is left alone.
const { spawnSync } = require("node:child_process");
const fs = require("node:fs");
const path = require("node:path");

const root = path.resolve(__dirname, "../..");
const stamp = path.join(root, "dist", ".built");

function run(what, command, args, options) {
  // Standard output is for results, so the child writes to standard error.
  const { status } = spawnSync(command, args, { cwd: root, stdio: ["ignore", 2, 2], ...options });
  if (status === 0) return;
  console.error(`mtlab: could not ${what}. Mend the error above and run the command again.`);
  process.exit(1);
}

function changedSince(folder, time) {
  if (!fs.existsSync(folder)) return false;
  if (fs.statSync(folder).mtimeMs >= time) return true; // a file was added or removed
  return fs.readdirSync(folder, { withFileTypes: true }).some((entry) => {
    const file = path.join(folder, entry.name);
    return entry.isDirectory() ? changedSince(file, time) : fs.statSync(file).mtimeMs >= time;
  });
}

/** The compiler never deletes, so what it made from a source that is gone is removed here. */
function removeStale(folder) {
  for (const entry of fs.readdirSync(path.join(root, "dist", folder), { withFileTypes: true })) {
    const name = path.join(folder, entry.name);
    const source = path.join(root, name.replace(/\.(?:d\.(m?)ts|(m?)js)$/, ".$1$2ts"));
    if (/^(\.|node_modules$)/.test(entry.name)) continue;
    if (!fs.existsSync(source)) fs.rmSync(path.join(root, "dist", name), { recursive: true, force: true });
    else if (entry.isDirectory()) removeStale(name);
  }
}

function prepare() {
  if (!fs.existsSync(path.join(root, "tsconfig.json"))) return;
  const compiler = path.join(root, "node_modules/@typescript/native/bin/tsc");
  if (!fs.existsSync(compiler)) {
    console.error("Installing mtlab's dependencies (once)…");
    run("install the dependencies", "npm ci --include=dev --no-audit --no-fund", [], { shell: true });
  }
  require("./bundle-danfo.js").bundleDanfo(root);
  const built = fs.statSync(stamp, { throwIfNoEntry: false })?.mtimeMs ?? 0;
  if (
    !["lab", "solutions/src", "tests/hidden"].some((folder) => changedSince(path.join(root, folder), built))
  )
    return;
  const started = new Date();
  run("compile the sources", process.execPath, [compiler, "-p", "lab/bin/tsconfig.build.json"]);
  removeStale("");
  fs.writeFileSync(stamp, "");
  fs.utimesSync(stamp, started, started);
}

module.exports = { prepare };
if (require.main === module) prepare();
