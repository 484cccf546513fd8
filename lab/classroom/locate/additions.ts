// The small edits that add what was forgotten: a step, a condition or a statement.
import ts from "@tslab/typescript-for-tslab";
import { isAssignment, isName, js, localsAt, type Edit } from "./code";
import { around, change, isLibrary, isLiteral, operandsOf, type Rule } from "./expression-edits";
import { inPlaceOf, isStatement } from "./statement-edits";
import { TF } from "./traps";

/** Edits that cost less are tried before any addition. */
export const LEAST_COST = 2;

/** By the kind of a value, the steps that get forgotten. `_` is the value, and `#kind` anything at hand of that kind. */
const STEPS: Record<string, [cost: number, ...templates: string[]][]> = {
  number: [
    [2, "_ + 1", "_ - 1", "-_"],
    [2.5, "1 / _", "1 - _", "_ * 2", "_ / 2", "_ ** 2", "_ * 100", "_ / 100", "_ + 1e-5", "Math.max(0, _)"],
    [2.5, ..."sqrt floor ceil exp log abs".split(" ").map((name) => `Math.${name}(_)`)],
    [2, ...[..."+-*/"].map((operator) => `_ ${operator} #number`)],
    [2.5, "Math.min(_, #number)", "Math.max(_, #number)", "_ * Math.sqrt(#number)", "_ / Math.sqrt(#number)"],
  ],
  tensor: [
    [
      2.5,
      ..."neg sqrt square exp log relu transpose sum mean clone toFloat logicalNot softmax logSoftmax squeeze"
        .split(" ")
        .map((name) => `_.${name}()`),
    ],
    [
      2.5,
      "_.expandDims(-1)",
      "_.expandDims(0)",
      "_.expandDims(1)",
      "_.sum(-1)",
      "_.transpose([0, 2, 1, 3])",
      "_.transpose([0, 1, 3, 2])",
      "_.add(1e-5)",
    ],
    [2.5, ..."add sub mul div".split(" ").flatMap((name) => [`_.${name}(#tensor)`, `_.${name}(#number)`])],
    [3.5, "_.mul(Math.sqrt(#number))", "_.div(Math.sqrt(#number))", "#function(_, #object)"],
  ],
  array: [
    [2, "_.slice()", "_.slice().reverse()", "_.slice(1)", "_.slice(0, -1)", "_[0]", "_.at(-1)"],
    [
      2.5,
      "[...new Set(_)]",
      "_.filter(Boolean)",
      "_.flat()",
      "_.slice().sort((a, b) => a - b)",
      "structuredClone(_)",
    ],
    [
      2.5,
      "_.slice(0, #number)",
      "[...#array, ..._]",
      "[..._, ...#array]",
      "[..._, #number]",
      "[#number, ..._]",
    ],
  ],
  string: [
    [2.5, "[..._]", "_.trim()", "_.toLowerCase()", "_.slice(1)", "_.slice(2)", '_.replace(/^ /, "")'],
    [2, "#string + _", "_ + #string"],
  ],
  boolean: [
    [1.5, "!_"],
    [2, "_ && #boolean", "_ || #boolean"],
    [3, "_ && #number > 0", "_ || #number === 0"],
  ],
  nothing: [
    [2, "_ ?? 0", "_ ?? []", "_ ?? -Infinity"],
    [2, "_ ?? #number"],
  ],
  object: [[2.5, "{ ..._ }", "_.resetIndex()"]],
  Map: [[2.5, "new Map(_)"]],
};

