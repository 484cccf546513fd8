// Reads one answer of solutions/src: what it imports and defines, and how it looks as a cell.
import ts from "@tslab/typescript-for-tslab";
import path from "node:path";
import type { Sources } from "../classroom/course/sources";
import { hasModifier } from "../classroom/cells/syntax";
import { UserError } from "../shared/errors";

export interface ExerciseName {
  topic: string;
  id: string;
}

/** The lines from `BEGIN SOLUTION` to `END SOLUTION`. */
export interface Region {
  start: number;
  end: number;
  /** The function whose body it ends. None for a region at the top level. */
  owner?: string;
}

export interface AnswerModule extends ExerciseName {
  source: string;
  file: ts.SourceFile;
  functions: string[];
  regions: Region[];
  /** The other answers that it imports, and the values that it takes from each. */
  imports: (ExerciseName & { names: string[] })[];
}

/** Every answer among the sources. */
export function allAnswers({ names }: Sources): ExerciseName[] {
  return names.flatMap((name) => {
    const [, topic, id] = /^(.+)\/([^.]+)\.ts$/.exec(name) ?? [];
    return id ? { topic, id } : [];
  });
}

export function parseSource(source: string): ts.SourceFile {
  return ts.createSourceFile("source.ts", source, ts.ScriptTarget.ES2022, true);
}

export function isExported(node: ts.Statement): boolean {
  return hasModifier(node, ts.SyntaxKind.ExportKeyword);
}

export function specifierOf(node: ts.ImportDeclaration): string {
  return (node.moduleSpecifier as ts.StringLiteral).text;
}

/** The `{ … }` part of an import. */
export function namedImports({
  importClause,
}: ts.ImportDeclaration): { name: string; text: string; isType: boolean }[] {
  const bindings = importClause?.namedBindings;
  return (bindings && ts.isNamedImports(bindings) ? bindings.elements : []).map((element) => ({
    name: element.name.text,
    text: element.getText().replace(/^type /, ""),
    isType: element.isTypeOnly || Boolean(importClause?.isTypeOnly),
  }));
}

/** The answer that a relative import in `topic` names. */
export function importedAnswer(topic: string, specifier: string): ExerciseName {
  const { dir, base } = path.posix.parse(path.posix.join(topic, specifier));
  return { topic: dir, id: base };
}

function regionsOf(file: ts.SourceFile, where: string): Region[] {
  const found = [...file.text.matchAll(/^ *\/\/ BEGIN SOLUTION\n[^]*?^ *\/\/ END SOLUTION\n/gm)];
  if (found.length === 0 || 2 * found.length !== file.text.match(/(BEGIN|END) SOLUTION/g)?.length) {
    throw new UserError(
      `${where} needs "// BEGIN SOLUTION" and "// END SOLUTION" in pairs, each on its own line.`,
    );
  }
  return found.map(({ 0: text, index: start }) => {
    const end = start + text.length;
    const around = file.statements.find((node) => node.getStart() < start && end <= node.end);
    if (!around) return { start, end };
    if (ts.isFunctionDeclaration(around) && file.text.slice(end, around.end).trim() === "}") {
      return { start, end, owner: around.name?.text };
    }
    throw new UserError(
      `${where}: a solution region must run to the end of a top-level function, or its stub won't compile.`,
    );
  });
}

export function readAnswerModule(sources: Sources, { topic, id }: ExerciseName): AnswerModule {
  const where = `solutions/src/${topic}/${id}.ts`;
  const source = sources.read(`${topic}/${id}.ts`);
  if (source === undefined) throw new UserError(`${where} does not exist.`);
  const file = parseSource(source);
  const functions = file.statements
    .filter(ts.isFunctionDeclaration)
    .filter(isExported)
    .map(({ name }) => name?.text as string);
  if (functions.length === 0) throw new UserError(`${where} must export the functions that it asks for.`);
  const imports = file.statements
    .filter(ts.isImportDeclaration)
    .filter((node) => specifierOf(node).startsWith("."))
    .map((node) => ({
      ...importedAnswer(topic, specifierOf(node)),
      names: namedImports(node).flatMap(({ name, isType }) => (isType ? [] : [name])),
    }));
  return { topic, id, source, file, functions, regions: regionsOf(file, where), imports };
}

/** The answers whose values these use, directly or not, each after those that it needs. */
export function dependenciesOf(
  sources: Sources,
  names: ExerciseName[],
  found = new Map<string, ExerciseName>(),
  seen = new Set<string>(),
): ExerciseName[] {
  for (const { topic, id } of names) {
    if (seen.has(id)) continue;
    seen.add(id);
    dependenciesOf(sources, usedBy(readAnswerModule(sources, { topic, id })), found, seen);
    found.set(id, { topic, id });
  }
  return [...found.values()];
}

export function usedBy({ imports }: AnswerModule): ExerciseName[] {
  return imports.filter(({ names }) => names.length > 0);
}

/** The source with each region replaced by what `replacement` gives for it. Undefined leaves one as it is. */
export function replaceRegions(
  { source, regions }: Pick<AnswerModule, "source" | "regions">,
  replacement: (region: Region) => string | undefined,
): string {
  return regions.reduceRight((text, region) => {
    const next = replacement(region);
    return next === undefined ? text : text.slice(0, region.start) + next + text.slice(region.end);
  }, source);
}

export function stubSource(module: Pick<AnswerModule, "source" | "regions">): string {
  return replaceRegions(module, ({ owner }) =>
    owner ? `  // TODO: replace the next line with your code.\n  return todo("${owner}");\n` : "",
  );
}

/** An answered cell as students get it. */
export function stubOfCell(cell: string): string {
  const source = `${cell}\n`;
  return asCell(stubSource({ source, regions: regionsOf(parseSource(source), "An answered cell") }));
}

/** A module's source without its imports and `export`s. */
export function asCell(source: string): string {
  const imports = parseSource(source).statements.filter(ts.isImportDeclaration);
  const body = imports.reduceRight(
    (text, node) => text.slice(0, node.getStart()) + text.slice(node.end),
    source,
  );
  return body
    .replace(/^export /gm, "")
    .replace(/\n{3,}/g, "\n\n")
    .trim();
}
