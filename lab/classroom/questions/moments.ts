// Runs an answer on small inputs, and notes the moments at which a student could be asked "what comes out here?".
import ts from "@tslab/typescript-for-tslab";
import { shuffled, type Random } from "../../shared/random";
import { namesIn } from "../cells/syntax";
import { drawTests } from "../diagnosis/stored";
import { isTensorData } from "../diagnosis/values";
import { mapTensor } from "../probe/inputs";
import { isAssignment, isName } from "../locate/code";
import type { Trace } from "../locate/trace";
import { nodesIn, quoted, watching } from "./listing";
import type { Specimen } from "./specimen";

export interface Moment {
  node: ts.Node;
  /** All that the expression reads from outside itself, by names such as `cache.position`. */
  given: Record<string, unknown>;
  value: unknown;
  /** Such as ".keys", if the value is that field of the expression's. */
  field: string;
  /** The values of its parts, as they were computed. */
  parts: [ts.Node, unknown][];
}

const MAX_CHARACTERS = 110;
/** Their roots, and the ratios of those, can be worked out by hand. */
const ROUND_NUMBERS = [4, 16, 64];
const LIBRARIES = /^(tf|Math|Array|Object|Number|String|Map|Set|[A-Z]\w+Array|Infinity|undefined)$/;

export const isStep = (node: ts.Node): boolean =>
  ts.isCallExpression(node) || ts.isBinaryExpression(node) || ts.isElementAccessExpression(node);

/** What a class's method knows can't be written down beside the question. */
const readsObject = (node: ts.Node): boolean => /^(this|super)$/.test(node.getText());

/** A short expression that is there for its value. */
const isAskable = (node: ts.Node): boolean =>
  isStep(node) &&
  !ts.isExpressionStatement(node.parent) &&
  !nodesIn(node).some((it) => ts.isBlock(it) || isAssignment(it) || readsObject(it)) &&
  quoted(node.getText()).length <= MAX_CHARACTERS;

function readBy(root: ts.Node, { sortOf }: Specimen): string[] {
  const nodes = nodesIn(root);
  const inner = nodes.flatMap((it) => (ts.isParameter(it) ? namesIn(it.name) : []));
  const hasField = (it: ts.Node): boolean =>
    ts.isPropertyAccessExpression(it.parent) &&
    Boolean(sortOf(it.parent) && sortOf(it)?.startsWith("object"));
  const paths = nodes
    .filter((it) => ts.isIdentifier(it) && (isName(it) || ts.isShorthandPropertyAssignment(it.parent)))
    .filter((it) => !inner.includes(it.getText()) && !LIBRARIES.test(it.getText()))
    .map((it) => (ts.findAncestor(it, (path) => !hasField(path)) as ts.Node).getText());
  return [...new Set(paths)];
}

/** A student knows what a top-level function does. One that was passed in, or made inside another, hides values. */
function isKnownFunction(name: string, value: unknown, node: ts.Node): boolean {
  const statement = ts.findAncestor(node, ({ parent }) => ts.isSourceFile(parent)) as ts.Node;
  const isInner = (it: ts.Node): boolean => Boolean(ts.findAncestor(it.parent.parent, ts.isFunctionLike));
  const declaresIt = (it: ts.Node): boolean =>
    ts.isIdentifier(it) &&
    it.text === name &&
    !isName(it) &&
    !ts.isPropertyAccessExpression(it.parent) &&
    isInner(it);
  return value === "[a function]" && !name.includes(".") && !nodesIn(statement).some(declaresIt);
}

/** Whole numbers in the place of a tensor's fractions, so that its sums and products can be done in the head. */
function rounded(value: unknown): unknown {
  if (isTensorData(value))
    return mapTensor(value, (it) => (value.dtype === "float32" ? Math.round(2 * it) + 0 : it));
  if (Array.isArray(value)) return value.map(rounded);
  if (value?.constructor !== Object) return value;
  return Object.fromEntries(Object.entries(value as object).map(([key, it]) => [key, rounded(it)]));
}

export async function momentsOf(specimen: Specimen, random: Random): Promise<Moment[]> {
  const sites = [...specimen.reached.keys()].filter(isAskable);
  const givenTo = (site: ts.Node): string =>
    `{ ${readBy(site, specimen).map((path) => `${JSON.stringify(path)}: ${path.replace(/\??\./g, "?.")}`)} }`;
  const traces: Trace[] = [];
  const subject = specimen.subject(watching(specimen.file, sites, givenTo), { trace: "values" }, traces);
  for (const { source, index, cases } of await drawTests(specimen.entry, "predict", random())) {
    const inputs = cases.map(({ input }) => input);
    const fields = Object.entries(inputs[0] ?? {});
    if (fields.every(([, value]) => typeof value === "number"))
      inputs.push(Object.fromEntries(fields.map(([name]) => [name, shuffled(ROUND_NUMBERS, random)[0]])));
    for (const input of [...inputs, ...inputs.slice(0, 3).map(rounded)])
      await subject({ source, probe: index, input, resultOnly: true });
  }

  return traces.flatMap(({ values }) => {
    /** Where the expressions began that are being computed. With recursion, one is among them several times. */
    const open: number[] = [];
    return values.flatMap(([site, value], end): Moment[] => {
      if (site < 0) return (open.push(end), []);
      const [node, start = end] = [sites[site], open.pop()];
      if (values[start][0] !== -1 - site) return [];
      const given = Object.entries(values[start][1] ?? {}).filter(
        ([name, it]) => !isKnownFunction(name, it, node),
      );
      const isPart = (it?: ts.Node): boolean =>
        it !== node && Boolean(ts.findAncestor(it, (up) => (ts.isFunctionLike(up) ? "quit" : up === node)));
      const parts = values
        .slice(start, end)
        .flatMap(([it, part]): Moment["parts"] => (isPart(sites[it]) ? [[sites[it], part]] : []));
      const moment = { node, given: Object.fromEntries(given), value, field: "", parts };
      if (value?.constructor !== Object || isTensorData(value) || !ts.isCallExpression(node)) return [moment];
      const fields = Object.entries(value as object).filter(([name]) => /^[a-z]\w*$/.test(name));
      return fields.map(([name, its]) => ({ ...moment, value: its, field: `.${name}` }));
    });
  });
}
