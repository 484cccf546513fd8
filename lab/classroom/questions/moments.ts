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
  /** The values of its parts, as they were computed. */
  parts: [ts.Node, unknown][];
}

const MAX_CHARACTERS = 110;
/** Their roots, and the ratios of those, can be worked out by hand. */
const ROUND_NUMBERS = [4, 16, 64];
const LIBRARIES = /^(tf|Math|Array|Object|Number|String|Map|Set|[A-Z]\w+Array|Infinity|undefined)$/;

export const isStep = (node: ts.Node): boolean =>
  ts.isCallExpression(node) || ts.isBinaryExpression(node) || ts.isElementAccessExpression(node);

/** A short expression that is there for its value. */
const isAskable = (node: ts.Node): boolean =>
  isStep(node) &&
  !ts.isExpressionStatement(node.parent) &&
  !nodesIn(node).some((it) => ts.isBlock(it) || isAssignment(it)) &&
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

/** A student knows what the course's functions and their own do, but not what a function that was passed in does. */
function isKnownFunction(name: string, value: unknown, node: ts.Node): boolean {
  const takesIt = (it: ts.Node): boolean =>
    ts.isFunctionLike(it) && it.parameters.some((one) => namesIn(one.name).includes(name));
  return value === "[a function]" && !name.includes(".") && !ts.findAncestor(node, takesIt);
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

  return traces.flatMap(({ values }) =>
    values.flatMap(([site, value], end): Moment[] => {
      const start = values.findLastIndex(([it], i) => i < end && it === -1 - site);
      const node = sites[site];
      if (!node || start < 0) return [];
      const given = Object.entries(values[start][1] ?? {}).filter(
        ([name, it]) => !isKnownFunction(name, it, node),
      );
      const parts = values
        .slice(start, end)
        .filter(
          ([it]) =>
            sites[it] && ts.findAncestor(sites[it], (up) => (ts.isFunctionLike(up) ? "quit" : up === node)),
        )
        .map(([it, part]): [ts.Node, unknown] => [sites[it], part]);
      return [{ node, given: Object.fromEntries(given), value, parts }];
    }),
  );
}
