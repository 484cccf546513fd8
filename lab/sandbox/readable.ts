// What a sandbox may read: the compiled frame and its dependencies. Not `solutions/`, `tests/` or `data/`,
// and not what `dist/` holds of them.
import fs from "node:fs";
import path from "node:path";
import { packagePath } from "../io/paths";

const contains = (folder: string, file: string): boolean => (file + path.sep).startsWith(folder + path.sep);

/** The folder that holds an installed dependency, by Node's own rule of looking upwards. */
function modulesHolding(name: string, from: string): string | undefined {
  const folder = path.join(from, "node_modules");
  if (fs.existsSync(path.join(folder, name))) return folder;
  return path.dirname(from) === from ? undefined : modulesHolding(name, path.dirname(from));
}

/** All of a `node_modules` but the way to this package, which may be installed there or linked from there. */
function withoutPackage(modules: string, root: string): string[] {
  const entries = fs.readdirSync(modules).map((name) => path.join(modules, name));
  const others = entries.filter((entry) => fs.existsSync(entry) && !contains(fs.realpathSync(entry), root));
  if (others.length === entries.length) return [modules];
  return others.filter((entry) => !path.basename(entry).startsWith("."));
}

let known: string[] | undefined;

/** The files and folders of the kit that a sandbox needs in order to run. */
export function kitPaths(): string[] {
  if (known) return known;
  const root = fs.realpathSync(packagePath());
  const { dependencies } = JSON.parse(fs.readFileSync(packagePath("package.json"), "utf8"));
  const folders = Object.keys(dependencies).flatMap((name) => modulesHolding(name, root) ?? []);
  const real = new Set([...folders, ...folders.map((folder) => fs.realpathSync(folder))]);
  const libraries = [...real].flatMap((modules) => withoutPackage(modules, root));
  // `packagePath` looks for dist/package.json, and a look where reading is denied throws.
  const own = ["package.json", "dist/package.json", "dist/lab"].map((name) => path.join(root, name));
  return (known = [...own, ...libraries]);
}
