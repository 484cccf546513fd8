// "Given these values, what is the shape, or the value, of this expression?" There are no options to guess among.
import ts from "@tslab/typescript-for-tslab";
import { shuffled, type Random } from "../../shared/random";
import { namesIn } from "../cells/syntax";
import { leavesOf } from "../diagnosis/relation";
import { showShape } from "../diagnosis/show";
import { drawTests } from "../diagnosis/stored";
import { isTensorData } from "../diagnosis/values";
import { isName, methodCall } from "../locate/code";
import type { Trace } from "../locate/trace";
import { lineAt, nodesIn, quoted, watching } from "./listing";
import { dealt } from "./planted";
import type { Question } from "./question";
import type { Specimen } from "./specimen";
import { written } from "./written";

const MAX_CHARACTERS = { expression: 110, given: 190, key: 32 };
/** Their roots, and the ratios of those, can be worked out by hand. */
const ROUND_NUMBERS = [4, 16, 64];

/** What an expression reads from outside itself, such as `cache.position`. */
function readBy(root: ts.Node, { sortOf }: Specimen): string[] {
  const nodes = nodesIn(root);
  const inner = nodes.flatMap((it) =>
    ts.isParameter(it) || ts.isVariableDeclaration(it) ? namesIn(it.name) : [],
  );
  const isField = ({ parent }: ts.Node): boolean =>
    ts.isPropertyAccessExpression(parent) &&
    sortOf(parent) !== undefined &&
    sortOf(parent.expression)?.startsWith("object") === true;
  const paths = nodes
    .filter((it) => ts.isIdentifier(it) && (isName(it) || ts.isShorthandPropertyAssignment(it.parent)))
    .filter((it) => !inner.includes(it.getText()))
    .map((it) => (ts.findAncestor(it, (path) => !isField(path)) as ts.Node).getText());
  return [...new Set(paths)].filter(
    (path) => !/^(tf|Math|Array|Object|Number|String|Map|Set|\w+Array|Infinity|undefined)$/.test(path),
  );
}

/** An expression that takes a step or two of thought, and changes nothing. */
function isWorthAsking(node: ts.Node): boolean {
  const nodes = nodesIn(node);
  const changes = (it: ts.Node): boolean =>
    ts.isBlock(it) ||
    (/^(push|unshift|pop|shift|splice|set|add|delete|forEach)$/.test(methodCall(it)?.method ?? "") &&
      ts.isExpressionStatement(it.parent)) ||
    (ts.isBinaryExpression(it) && /^[^=!<>]*=$/.test(it.operatorToken.getText()));
  const steps = nodes.filter(
    (it) => ts.isCallExpression(it) || ts.isBinaryExpression(it) || ts.isElementAccessExpression(it),
  );
  return (
    steps[0] === node &&
    (steps.length > 1 || ts.isCallExpression(node)) &&
    !nodes.some(changes) &&
    quoted(node.getText()).length <= MAX_CHARACTERS.expression
  );
}

const isRound = (leaf: unknown): boolean =>
  typeof leaf !== "number" || Math.abs(Number(leaf.toPrecision(3)) - leaf) <= 1e-6 * Math.abs(leaf);

