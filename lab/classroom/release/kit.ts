// The files of the package that a copy of it needs. They are listed by what goes in, never by what
// stays out, so that nothing an instructor adds to a clone reaches students by accident.
import fs from "node:fs";
import path from "node:path";
import { UserError } from "../../shared/errors";
import { host } from "../../shared/host";
import { formatJson } from "../../shared/json";
import { packagePath } from "../../shared/node/paths";
import type { Catalog } from "../course/catalog";
import { graderName } from "../course/modules";

/** Contents by path, with `/` between the parts. */
export type Files = Map<string, Buffer>;

const MANIFEST_KEYS = [
  ...["name", "version", "description", "license", "private", "engines", "bin", "main", "types", "exports"],
  ...["dependencies", "optionalDependencies", "peerDependencies", "peerDependenciesMeta", "allowScripts"],
];

/** Not all of `data/`: corpora are downloaded to it. */
const DATA = ["course/shipped-models.json", "course.yaml", "model", "recipes", "recorded.json", "sentences"];

/** A copy has a launcher of its own, and its README where the template's links lead somewhere. */
const KIT_ONLY = /^lab\/(bin\/|classroom\/release\/templates\/README\.md$)/;

const LAUNCHER = `#!/usr/bin/env node
require("../../dist/lab/classroom/release/first-run.js").installIfNeeded();
require("../../dist/lab/cli/main.js").main(process.argv.slice(2));
`;

export const template = (name: string): string =>
  fs.readFileSync(packagePath("lab/classroom/release/templates", name), "utf8");

/** The package's files at or below `name`, without hidden ones such as Jupyter's checkpoints. */
function listFiles(name: string): string[] {
  const stat = fs.statSync(packagePath(name), { throwIfNoEntry: false });
  if (!stat?.isDirectory()) return stat ? [name] : [];
  const entries = fs.readdirSync(packagePath(name)).filter((entry) => !/^(\.|node_modules$)/.test(entry));
  return entries.sort().flatMap((entry) => listFiles(`${name}/${entry}`));
}

export function packageFiles(names: string[], wanted: (name: string) => boolean = () => true): Files {
  const files = names.flatMap(listFiles).filter(wanted);
  return new Map(files.map((name) => [name, fs.readFileSync(packagePath(name))]));
}

/** The lock without the tools that only the kit's developers need. An installed package may have no lock. */
function lockFile(): Files {
  const name = ["package-lock.json", "npm-shrinkwrap.json"].find((file) => fs.existsSync(packagePath(file)));
  if (!name) return new Map();
  const lock = JSON.parse(fs.readFileSync(packagePath(name), "utf8"));
  const entries = Object.entries<{ dev?: boolean }>(lock.packages).filter(([, entry]) => !entry.dev);
  const packages = Object.fromEntries(entries);
  Object.assign(packages[""], { devDependencies: undefined, hasInstallScript: undefined });
  return new Map([["package-lock.json", Buffer.from(formatJson({ ...lock, packages }))]]);
}

/** The frame, compiled, with its data: a package that installs its dependencies at its first command. */
export function frameFiles(): Files {
  if (!fs.existsSync(packagePath("solutions"))) {
    throw new UserError(
      "This is a student copy of the course. Make releases from the full kit, which has solutions/.",
    );
  }
  const original = JSON.parse(fs.readFileSync(packagePath("package.json"), "utf8"));
  const commands = ["start", "check", "submit"].map((name) => [name, `node lab/bin/mtlab.js ${name}`]);
  const manifest = {
    ...Object.fromEntries(MANIFEST_KEYS.map((key) => [key, original[key]])),
    scripts: { ...Object.fromEntries(commands), mtlab: "node lab/bin/mtlab.js" },
  };
  return new Map([
    ...packageFiles(["LICENSE", "lab"], (name) => !KIT_ONLY.test(name)),
    ...packageFiles(["dist/lab", "dist/node_modules"]),
    ...packageFiles(DATA.map((name) => `data/${name}`)),
    ...lockFile(),
    ["package.json", Buffer.from(formatJson(manifest))],
    [".npmrc", Buffer.from("omit-lockfile-registry-resolved=true\n")],
    ["lab/bin/mtlab.js", Buffer.from(LAUNCHER)],
  ]);
}

/** What the checks of a lesson need, from the course in `folder`: its catalogue, probes and numbers. */
export function lessonFiles(folder: string, lesson: string): Files {
  const names = host
    .list(path.join(folder, "data", "course"))
    .filter((name) => name.startsWith(`${lesson}.`));
  return new Map(
    names.map((name) => [`data/course/${name}`, fs.readFileSync(path.join(folder, "data", "course", name))]),
  );
}

/** What the grader needs besides the frame. It holds the answers. */
export function graderFiles({ folder, lessons }: Catalog): Files {
  return new Map([
    ...packageFiles(["tests/hidden", "dist/tests/hidden"]),
    ...lessons.flatMap(({ id }) => [...lessonFiles(folder, id)]),
    ...lessons.map(({ id }) => [graderName(id), fs.readFileSync(path.join(folder, graderName(id)))] as const),
  ]);
}

export const isScript = (content: Buffer): boolean => content.toString("latin1", 0, 2) === "#!";
