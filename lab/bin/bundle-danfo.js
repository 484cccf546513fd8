// danfojs-node installs only with the overrides in our package.json, and npm obeys those only in the root project.
// So the compiled package carries its own copy, in dist/node_modules, where Node looks first. It is one file, which
// also loads faster, and it uses our TensorFlow.js.
const crypto = require("node:crypto");
const fs = require("node:fs");
const path = require("node:path");

/** The licence of each package that went into the bundle. */
function licences(root, inputs) {
  const folders = new Set(
    inputs.flatMap((input) => input.match(/^.*node_modules\/(@[^/]+\/)?[^/]+/)?.[0] ?? []),
  );
  return [...folders].sort().map((name) => {
    const folder = path.resolve(root, name);
    const manifest = JSON.parse(fs.readFileSync(path.join(folder, "package.json"), "utf8"));
    const file = fs.readdirSync(folder).find((entry) => /^licen[sc]e/i.test(entry));
    const text = file ? fs.readFileSync(path.join(folder, file), "utf8") : "";
    return `== ${manifest.name} ${manifest.version} (${manifest.license})\n\n${text}`;
  });
}

function bundleDanfo(root) {
  const [from, to] = ["node_modules", "dist/node_modules"].map((folder) =>
    path.join(root, folder, "danfojs-node"),
  );
  const { name, version, license, main, types } = require(path.join(from, "package.json"));
  const made = path.join(to, "package.json");
  // A bundle is made again when danfo or this file has changed.
  const bundler = crypto.createHash("sha256").update(fs.readFileSync(__filename)).digest("hex");
  const manifest = JSON.stringify({ name, version, license, main: "index.js", types, bundler });
  if (fs.existsSync(made) && fs.readFileSync(made, "utf8") === manifest) return;
  const { metafile } = require("esbuild").buildSync({
    absWorkingDir: root,
    entryPoints: [path.join(from, main)],
    outfile: path.join(to, "index.js"),
    bundle: true,
    platform: "node",
    alias: { "@tensorflow/tfjs-node": "@tensorflow/tfjs" },
    external: ["@tensorflow/tfjs", "plotly.js-dist-min"],
    metafile: true,
    logLevel: "error",
  });
  // For the course's site: the frames, without the readers of files.
  require("esbuild").buildSync({
    absWorkingDir: root,
    entryPoints: [path.join(from, "dist/danfojs-base/index.js")],
    outfile: path.join(to, "browser.js"),
    bundle: true,
    format: "cjs",
    minifyWhitespace: true,
    alias: { "@tensorflow/tfjs-node": "@tensorflow/tfjs" },
    external: ["@tensorflow/tfjs", "plotly.js-dist-min"],
    logLevel: "error",
  });
  const isTypes = (file) => file.endsWith(".d.ts") || fs.statSync(file).isDirectory();
  fs.cpSync(path.join(from, "dist"), path.join(to, "dist"), { recursive: true, filter: isTypes });
  fs.writeFileSync(path.join(to, "LICENSES.txt"), licences(root, Object.keys(metafile.inputs)).join("\n\n"));
  fs.writeFileSync(made, manifest);
}

module.exports = { bundleDanfo };
