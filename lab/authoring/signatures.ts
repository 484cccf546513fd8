// Writes the answers' types without their code, for `earlierAnswers`.
import ts from "@tslab/typescript-for-tslab";
import type { LessonEntry } from "../classroom/course/catalog";
import { isExported, namedImports, specifierOf, type AnswerModule } from "./answer-module";

const isType = (node: ts.Node): boolean => ts.isInterfaceDeclaration(node) || ts.isTypeAliasDeclaration(node);

/** The names that a module takes from packages other than mtlab. */
function foreignNames({ file }: AnswerModule): string[] {
  const foreign = file.statements
    .filter(ts.isImportDeclaration)
    .filter((node) => !/^(\.|mtlab$)/.test(specifierOf(node)));
  return foreign.flatMap((node) => node.importClause?.getText().match(/\w+/g) ?? []);
}

/** Prints types, and collects the names in them. Other packages' become `any`, or every notebook would load them. */
function typePrinter(module: AnswerModule, mentioned: Set<string>): (node: ts.Node) => string {
  const foreign = foreignNames(module);
  return (root) => {
    const blanked: ts.Node[] = [];
    const visit = (node: ts.Node): void => {
      if (ts.isIdentifier(node)) mentioned.add(node.text);
      if (ts.isTypeReferenceNode(node) && foreign.includes(node.typeName.getText().split(".")[0]))
        blanked.push(node);
      else ts.forEachChild(node, visit);
    };
    visit(root);
    const start = root.getStart();
    return blanked.reduceRight(
      (text, node) => `${text.slice(0, node.getStart() - start)}any${text.slice(node.end - start)}`,
      root.getText(),
    );
  };
}

function typeOfDefault(value: ts.Expression | undefined): string {
  const text = value?.getText() ?? "";
  return /^-?[\d.]/.test(text)
    ? "number"
    : /^["'`]/.test(text)
      ? "string"
      : /^(true|false)$/.test(text)
        ? "boolean"
        : "any";
}

function signatureOf(node: ts.FunctionDeclaration, print: (node: ts.Node) => string): string {
  const parameters = node.parameters.map(({ name, type, initializer, questionToken, dotDotDotToken }, i) => {
    const typeText = type ? print(type) : typeOfDefault(initializer);
    const label = ts.isIdentifier(name)
      ? name.text
      : /^[A-Z]\w+$/.test(typeText)
        ? typeText[0].toLowerCase() + typeText.slice(1)
        : `argument${i + 1}`;
    return `${dotDotDotToken ? "..." : ""}${label}${initializer || questionToken ? "?" : ""}: ${typeText}`;
  });
  const generics = node.typeParameters ? `<${node.typeParameters.map(print).join(", ")}>` : "";
  const { text } = node.getSourceFile();
  const comments = (ts.getLeadingCommentRanges(text, node.pos) ?? []).map(({ pos, end }) =>
    text.slice(pos, end),
  );
  const comment = comments.findLast((it) => it.startsWith("/**")) ?? "";
  return `${comment}\n${node.name?.text}${generics}(${parameters.join(", ")}): ${node.type ? print(node.type) : "any"};`;
}

export function signaturesOf(modules: AnswerModule[]): LessonEntry["signatures"] {
  const mentioned = new Set<string>();
  const types: string[] = [];
  const members: string[] = [];
  for (const module of modules) {
    const print = typePrinter(module, mentioned);
    for (const node of module.file.statements) {
      const hidden = module.regions.some(({ start, end }) => start <= node.getStart() && node.end <= end);
      if (isType(node) && !hidden) types.push(`export ${print(node).replace(/^export /, "")}`);
      if (ts.isFunctionDeclaration(node) && isExported(node)) members.push(signatureOf(node, print));
    }
  }
  const fromLibrary = modules
    .flatMap(({ file }) =>
      file.statements.filter(ts.isImportDeclaration).filter((node) => specifierOf(node) === "mtlab"),
    )
    .flatMap(namedImports)
    .filter(({ name }) => mentioned.has(name));
  const names = [...new Set(fromLibrary.map(({ text }) => text))].sort();
  return {
    imports: names,
    text: [...types, `export interface Answers {${members.join("\n")}\n}`].join("\n"),
  };
}
