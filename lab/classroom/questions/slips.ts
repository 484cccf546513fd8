// The slips that a person could make in one line of an answer. Each moves, drops or replaces a piece of the
// student's own text, so the line keeps its layout, and a value only ever gives way to one of its own sort.
import ts from "@tslab/typescript-for-tslab";
import { namesIn } from "../cells/syntax";
import { isName, methodCall } from "../locate/code";
import { operandsOf, pairsOf, relativesOf } from "../locate/expression-edits";
import type { Check } from "../locate/search";
import { quoted, spliced, type Splice } from "./listing";
import type { Specimen } from "./specimen";

export interface Slip {
  /** The whole cell with the slip in it. */
  code: string;
  line: number;
  /** The expression that it changes, and the check that reaches that. */
  node: ts.Node;
  check: Check;
  /** Completes "The slip: …". */
  what: string;
  /** The number of the rule that made it. */
  rule: number;
  /** Whether it looks like a slip of the hand, or one that the type checker would stop. */
  isOdd?: boolean;
}

type Rule = (node: ts.Node, specimen: Specimen) => { what: string; splices: Splice[]; isOdd?: boolean }[];

/** Those that are confused by someone who is thinking, and not by someone who is typing. */
const OPERATORS = ["+ -", "* /", "< <=", "> >=", "< >", "<= >=", "=== !==", "&& ||", "+= =", "-= +="];
const METHODS = [
  ...[
    "add sub",
    "mul div",
    "sum mean",
    "max min",
    "maximum minimum",
    "argMax argMin",
    "sin cos",
    "sqrt rsqrt",
  ],
  ...["less lessEqual", "greater greaterEqual", "lessEqual greaterEqual", "less greater", "equal notEqual"],
  ...["softmax logSoftmax", "relu sigmoid", "square abs", "concat stack", "zeros ones", "zerosLike onesLike"],
  ...["log log2", "floor ceil", "some every", "push unshift", "pop shift", "find findLast", "keys values"],
  ...["indexOf lastIndexOf", "findIndex findLastIndex", "startsWith endsWith", "padStart padEnd"],
];

const put = (node: ts.Node, text: string): Splice => [node.getStart(), node.end, text];

const replace = (node: ts.Node, texts: string[]): ReturnType<Rule> =>
  texts.map((text) => ({
    what: `${quoted(text)} stands where ${quoted(node.getText())} belongs`,
    splices: [put(node, text)],
    isOdd:
      node.parent
        .getText()
        .split(/[^\w.]+/)
        .includes(text) && !/\d/.test(text),
  }));

/** The variables that can be read at `node`. */
function namesAt(node: ts.Node): string[] {
  const { parent } = node;
  if (!parent) return [];
  const names = ts.isFunctionLike(parent) ? parent.parameters.flatMap(({ name }) => namesIn(name)) : [];
  ts.forEachChild(parent, (sibling) => {
    const list = ts.isVariableStatement(sibling) ? sibling.declarationList : sibling;
    if (ts.isVariableDeclarationList(list) && list.end <= node.pos)
      names.push(...list.declarations.flatMap(({ name }) => namesIn(name)));
  });
  return [...names, ...namesAt(parent)];
}

const isConstant = (name: string): boolean => /^[A-Z_]{3,}$/.test(name);

const otherName: Rule = (node, { reached, sortOf }) => {
  if (!ts.isIdentifier(node) || !sortOf(node)) return [];
  const usable = namesAt(node);
  const others = [...reached.keys()]
    .filter((it) => isName(it) && sortOf(it) === sortOf(node))
    .map((it) => it.getText())
    .filter((name) => (isConstant(node.text) ? isConstant(name) : usable.includes(name)));
  return replace(node, [...new Set(others)]);
};

const otherField: Rule = (node, { fieldsOf }) => {
  if (!ts.isPropertyAccessExpression(node)) return [];
  const fields = fieldsOf(node.expression);
  const own = fields[`.${node.name.text}`];
  const alike = Object.keys(fields).filter(
    (field) => /^\.\w+$/.test(field) && `${fields[field]}` === `${own}`,
  );
  return replace(
    node.name,
    alike.map((field) => field.slice(1)),
  );
};

/** An axis, an offset or a flag. */
const otherConstant: Rule = (node) => {
  const text = node.getText();
  if (text === "true" || text === "false") return replace(node, [String(text !== "true")]);
  if (!/^-?[0-3]$/.test(text) || ts.isPrefixUnaryExpression(node.parent)) return [];
  // Nobody who is thinking names an axis twice.
  const siblings = ts.isArrayLiteralExpression(node.parent)
    ? node.parent.elements.map((it) => it.getText())
    : [];
  if (siblings.length > 2 && siblings.toSorted().every((it, i) => it === `${i}`)) return [];
  const isOperand = ts.isBinaryExpression(node.parent) && !/[=<>?]/.test(node.parent.operatorToken.getText());
  const near = text === "-1" ? [0, 1, -2] : [Number(text) - 1, Number(text) + 1];
  return replace(node, near.filter((it) => it > (isOperand ? 1 : text === "0" ? 0 : -3)).map(String));
};

