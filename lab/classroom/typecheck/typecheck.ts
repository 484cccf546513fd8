// Type errors, completion and hover for cells, from tslab's converter. It takes seconds and hundreds of
// megabytes to start, so only the kernel uses it. The JavaScript that runs comes from convert.ts.
import ts from "@tslab/typescript-for-tslab";
import { type Converter, createConverter, type Diagnostic as TslabDiagnostic } from "tslab/dist/converter";
import { printQuickInfo } from "tslab/dist/inspect";
import { host } from "../../shared/host";
import { convertCell } from "../cells/convert";
import type { Diagnostic } from "../cells/execute";
import { catalogAround, type LessonEntry } from "../course/catalog";
import { showPackagesToCompiler } from "./files";
import { runsAllTheSame } from "./runtime";

/** Knows the types of the cells that it has accepted so far. Positions are offsets into `source`. */
export interface TypeChecker {
  /** Gives a cell's errors. If there are none, later cells can use what it declares. */
  check(source: string): Diagnostic[];
  complete(source: string, position: number): { start: number; end: number; candidates: string[] };
  /** The type and the documentation of the name at a position. */
  inspect(source: string, position: number): string | undefined;
}

// Twice for each cell, the compiler would map what a thousand library files import. tslab asks only about sources.
type CreateState = (program: ts.Program, ...rest: unknown[]) => unknown;
const { BuilderState } = ts as unknown as { BuilderState: { create: CreateState } };
const createState = BuilderState.create;
BuilderState.create = (program, ...rest) => {
  const sources = program.getSourceFiles().filter((file) => !file.isDeclarationFile);
  return createState({ ...program, getSourceFiles: () => sources }, ...rest);
};

/** A cell's types are handed on as a declaration file. These errors only say that one can't be written down. */
const isAboutDeclarations = ({ code }: TslabDiagnostic): boolean =>
  [2527, 2742, 7056].includes(code) || (code >= 4000 && code <= 4103);

/** tslab flattens an error and its explanations into entries with one place. */
function joinExplanations(found: TslabDiagnostic[]): Diagnostic[] {
  const joined: Diagnostic[] = [];
  found.forEach(({ start, end, messageText: inFull, fileName }, i) => {
    // The compiler may write Tensor as import("…/tensor").Tensor<import("…/types").Rank>.
    const messageText = inFull.replace(/import\("[^"]*"\)\./g, "").replaceAll("<Rank>", "");
    if (found[i - 1]?.start === start) joined[joined.length - 1].message += `\n  ${messageText}`;
    else if (fileName) {
      const message = `${host.path.basename(fileName)}, line ${start.line + 1}: ${messageText}`;
      joined.push({ line: 1, column: 1, length: 0, message });
    } else {
      joined.push({
        line: start.line + 1,
        column: start.character + 1,
        length: end.offset - start.offset,
        message: messageText,
      });
    }
  });
  return joined;
}

/** Starts a checker for a notebook in `folder`. A thread can hold one at a time. */
export function createTypeChecker(
  folder: string,
  onRead?: (file: string, text: string) => void,
  lessons = (): Pick<LessonEntry, "signatures">[] => catalogAround(folder).lessons,
): TypeChecker {
  const files = showPackagesToCompiler(folder, lessons, onRead);
  let converter: Converter = createConverter();
  let declarations = "";

  /** tslab reads nothing above its working folder, so that is the disk's root, and `../x.ts` is named from there. */
  function withImportsFromRoot(source: string): string {
    const relative = ts
      .preProcessFile(source)
      .importedFiles.filter(({ fileName }) => /^\.\.?\//.test(fileName));
    for (const { fileName } of relative) {
      const file = host.path.resolve(folder, fileName);
      const fromRoot = host.path.relative(files.root, file).replaceAll("\\", "/").replace(/\.ts$/, "");
      source = source
        .replaceAll(`"${fileName}"`, JSON.stringify(`./${fromRoot}`))
        .replaceAll(`'${fileName}'`, JSON.stringify(`./${fromRoot}`));
      if (host.kindOf(file) || host.kindOf(`${file}.ts`)) continue;
      files.expect(`${file.replace(/\.ts$/, "")}.ts`);
    }
    return source;
  }

  function check(source: string): Diagnostic[] {
    if (files.haveChanged()) converter = createConverter();
    const rooted = withImportsFromRoot(source);
    let result = converter.convert(declarations, rooted);
    const needless = result.diagnostics.filter((found) => runsAllTheSame(found.messageText, folder));
    const others = result.diagnostics.filter((found) => !needless.some(({ start }) => start === found.start));
    if (needless.length > 0 && !others.every(isAboutDeclarations))
      return joinExplanations(others.filter((found) => !isAboutDeclarations(found)));
    if (needless.length > 0) {
      const lines = rooted
        .split("\n")
        .map((line, i) => (needless.some(({ start }) => start.line === i) ? `// @ts-ignore\n${line}` : line));
      result = converter.convert(declarations, lines.join("\n"));
    }
    if (result.diagnostics.length > 0 && result.diagnostics.every(isAboutDeclarations)) {
      const { defines, imports } = convertCell(source);
      const names = [...defines, ...imports.flatMap((found) => Object.keys(found.names))];
      result = converter.convert(declarations, names.map((name) => `let ${name}: any;`).join("\n"));
    }
    declarations = result.declOutput ?? declarations;
    return joinExplanations(result.diagnostics.filter((found) => !isAboutDeclarations(found)));
  }

  function inspect(source: string, position: number): string | undefined {
    // Shift+Tab is mostly pressed just after a name, or inside the brackets of a call.
    const open: number[] = [];
    [...source.slice(0, position).matchAll(/[()]/g)].forEach(({ 0: bracket, index }) =>
      bracket === "(" ? open.push(index) : open.pop(),
    );
    for (const at of [position, ...open.slice(-1).map((bracket) => bracket - 1)]) {
      const info = converter.inspect(declarations, source, Math.max(0, at));
      if (info?.displayParts?.length) return printQuickInfo(info);
    }
    return undefined;
  }

  return {
    check,
    inspect,
    complete: (source, position) => converter.complete(declarations, source, position),
  };
}
