// A notebook's first code cell: the imports of its prose and of its answers together, and the earlier answers.
import ts from "@tslab/typescript-for-tslab";
import type { StoredLesson } from "../classroom/course/catalog";
import { UserError } from "../shared/errors";
import { namedImports, parseSource, specifierOf, type AnswerModule } from "./answer-module";
import type { Block } from "./lesson-source";

const WIDTH = 110;

/** A list in braces, on one line if that fits. */
function braced(before: string, names: string[], after: string): string {
  const line = `${before} { ${names.join(", ")} } ${after}`;
  return line.length <= WIDTH
    ? line
    : `${before} {\n${names.map((name) => `  ${name},\n`).join("")}} ${after}`;
}

/** `const { a, b } = await earlierAnswers(4, 5);` */
function earlierLine(names: string[], lesson: string, earlier: StoredLesson[]): string {
  const exercises = earlier.flatMap((it) => it.exercises);
  const ids = names.flatMap((name) => {
    const entry = exercises.find(({ functions }) => functions.includes(name));
    if (entry) return [entry.id, ...entry.needs];
    throw new UserError(`${lesson} uses ${name}, which is a function of no earlier lesson.`);
  });
  const numbers = earlier
    .filter((it) => it.exercises.some(({ id }) => ids.includes(id)))
    .map(({ number }) => number);
  const call = `await earlierAnswers(${numbers.join(", ")});`;
  const left = braced("const", names, "=");
  const gap = `${left} ${call}`.length > WIDTH && !left.includes("\n") ? "\n  " : " ";
  return `// Your saved answers from earlier lessons.\n${left}${gap}${call}`;
}

/** `before` are the lessons whose answers it may take. */
export function setupCell(
  blocks: Block[],
  modules: AnswerModule[],
  lesson: string,
  before: StoredLesson[],
): string {
  const own = blocks.find((block): block is Block & { text: string } => block.kind === "setup");
  if (!own && modules.length > 0)
    throw new UserError(`${lesson} needs a "\`\`\`ts setup" cell before its first exercise.`);
  const library = [
    ...(blocks.some(({ kind }) => kind === "exercise" || kind === "target") ? ["check"] : []),
    ...(modules.length > 0 ? ["todo"] : []),
  ];
  const ownFile = parseSource(own?.text ?? "");
  const named = new Map([["mtlab", new Set(library)]]);
  const whole = new Set<string>();
  const borrowed = new Set<string>();
  for (const node of [ownFile, ...modules.map(({ file }) => file)].flatMap(({ statements }) =>
    statements.filter(ts.isImportDeclaration),
  )) {
    const from = specifierOf(node);
    const names = namedImports(node);
    if (from.startsWith(".")) names.filter(({ isType }) => !isType).forEach(({ name }) => borrowed.add(name));
    else if (names.length === 0 || node.importClause?.name) whole.add(node.getText());
    else
      named.set(
        from,
        new Set([
          ...(named.get(from) ?? []),
          ...names.map(({ text, isType }) => (isType ? `type ${text}` : text)),
        ]),
      );
  }
  const inThisLesson = (name: string): boolean =>
    modules.some(({ source }) =>
      new RegExp(`^export (async )?(function|const|class) ${name}\\b`, "m").test(source),
    );
  const earlier = [...borrowed].filter((name) => !inThisLesson(name)).sort();
  if (earlier.length > 0) named.get("mtlab")?.add("earlierAnswers");

  const imports = [...named].flatMap(([from, set]) => {
    const all = [...set].sort((a, b) => a.localeCompare(b, "en"));
    const values = all.filter((name) => !name.startsWith("type "));
    const types = all
      .filter((name) => name.startsWith("type "))
      .map((name) => name.slice(5))
      .filter((name) => !set.has(name));
    return [
      ...(values.length > 0 ? [braced("import", values, `from "${from}";`)] : []),
      ...(types.length > 0 ? [braced("import type", types, `from "${from}";`)] : []),
    ];
  });
  const rest = ownFile.statements
    .filter((node) => !ts.isImportDeclaration(node))
    .map((node) => node.getFullText());
  const parts = [
    [...imports, ...whole].join("\n"),
    earlier.length > 0 ? earlierLine(earlier, lesson, before) : "",
    rest.join("").trim(),
  ];
  return parts.filter(Boolean).join("\n\n");
}
