// Compiles sources to the modules that a built course stores.
import ts from "@tslab/typescript-for-tslab";
import { type Modules, resolveImport } from "../classroom/course/modules";
import type { Sources } from "../classroom/course/sources";
import { UserError } from "../shared/errors";
import { allAnswers } from "./answer-module";

const compilerOptions = {
  target: ts.ScriptTarget.ES2022,
  module: ts.ModuleKind.CommonJS,
  newLine: ts.NewLineKind.LineFeed,
  esModuleInterop: true,
  removeComments: true,
};
const compiled = new Map<string, string>();

/** The module `index`, which `import … from ".."` names, exports every answer. */
export const indexSource = (sources: Sources): string =>
  allAnswers(sources)
    .map(({ topic, id }) => `export * from "./${topic}/${id}";\n`)
    .join("");

export function compileModule(sources: Sources, name: string): string {
  const source = name === "index" ? indexSource(sources) : sources.read(`${name}.ts`);
  if (source === undefined) throw new UserError(`solutions/src/${name}.ts is needed, and does not exist.`);
  if (!compiled.has(source)) {
    const { outputText, diagnostics } = ts.transpileModule(source, {
      compilerOptions,
      reportDiagnostics: true,
    });
    const fault = diagnostics?.at(0);
    if (fault) {
      const line = source.slice(0, fault.start).split("\n").length;
      throw new UserError(
        `solutions/src/${name}.ts, line ${line}: ${ts.flattenDiagnosticMessageText(fault.messageText, " ")}`,
      );
    }
    compiled.set(source, outputText);
  }
  return compiled.get(source) as string;
}

/** These modules, and all whose values they import. */
export function compileWithImports(sources: Sources, names: string[]): Modules {
  const modules: Modules = {};
  const wanted = new Set(names);
  for (const name of wanted) {
    modules[name] = compileModule(sources, name);
    for (const { fileName } of ts.preProcessFile(modules[name], true, true).importedFiles)
      if (fileName.startsWith(".")) wanted.add(resolveImport(name, fileName));
  }
  return modules;
}

/** The same for files that need not exist. */
export const compileIfThere = (sources: Sources, names: string[]): Modules =>
  compileWithImports(
    sources,
    names.filter((name) => sources.read(`${name}.ts`) !== undefined),
  );

/** Students get these, so they may import no other kind of source. */
export function compileProbes(sources: Sources, names: string[]): Modules {
  const modules = compileWithImports(sources, names);
  const secret = Object.keys(modules).find((name) => !name.endsWith(".probe"));
  if (secret === undefined) return modules;
  throw new UserError(
    `A probe imports solutions/src/${secret}.ts, which students must not get. Import only its types, or move what probes share to a file NAME.probe.ts.`,
  );
}
