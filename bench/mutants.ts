// How strong are the tests? Makes small mechanical changes to each answer of solutions/src, and lists
// those that the hidden tests let through.   npm run bench -- mutants [LESSON_NUMBER | EXERCISE_ID]…
import "../lab/shared/node/install-host";
import ts from "@tslab/typescript-for-tslab";
import type { ExerciseEntry } from "../lab/classroom/course/catalog";
import { diagnose } from "../lab/classroom/diagnosis/diagnose";
import { hiddenTests, runHiddenTests } from "../lab/classroom/diagnosis/hidden-cases";
import { localSubject } from "../lab/classroom/diagnosis/observe";
import { useBackend } from "../lab/tensor";
import { readAnswerModule, type AnswerModule } from "../lab/authoring/answer-module";
import { referenceFunctions, subjectOfSource } from "../lab/authoring/evaluate";
import { KIT, SOURCES } from "../tests/support/catalog";
import { report, saveRun } from "./support/results";

const both = (pairs: string): [string, string][] =>
  pairs.split(" ").flatMap((pair) => {
    const [a, b] = pair.split(":");
    return [[a, b] as [string, string], [b, a] as [string, string]];
  });

const OPERATORS = both("+:- *:/ <:<= >:>= <:> <=:>= ===:!== &&:|| +=:-= *=:/=");
const METHODS = both(
  "add:sub mul:div min:max sum:mean less:lessEqual greater:greaterEqual lessEqual:greaterEqual equal:notEqual " +
    "logicalAnd:logicalOr sin:cos exp:log floor:ceil some:every push:unshift sqrt:abs rsqrt:sqrt minimum:maximum " +
    "startsWith:endsWith argMax:argMin",
);

interface Mutant {
  node: ts.Node;
  text: string;
}

/** Each way to change one node. */
function mutationsOf(node: ts.Node): Mutant[] {
  const to = (target: ts.Node, ...texts: string[]): Mutant[] => texts.map((text) => ({ node: target, text }));
  const swaps = (table: [string, string][], target: ts.Node): Mutant[] =>
    to(target, ...table.filter(([from]) => from === target.getText()).map(([, next]) => next));
  if (ts.isBinaryExpression(node)) return swaps(OPERATORS, node.operatorToken);
  if (ts.isNumericLiteral(node)) return to(node, String(Number(node.text) + 1));
  if (node.kind === ts.SyntaxKind.TrueKeyword) return to(node, "false");
  if (node.kind === ts.SyntaxKind.FalseKeyword) return to(node, "true");
  if (ts.isPrefixUnaryExpression(node) && /^(!|-(?!-))/.test(node.getText()))
    return to(node, `(${node.operand.getText()})`);
  if (ts.isIfStatement(node)) return to(node.expression, "true", "false");
  if (ts.isConditionalExpression(node)) return to(node.condition, "true", "false");
  if (ts.isExpressionStatement(node) || ts.isBreakOrContinueStatement(node)) return to(node, ";");
  if (!ts.isCallExpression(node)) return [];
  const [first, second] = node.arguments.map((argument) => argument.getText());
  const rest = node.arguments.slice(2).map((argument) => argument.getText());
  const swapped =
    second && first !== second ? to(node, `${node.expression.getText()}(${[second, first, ...rest]})`) : [];
  if (!ts.isPropertyAccessExpression(node.expression))
    return [...swapped, ...(first ? to(node, `(${first})`) : [])];
  // A skipped call leaves its receiver, or for a free function such as `Math.sqrt` its argument.
  const receiver = node.expression.expression.getText();
  const skipped = /^(Math|tf|Array|Object)$/.test(receiver) ? first : receiver;
  return [...swaps(METHODS, node.expression.name), ...swapped, ...(skipped ? to(node, `(${skipped})`) : [])];
}

function mutantsOf({ file, regions }: AnswerModule): Mutant[] {
  const mutants: Mutant[] = [];
  const visit = (node: ts.Node): void => {
    if (ts.isTypeNode(node)) return;
    if (regions.some(({ start, end }) => start <= node.getStart() && node.end <= end))
      mutants.push(...mutationsOf(node));
    ts.forEachChild(node, visit);
  };
  visit(file);
  return mutants;
}

async function measure(entry: ExerciseEntry): Promise<{ total: number; killed: number; publicly: number }> {
  const module = readAnswerModule(SOURCES, entry);
  const reference = localSubject(await referenceFunctions(SOURCES, [entry]));
  const hidden = await hiddenTests(entry, { reference, seed: "mutants" });
  const mutants = mutantsOf(module);
  const counts = { total: mutants.length, killed: 0, publicly: 0 };
  for (const { node, text } of mutants) {
    const source = module.source.slice(0, node.getStart()) + text + module.source.slice(node.end);
    const subject = await subjectOfSource(SOURCES, module, source).catch(() => undefined);
    const caught = !subject || (await diagnose(entry, subject)).status !== "passed";
    if (caught) counts.publicly++;
    if (caught || (await runHiddenTests(hidden, subject)).status !== "passed") {
      counts.killed++;
      continue;
    }
    const { line } = module.file.getLineAndCharacterOfPosition(node.getStart());
    const brief = (code: string): string => code.replace(/\s+/g, " ").slice(0, 70);
    console.log(
      `survivor  ${entry.topic}/${entry.id}.ts:${line + 1}  ${brief(node.getText())}  →  ${brief(text)}`,
    );
  }
  return counts;
}

async function main(names: string[]): Promise<void> {
  await useBackend("wasm");
  const isChosen = ({ id, lesson }: ExerciseEntry): boolean =>
    names.length === 0 || names.some((name) => name === id || Number(name) === parseInt(lesson));
  const sums: Record<string, { total: number; killed: number; publicly: number }> = {};
  for (const entry of KIT.exercises.filter((it) => it.kind === "exercise" && isChosen(it))) {
    const counts = await measure(entry);
    for (const row of [entry.lesson, "all lessons"]) {
      sums[row] ??= { total: 0, killed: 0, publicly: 0 };
      for (const key of ["total", "killed", "publicly"] as const) sums[row][key] += counts[key];
    }
  }
  for (const [row, { total, killed, publicly }] of Object.entries(sums).sort()) {
    const detail = `${killed} of ${total}, ${publicly} of them by the public check`;
    report(`Killed in ${row}, %`, detail, (100 * killed) / total);
  }
}

void main(process.argv.slice(2)).then(() => saveRun("mutants"));
