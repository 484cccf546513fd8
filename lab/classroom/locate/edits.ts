// Every small edit that could change what an answer did, the likeliest first.
import ts from "@tslab/typescript-for-tslab";
import { ADDITIONS, LEAST_COST } from "./additions";
import { textOf, type Code, type Edit } from "./code";
import { CHANGES, type Rule } from "./expression-edits";
import type { Materials } from "./materials";
import { misreadingsIn } from "./operations";
import { otherPlace, otherStatement } from "./statement-edits";
import { trapsIn } from "./traps";
import type { Trace } from "./trace";

/** A long answer would have more edits than could ever be tried. */
const MAX_NODES = 1500;

/** The same slip is often made in several places. */
function repeated(edits: Edit[]): Edit[] {
  const groups = new Map<string, Edit[]>();
  for (const edit of edits.filter(({ cost, changes }) => cost <= 2 && changes.length === 1)) {
    const [[node, parts]] = edit.changes;
    const key = [node, ...parts].map((part) => (typeof part === "string" ? part : part.getText())).join("\0");
    groups.set(key, [...(groups.get(key) ?? []), edit]);
  }
  return [...groups.values()]
    .filter(({ length }) => length > 1 && length < 5)
    .map((group) => ({
      ...{ slip: group[0].slip, cost: group[0].cost + 1 },
      ...{ at: group.flatMap(({ at }) => at), changes: group.flatMap(({ changes }) => changes) },
    }));
}

/** The code that ran in `traces`, without what only prints. */
function nodesThatRan({ nodes, sites }: Code, traces: Trace[]): ts.Node[] {
  const ran = new Set<ts.Node>();
  for (const site of traces.flatMap(({ kinds }) => Object.keys(kinds)))
    for (let node = sites[Number(site)]; node; node = node.parent) ran.add(node);
  // What threw gave no value, and neither does a name that is called or assigned to.
  const isNear = (node: ts.Node): boolean =>
    ran.has(node) ||
    (![ts.isBlock, ts.isFunctionLike, ts.isSourceFile].some((is) => is(node)) && isNear(node.parent));
  const prints = new Set(nodes.filter((it) => ts.isCallExpression(it) && textOf(it).startsWith("console.")));
  return nodes
    .filter((node) => isNear(node) && !ts.findAncestor(node, (it) => prints.has(it)))
    .slice(0, MAX_NODES);
}

/**
 * Gives the edits in two lots, since it takes a while just to list those that add something.
 * `hasTime` is asked as they are listed.
 */
export function* editsOf(
  code: Code,
  materials: Materials,
  traces: Trace[],
  hasTime: () => boolean,
): Generator<Edit[]> {
  const nodes = nodesThatRan(code, traces);
  const madeBy = (rules: Rule[]): Edit[] => {
    const edits = nodes.flatMap((node) => (hasTime() ? rules.flatMap((rule) => rule(node, materials)) : []));
    return [...edits, ...repeated(edits)];
  };
  const byCost = (edits: Edit[]): Edit[] => edits.sort((a, b) => a.cost - b.cost);
  const changing = [
    ...trapsIn(code, materials).possible,
    ...misreadingsIn(code, materials),
    ...madeBy([...CHANGES, otherStatement, otherPlace]),
  ];
  yield byCost(changing.filter(({ cost }) => cost < LEAST_COST));
  yield byCost([...changing.filter(({ cost }) => cost >= LEAST_COST), ...madeBy(ADDITIONS)]);
}
