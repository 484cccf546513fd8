// Gives the course's JupyterLab its home page. The site has the same page in its own extension.
import { build } from "esbuild";
import path from "node:path";
import { sha256 } from "../../shared/hash";
import { formatJson } from "../../shared/json";
import { packagePath } from "../../shared/node/paths";
import { remove, writeAtomic } from "../../shared/node/write";

/** Writes the extension under `prefix`/share/jupyter. */
export async function installHome(prefix: string): Promise<void> {
  const { outputFiles } = await build({
    entryPoints: [packagePath("lab/tools/home/page/jupyterlab.ts")],
    define: { REQUESTS_FILE: JSON.stringify(packagePath("dist/lab/tools/home/requests.js")) },
    bundle: true,
    write: false,
    tsconfigRaw: {},
    logLevel: "error",
  });
  const script = outputFiles[0].text;
  const folder = path.join(prefix, "share", "jupyter", "labextensions", "mtlab");
  // A browser keeps an extension's script for good, so its name changes with its text.
  const load = `static/home.${sha256(script, 12)}.js`;
  const jupyterlab = { extension: true, _build: { load, extension: "./extension" } };
  remove(folder);
  writeAtomic(path.join(folder, load), script);
  writeAtomic(path.join(folder, "package.json"), formatJson({ name: "mtlab", version: "1.0.0", jupyterlab }));
}