/** What to ask about one value, unless it can be read off, guessed, or not worked out by hand. */
function asked(
  value: unknown,
  given: Record<string, unknown>,
): { key: string; asks: string; shows: "values" | "shapes" }[] {
  const content = isTensorData(value) && value.shape.length === 0 ? value.values[0] : value;
  const text = written(content, "values", MAX_CHARACTERS.key + 8)?.replace(/^tensor\((.*)\)$/, "$1");
  const numbers = isTensorData(value) ? value.values : leavesOf(value).map(([, leaf]) => leaf);
  const isGuessed = !text || /^(true|false|undefined|null|0|""|[[\], ]*)$|[{(]/.test(text);
  const shapes = leavesOf(given).length > 0 ? written(given, "shapes", Infinity) : "";
  const isCopied = (key: string): boolean =>
    Object.values(given).some(
      (it) => written(it, "values", Infinity)?.replace(/^tensor\((.*)\)$/, "$1") === key,
    );
  const shape = isTensorData(value) && value.shape.length > 1 && showShape(value.shape);
  const ownShapes = Object.values(given).flatMap((it) => (isTensorData(it) ? showShape(it.shape) : []));
  return [
    ...(shape &&
    !ownShapes.includes(shape) &&
    !shapes?.includes(`shape ${shape}`) &&
    value.shape.some((it) => it > 1)
      ? [{ key: shape, asks: "shape", shows: "shapes" as const }]
      : []),
    ...(!isGuessed && numbers.every(isRound) && !isCopied(text)
      ? [{ key: text, asks: "value", shows: "values" as const }]
      : []),
  ];
}

export async function predict(specimen: Specimen, random: Random): Promise<Question | undefined> {
  const { entry, file, code, reached } = specimen;
  const sites = [...reached.keys()].filter(isWorthAsking);
  const givenTo = (site: ts.Node): string =>
    `{ ${readBy(site, specimen).map((path) => `${JSON.stringify(path)}: ${path.replace(/\??\./g, "?.")}`)} }`;
  const traces: Trace[] = [];
  const subject = specimen.subject(watching(file, sites, givenTo), { trace: "values" }, traces);
  for (const { source, index, cases } of await drawTests(entry, "predict", random())) {
    for (const { input } of cases) await subject({ source, probe: index, input, resultOnly: true });
    const fields = Object.entries(cases[0].input ?? {});
    if (fields.every(([, value]) => typeof value === "number")) {
      const input = Object.fromEntries(fields.map(([name]) => [name, shuffled(ROUND_NUMBERS, random)[0]]));
      await subject({ source, probe: index, input });
    }
  }

  const questions: Question[] = [];
  for (const { values } of traces) {
    const givens = new Map<number, Record<string, unknown>>();
    for (const [site, value] of values) {
      if (site < 0) givens.set(-1 - site, value as Record<string, unknown>);
      const [node, all] = [sites[site], givens.get(site)];
      if (!node || !all) continue;
      // The course's functions and the student's own are known. One that was passed in is not.
      const isKnown = (path: string): boolean =>
        all[path] === "[a function]" && !path.includes(".") && !isParameter(path, node);
      const given = Object.fromEntries(Object.entries(all).filter(([path]) => !isKnown(path)));
      for (const { key, asks, shows } of asked(value, given)) {
        const facts = Object.entries(given).map(([path, it]) => [
          path,
          written(it, shows, MAX_CHARACTERS.given),
        ]);
        if (
          facts.length === 0 ||
          facts.some(([, text]) => !text) ||
          facts.join().length > MAX_CHARACTERS.given
        )
          continue;
        const line = lineAt(code, (methodCall(node)?.name ?? node).getStart());
        const expression = quoted(node.getText().replace(/\s*\n\s*(?=[.)\]])|(?<=[([])\s*\n\s*/g, ""));
        if (expression.includes(key) && key.length > 3) continue;
        questions.push({
          kind: "predict",
          exercise: entry.id,
          prompt: `When line ${line} is reached:\n\n${facts.map(([path, text]) => `- ${quoted(`${path}`)} is ${quoted(`${text}`)}`).join("\n")}\n\nWhat is the ${asks} of ${expression}?`,
          code,
          line,
          options: [],
          key,
          reason: `With those values, the ${asks} of ${expression} is ${quoted(key)}.`,
        });
      }
    }
  }
  return dealt(questions, ({ prompt }) => prompt.split("\n").at(-1), random)[0]?.[0];
}

const isParameter = (name: string, node: ts.Node): boolean =>
  Boolean(
    ts.findAncestor(
      node,
      (it) => ts.isFunctionLike(it) && it.parameters.some((one) => namesIn(one.name).includes(name)),
    ),
  );