const withStep: Rule = (node, { at, kindsOf }) => {
  if (ts.isExpressionStatement(node.parent) || isLibrary(node)) return [];
  // A forgotten step would more often have followed a computation than a name or a constant.
  const extra = isLiteral(node) ? 1 : isName(node) ? 0.25 : 0;
  const fill = (template: string, cost: number, value: ts.Node): Edit[] => {
    const kind = /#(\w+)/.exec(template)?.[1];
    if (kind)
      return at(node, kind).flatMap((it) =>
        fill(
          template.replace(`#${kind}`, () => `(${it.text.replaceAll("#", "\\x23")})`),
          cost + it.cost,
          value,
        ),
      );
    return [
      change(
        value === node ? "a step may be missing there" : "a step there may be the wrong one",
        cost,
        node,
        template.split("\0").flatMap((text, i) => (i ? [value, text] : [text])),
      ),
    ];
  };
  const rows = kindsOf(node).flatMap((kind) =>
    kind === "function" ? [] : [...(STEPS[kind] ?? []), [2, "#function(_)"] as const],
  );
  const [operand] = ts.isCallExpression(node) || ts.isBinaryExpression(node) ? operandsOf(node) : [];
  const values = operand && `${kindsOf(operand)}` === `${kindsOf(node)}` ? [node, operand] : [node];
  return rows.flatMap(([cost, ...templates]) =>
    templates.flatMap((it) =>
      values.flatMap((value, i) => fill(it.replace("_", "\0"), cost + extra + i, value)),
    ),
  );
};

/** `a === b` gains a second test like it, as when only one of two tokens was thought of. */
const withCondition: Rule = (node, { at, kindsOf }) => {
  if (!ts.isBinaryExpression(node) || !/^([<>]=?|[=!]==?)$/.test(node.operatorToken.getText())) return [];
  return [node.left, node.right].flatMap((side) =>
    at(side, ...kindsOf(side)).flatMap(({ text, cost }) =>
      ["&&", "||"].map((and) =>
        change(
          "a condition there may be incomplete",
          cost + 2,
          node,
          js`${node} ${and} ${around(node, side, [text])}`,
        ),
      ),
    ),
  );
};

const withStatement: Rule = (node, { at }) => {
  if (!isStatement(node) || localsAt(node).length === 0) return [];
  const [own, assigned] = [[] as ts.Node[], new Set<string>()];
  const visit = (it: ts.Node): void => {
    if (ts.isExpressionStatement(it) && !it.getText().includes("\n") && it !== node) own.push(it);
    if (isAssignment(it)) assigned.add(it.left.getText());
    if (ts.isPostfixUnaryExpression(it)) assigned.add(it.operand.getText());
    ts.forEachChild(it, visit);
  };
  ts.forEachChild(ts.findAncestor(node, ts.isFunctionDeclaration) ?? node.parent, visit);
  const mayChange = (name: string): boolean => node.getSourceFile().text.includes(`let ${name} `);
  const updates = at(node)
    .filter(({ text }) => /^\w+$/.test(text) && localsAt(node).includes(text))
    .flatMap(({ text: name, kinds }) => {
      const release = kinds.includes("tensor") ? [{ text: `${name}.dispose();`, cost: 4 }] : [];
      if (!mayChange(name)) return release;
      // A variable that may change and never does is the likeliest to lack its update.
      const base = assigned.has(name) ? 2 : 1;
      const values = at(node, ...kinds).flatMap(({ text, cost }) =>
        (kinds.includes("number") ? ["=", "+="] : ["="]).map((to) => ({
          text: `${name} ${to} ${text};`,
          cost: base + cost,
        })),
      );
      return [...release, ...values];
    });
  const texts = [
    ...updates,
    ...own.map((it) => ({ text: it.getText(), cost: 3 })),
    ...["break;", "continue;"].map((text) => ({ text, cost: 3 })),
  ];
  const isFirst =
    !ts.isBlock(node.parent) || node.parent.statements[0] === node || ts.isReturnStatement(node);
  return texts.flatMap(({ text, cost }) =>
    [js`${node} ${text}`, ...(isFirst ? [js`${text} ${node}`] : [])].map((parts) =>
      change("a statement may be missing next to it", cost, node, inPlaceOf(node, parts)),
    ),
  );
};

/** Each turn of a loop frees what it has made. */
const withTidy: Rule = (node) => {
  if (!ts.isIterationStatement(node, false)) return [];
  const parts = js`{ ${TF}.tidy(() => ${node.statement}); }`;
  return [
    change(
      "the tensors that each turn of that loop makes may never be freed",
      2,
      node.statement,
      parts,
      node,
    ),
  ];
};

export const ADDITIONS = [withTidy, withStep, withCondition, withStatement];