/** As if every sequence began at the start, whatever a cache holds. */
const fromZero: Rule = (node, { sortOf }) =>
  sortOf(node) === "number" &&
  /^[a-z][\w.]*$/.test(node.getText()) &&
  ts.isCallExpression(node.parent) &&
  !methodCall(node.parent)
    ? replace(node, ["0"]).map((slip) => ({ ...slip, isOdd: true }))
    : [];

const otherOperation: Rule = (node) => {
  const word = ts.isBinaryExpression(node) ? node.operatorToken : methodCall(node)?.name;
  return word && word.getText() !== "="
    ? replace(word, relativesOf(word.getText(), [...OPERATORS, ...METHODS]))
    : [];
};

const swapped: Rule = (node, { sortOf }) => {
  const swap = (a: ts.Node, b: ts.Node): ReturnType<Rule>[0] => ({
    what: `${quoted(a.getText())} and ${quoted(b.getText())} are in each other's place`,
    splices: [put(a, b.getText()), put(b, a.getText())],
    isOdd: sortOf(a) === "number" && (ts.isBinaryExpression(node) || methodCall(node) !== undefined),
  });
  const pattern = ts.isVariableDeclaration(node.parent) && node.parent.name;
  const named = pattern && ts.isArrayBindingPattern(pattern) ? [...pattern.elements] : [];
  const items = ts.isArrayLiteralExpression(node)
    ? node.elements
    : ts.isConditionalExpression(node)
      ? [node.whenTrue, node.whenFalse]
      : operandsOf(node);
  const isBare = (it: ts.Node): boolean => !ts.isBinaryExpression(node) || !ts.isBinaryExpression(it);
  if (ts.isBinaryExpression(node) && !/^([-/%]|\*\*)$/.test(node.operatorToken.getText())) return [];
  const alike = pairsOf(items.slice(0, 6).filter(isBare)).filter(([a, b]) => sortOf(a) === sortOf(b));
  return [...alike, ...pairsOf(named.filter(ts.isBindingElement))].map(([a, b]) => swap(a, b));
};

/** A scale, an offset, a condition or a whole operation is forgotten. */
const leftOut: Rule = (node, { sortOf }) => {
  const kindOf = (it: ts.Node): string | undefined => sortOf(it)?.replace(/ \d+$/, "");
  if (ts.isExpressionStatement(node.parent)) return [];
  return operandsOf(node)
    .slice(0, 2)
    .filter((operand) => kindOf(operand) === kindOf(node) && !ts.isLiteralExpression(operand))
    .map((operand) => {
      // Parentheses around a lone name would show where something had been.
      const whole =
        ts.isParenthesizedExpression(node.parent) && !ts.isBinaryExpression(operand) ? node.parent : node;
      const rest = node.getText().replace(operand.getText(), "…");
      const isOdd = ts.isVariableDeclaration(node.parent) && ts.isIdentifier(operand);
      return { what: `${quoted(rest)} is left out`, splices: [put(whole, operand.getText())], isOdd };
    });
};

/** A mask, an axis, or what a list should begin or end with. */
const itemLeftOut: Rule = (node) => {
  const items = ts.isCallExpression(node)
    ? node.arguments
    : ts.isArrayLiteralExpression(node)
      ? node.elements
      : [];
  if (items.length < 2) return [];
  const [before, last] = items.slice(-2);
  const cuts: [ts.Node, Splice][] = [[last, [before.end, last.end, ""]]];
  if (items.some(ts.isSpreadElement)) cuts.push([items[0], [items[0].getStart(), items[1].getStart(), ""]]);
  const isOdd = ts.isCallExpression(node) && ts.isIdentifier(node.expression);
  return cuts.map(([item, cut]) => ({
    what: `${quoted(item.getText())} is left out`,
    splices: [cut],
    isOdd,
  }));
};

const RULES = [leftOut, itemLeftOut, swapped, otherName, otherField, otherOperation, otherConstant, fromZero];

/** Lines that look wrong to someone who knows nothing: none at all, `x / x`, `c ? x : x` and `Math.min(x)`. */
const SILLY = [
  /^\s*$/,
  /\b([\w.]+) ?[-/=] ?\1\s*([;,)]|$)/,
  /\? ?(.+?) ?: ?\1\s*([;,)]|$)/,
  /Math\.(min|max)\(\w[\w.]*\)/,
];

/** None has been run yet, so some do no harm. */
export function slipsIn(specimen: Specimen): Slip[] {
  const lines = specimen.code.split("\n");
  const slips = new Map<string, Slip>();
  for (const [node, check] of specimen.reached) {
    for (const [rule, make] of RULES.entries()) {
      for (const { splices, ...made } of make(node, specimen)) {
        const code = spliced(specimen.code, splices);
        const after = code.split("\n");
        const changed = [...lines.keys()].filter((i) => lines[i] !== after[i]);
        if (
          changed.length === 1 &&
          after.length === lines.length &&
          !SILLY.some((it) => it.test(after[changed[0]]))
        )
          slips.set(code, { code, line: changed[0] + 1, node, check, rule, ...made });
      }
    }
  }
  return [...slips.values()];
}
