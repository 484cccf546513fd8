// A lesson's sources as the build stores them: each file compiled to JavaScript. As text they can be sent to a sandbox
// or a browser, and they need no compiler there.
import { host } from "../../shared/host";
import type { Catalog } from "./catalog";

export const MODULES_VERSION = 1;

/** CommonJS code by its path below solutions/src, such as `attention/masks`. */
export type Modules = Record<string, string>;
type Exports = Record<string, unknown>;

/** The files of a lesson that only its instructor has. */
export interface GraderFile {
  answers: Modules;
  hiddenCases: Modules;
  /** By exercise, a digest of the sources from which its check was made and proved. */
  proved: Record<string, string>;
}

export const probesName = (lesson: string): string => `data/course/${lesson}.probes.json`;
export const graderName = (lesson: string): string => `solutions/${lesson}.grader.json`;

export const probeModules = (catalog: Catalog, lesson: string): Modules =>
  catalog.file<{ modules: Modules }>(probesName(lesson), MODULES_VERSION)?.modules ?? {};
export const graderFile = (catalog: Catalog, lesson: string): GraderFile | undefined =>
  catalog.file(graderName(lesson), MODULES_VERSION);

/** The module that a relative import in the module `from` names. */
export const resolveImport = (from: string, specifier: string): string =>
  new URL(specifier, `file:///${from}`).pathname.slice(1) || "index";

/** Gives a function that runs a module once, and gives its exports. `requirePackage` serves all other imports. */
export function moduleLoader(
  modules: Modules,
  requirePackage: (id: string) => unknown,
): (name: string) => Exports {
  const loaded = new Map<string, Exports>();
  return function load(name) {
    if (!Object.hasOwn(modules, name)) throw new Error(`The module ${name} was not supplied.`);
    if (!loaded.has(name)) {
      loaded.set(name, {});
      const run = host.evaluate(
        `(function (exports, require) {${modules[name]}\n})`,
        `${name}.js`,
      ) as CallableFunction;
      run(loaded.get(name), (id: string) =>
        id.startsWith(".") ? load(resolveImport(name, id)) : requirePackage(id),
      );
    }
    return loaded.get(name) as Exports;
  };
}
