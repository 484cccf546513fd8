// The small edits of whole statements: one too many, the wrong one, or one in the wrong place.
import ts from "@tslab/typescript-for-tslab";
import { js, type Edit, type Parts } from "./code";
import { change, pairsOf, swap, type Rule } from "./expression-edits";

const ACTIONS = [
  ts.isExpressionStatement,
  ts.isIfStatement,
  ts.isBreakOrContinueStatement,
  ts.isReturnStatement,
];
const isLoop = (node: ts.Node): node is ts.IterationStatement => ts.isIterationStatement(node, false);
export const isStatement = (node: ts.Node): boolean =>
  [...ACTIONS, ts.isVariableStatement, isLoop].some((is) => is(node));

/** Puts statements in the place of one, which may be the bare body of an `if`. */
export const inPlaceOf = (node: ts.Node, parts: Parts): Parts =>
  ts.isBlock(node.parent) ? parts : js`{ ${parts} }`;

/** The statements of a loop's body, which the converter has wrapped in a second block. */
function bodyOf(node: ts.Node): readonly ts.Node[] {
  const body = isLoop(node)
    ? (node.statement as ts.Block).statements[1]
    : ts.isIfStatement(node) && node.thenStatement;
  return !body ? [] : ts.isBlock(body) ? body.statements : [body];
}

export const otherStatement: Rule = (node) => {
  const slip = "it may stop, or go on, when it should not";
  const jumps =
    ts.isBreakOrContinueStatement(node) || ts.isReturnStatement(node) ? ["break;", "continue;"] : [];
  return [
    ...jumps.map((text) => change(slip, 1.5, node, [text])),
    ...(ts.isIfStatement(node)
      ? [change(slip, 2, node, js`while (${node.expression}) ${node.thenStatement}`)]
      : []),
    ...(ts.isIfStatement(node) && node.elseStatement
      ? [
          change(
            slip,
            2,
            node,
            inPlaceOf(node, js`if (${node.expression}) ${node.thenStatement} ${node.elseStatement}`),
          ),
        ]
      : []),
    ...(ts.isExpressionStatement(node)
      ? [change("its result may go unused", 2, node, js`return ${node}`)]
      : []),
    ...(ACTIONS.some((is) => is(node)) ? [change("that statement may be one too many", 2, node, [";"])] : []),
  ];
};

export const otherPlace: Rule = (node) => {
  const slip = "it may stand in the wrong place";
  const move = (statement: ts.Node, anchor: ts.Node, parts: Parts): Edit => ({
    ...{ slip, cost: 2, at: [statement] },
    changes: [
      [statement, [";"]],
      [anchor, inPlaceOf(anchor, parts)],
    ],
  });
  const outwards = bodyOf(node).flatMap((it) =>
    [js`${it.getText()} ${node}`, js`${node} ${it.getText()}`].map((parts) => move(it, node, parts)),
  );
  const statements = ts.isBlock(node) ? node.statements.filter(isStatement).slice(0, 12) : [];
  const about = pairsOf(statements).flatMap(([a, b]) => {
    const [first, last] = [bodyOf(b)[0], bodyOf(a).at(-1)];
    const [one, other] = [a, b].map((it) =>
      ts.isVariableStatement(it) ? it.declarationList.declarations[0].initializer : undefined,
    );
    return [
      statements.indexOf(b) === statements.indexOf(a) + 1
        ? swap("two steps may be in the wrong order", 1.5, a, b)
        : [move(a, b, js`${b} ${a}`), move(b, a, js`${b} ${a}`)],
      first ? move(a, first, js`${a} ${first}`) : [],
      last ? move(b, last, js`${last} ${b}`) : [],
      one && other ? swap("two things may be in each other's place", 2, one, other) : [],
    ].flat();
  });
  return [...outwards, ...about];
};
