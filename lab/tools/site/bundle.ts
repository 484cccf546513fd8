// Turns the kit's sources into the scripts of a site, and gathers the types that its cells are checked against.
import { build, type Plugin } from "esbuild";
import { isBuiltin } from "node:module";
import path from "node:path";
import { gzipSync } from "node:zlib";
import type { StoredLesson } from "../../classroom/course/catalog";
import { createTypeChecker } from "../../classroom/typecheck/typecheck";
import { sha256 } from "../../shared/hash";
import { packagePath } from "../../shared/node/paths";

const HERE = packagePath("lab/tools/site");

/** What stands in for Node's modules. */
const STAND_INS: Record<string, string> = {
  buffer: "buffer/",
  events: "events/",
  path: "path-browserify",
  stream: "readable-stream",
  string_decoder: "string_decoder/",
  util: "node-inspect-extracted",
};
/** Left empty, since only code that a browser never runs uses them. Any other module of Node's is an error. */
const UNUSED_MODULES = [
  "crypto",
  "fs",
  "inspector",
  "os",
  "perf_hooks",
  "timers/promises",
  "worker_threads",
  "zlib",
];
const UNUSED_PACKAGES = /^(undici|yauzl|hyparquet.*|plotly\.js-dist-min|@tensorflow\/tfjs-backend-webgl)$/;

const inBrowser = (leftOut: string[]): Plugin => ({
  name: "in a browser",
  setup({ onResolve, onLoad, resolve }) {
    // A worker takes the place of the process in which saved answers are checked.
    onResolve({ filter: /^\.\/sandbox$/ }, () => ({ path: path.join(HERE, "worker/sandbox.ts") }));
    onResolve({ filter: /^[^./]/ }, ({ path: id, kind, importer, pluginData }) => {
      const name = id.replace(/^node:/, "");
      const again = (other: string): ReturnType<typeof resolve> =>
        resolve(other, { kind, resolveDir: HERE, pluginData: true });
      if (pluginData || path.isAbsolute(id)) return undefined;
      if (leftOut.includes(id)) return { path: id, namespace: "nothing" };
      if (id === "mtlab") return again("../../library.ts");
      if (id === "danfojs-node") return { path: packagePath("dist/node_modules/danfojs-node/browser.js") };
      if (Object.hasOwn(STAND_INS, name)) return again(STAND_INS[name]);
      if (UNUSED_MODULES.includes(name) || UNUSED_PACKAGES.test(id))
        return { path: id, namespace: "nothing" };
      if (!isBuiltin(id)) return undefined;
      throw new Error(
        `A browser has no ${id}. ${importer} must go through \`host\`, or it needs a place in STAND_INS in site/bundle.ts.`,
      );
    });
    onLoad({ filter: /./, namespace: "nothing" }, () => ({ contents: "" }));
  },
});

/** One script from `source`, which imports by paths from this folder. Names stay, since errors quote them. */
export async function bundle(
  source: string,
  { isSecret = false, leftOut = [] }: { isSecret?: boolean; leftOut?: string[] } = {},
): Promise<Buffer> {
  const { outputFiles } = await build({
    stdin: { contents: source, resolveDir: HERE },
    bundle: true,
    write: false,
    minifyWhitespace: true,
    minifyIdentifiers: isSecret,
    minifySyntax: isSecret,
    plugins: [inBrowser(leftOut)],
    inject: [path.join(HERE, "worker/node-globals.js")],
    loader: { ".wasm": "binary" },
    define: { global: "globalThis" },
    tsconfigRaw: {},
    charset: "ascii",
    logLevel: "silent",
  });
  return Buffer.from(outputFiles[0].contents);
}

/** Whose documentation Shift+Tab shows. That of the other packages would only slow the compiler's start. */
const DOCUMENTED = /^\/node_modules\/(mtlab|danfojs-node|@tensorflow\/tfjs-core|@tslab)\//;
const DOC_COMMENT = /^\s*\/\*\*[^]*?\*\//gm;

/** Every file that the compiler reads for a cell with all the imports that a browser has, by the path it asked for. */
export function declarations(lessons: StoredLesson[]): Buffer {
  const read: Record<string, string> = {};
  const onRead = (file: string, text: string): void => {
    // The compiler finds its own library by the real path, and all else below the disk's root.
    const [, asked, own] = /^(?:\w:)?(\/node_modules\/.*)|(\/node_modules\/@tslab\/.*)/.exec(file) ?? [];
    const name = asked ?? own;
    if (name) read[name] = DOCUMENTED.test(name) ? text : text.replace(DOC_COMMENT, "");
  };
  createTypeChecker(HERE, onRead, () => lessons).check(
    'import "mtlab"; import "danfojs-node"; import "@tensorflow/tfjs";',
  );
  return Buffer.from(JSON.stringify(read, Object.keys(read).sort()));
}

/** A name that changes with the content, so that no cache mixes two releases. */
export function hashedName(name: string, content: Uint8Array): string {
  const { name: stem, ext } = path.posix.parse(name);
  return `${stem}.${sha256(content, 12)}${ext}`;
}

/** Not `.gz`, which some servers unpack on the way and some don't. */
export function packed(stem: string, content: Buffer): [name: string, bytes: Buffer] {
  return [hashedName(`${stem}.bin`, content), gzipSync(content)];
}
