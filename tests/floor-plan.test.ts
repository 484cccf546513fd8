// The linter's rule catches what it is there for, and the core really bundles without Node.
import { build } from "esbuild";
import { ESLint } from "eslint";
import fs from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { ROOT } from "./support/cli";

const eslint = new ESLint({ cwd: ROOT });

test.each([
  ["translation/model/types.ts", 'export type { Slots } from "./slots";', /cycle: .*types.ts → .*slots.ts/],
  [
    "translation/model/resize.ts",
    'export const a = import("../train/schedule");',
    /cycle: .*model → .*train/,
  ],
  ["shared/largest.ts", 'export * from "../plot/axes";', /Imports run down/],
  ["translation/metrics/bleu.ts", 'import "fs";', /can't use fs/],
  ["classroom/diagnosis/compare.ts", 'import "../../shared/node/paths";', /can't use .*paths/],
  [
    "translation/train/learner.ts",
    "export const a = Buffer.from(process.arch);",
    /Buffer[^]*process|process[^]*Buffer/,
  ],
])("in %s, %s is refused", async (file, code, message) => {
  const [{ messages }] = await eslint.lintText(code, { filePath: path.join(ROOT, "lab", file) });
  expect(messages.map((it) => it.message).join("\n")).toMatch(message);
});

test("translating, the training step and the checks bundle for a browser", async () => {
  const entryPoints = [
    "runs/translator",
    "translation/train/learner",
    "classroom/check/check",
    "text/tokenizer/index",
  ];
  const { metafile } = await build({
    ...{
      absWorkingDir: ROOT,
      bundle: true,
      write: false,
      metafile: true,
      outdir: "none",
      packages: "external",
    },
    entryPoints: entryPoints.map((name) => `lab/${name}.ts`),
    logLevel: "silent",
  });
  const imported = Object.values(metafile.inputs).flatMap(({ imports }) => imports.map((it) => it.path));
  expect(imported).toContain("lab/translation/model/decoder.ts");
  expect(imported.filter((name) => /^node:|shared\/node\//.test(name))).toEqual([]);
});

test("nothing in dist/ has lost its source", () => {
  const names = ["lab", "solutions", "tests"].flatMap((top) =>
    fs.readdirSync(path.join(ROOT, "dist", top), { recursive: true }).map((name) => path.join(top, name)),
  );
  const stale = names.filter(
    (name) => name.endsWith(".js") && !fs.existsSync(path.join(ROOT, name.replace(/js$/, "ts"))),
  );
  expect(stale).toEqual([]);
});
