// The small edits of one expression. Each kind undoes a kind of slip, whatever the exercise.
import ts from "@tslab/typescript-for-tslab";
import { isName, isWrittenTo, js, methodCall, textOf, type Edit, type Parts } from "./code";
import type { Materials } from "./materials";

export type Rule = (node: ts.Node, materials: Materials) => Edit[];

export const change = (slip: string, cost: number, node: ts.Node, parts: Parts, at = node): Edit => ({
  ...{ slip, cost, at: [at] },
  changes: [[node, parts]],
});

export const swap = (slip: string, cost: number, a: ts.Node, b: ts.Node): Edit => ({
  ...{ slip, cost, at: [a, b] },
  changes: [
    [a, [b]],
    [b, [a]],
  ],
});

export const pairsOf = <Item>(items: readonly Item[]): [Item, Item][] =>
  items.flatMap((a, i) => items.slice(i + 1).map((b): [Item, Item] => [a, b]));

/** Those that get mistaken for each other. */
const OPERATORS = ["+ - * / % **", "< <= > >= === !==", "== != < >", "&& || ??", "= += -= *= /= ??="];
const FUNCTIONS = [
  ...["add sub mul div pow matMul", "sum mean max min argMax argMin", "maximum minimum", "sin cos"],
  ...[
    "less lessEqual greater greaterEqual equal notEqual",
    "lt le gt ge eq ne",
    "logicalAnd logicalOr",
    "and or",
  ],
  ...[
    "exp log log2 log10 sqrt rsqrt square abs neg",
    "floor ceil round",
    "softmax logSoftmax relu sigmoid tanh",
  ],
  ...["reshape transpose tile", "concat stack", "zeros ones", "zerosLike onesLike", "expandDims squeeze"],
  ...[
    "push unshift",
    "pop shift",
    "some every",
    "map flatMap filter",
    "find findLast",
    "slice splice subarray",
  ],
  ...["indexOf lastIndexOf", "findIndex findLastIndex", "keys values entries", "get has", "padStart padEnd"],
  ...[
    "startsWith endsWith includes",
    "trim trimStart trimEnd",
    "toLowerCase toUpperCase",
    "nfc nfd nfkc nfkd",
  ],
];

export const relativesOf = (word: string, families: string[]): string[] =>
  families.flatMap((it) => (it.split(" ").includes(word) ? it.split(" ") : [])).filter((it) => it !== word);

export const isLibrary = (node: ts.Node): boolean => /^(Math|tf|console|Array|Object)$/.test(textOf(node));

export const isLiteral = (node: ts.Node): boolean =>
  ts.isLiteralExpression(node) || /^(-?[\d.]+|-?Infinity|true|false|null|undefined|\[\])$/.test(textOf(node));

const wordsOf = (name: string): string[] =>
  name
    .replace(/.*\./, "")
    .split(/(?=[A-Z])/)
    .map((word) => word.toLowerCase().slice(0, 4));

const otherName: Rule = (node, { at, kindsOf, misfit }) => {
  const slip = "a name there may not be the one that you mean";
  if (ts.isShorthandPropertyAssignment(node))
    return at(node).map(({ text, cost }) =>
      change(slip, cost < 1 ? 1 : cost + 1, node, js`${node.name}: ${text}`),
    );
  const isCalled = ts.isCallExpression(node.parent) && node.parent.expression === node;
  if (isName(node) && (isCalled || isWrittenTo(node))) {
    const others = isCalled ? at(node, "function") : at(node).filter(({ cost }) => cost < 2);
    const isAkin = (text: string): boolean =>
      !isCalled || wordsOf(text).some((word) => wordsOf(textOf(node)).includes(word));
    return others.map(({ text, cost }) => change(slip, cost + (isAkin(text) ? 0.5 : 2), node, [text]));
  }
  const kinds = kindsOf(node).map((kind) => (kind === "huge" ? "number" : kind));
  if (kinds.length === 0 || ts.isExpressionStatement(node.parent) || isLibrary(node)) return [];
  const isRead = ts.isPropertyAccessExpression(node) || ts.isElementAccessExpression(node);
  const extra = isName(node) ? 0 : isLiteral(node) || isRead ? 0.5 : 1.5;
  return at(node, ...(kinds.join() === "nothing" ? [] : kinds)).map((it) =>
    change(
      isName(node) ? slip : "a value there may not be the one that you mean",
      it.cost + extra + misfit(node, it),
      node,
      [it.text],
    ),
  );
};

const otherField: Rule = (node, { fieldsOf }) => {
  if (!ts.isPropertyAccessExpression(node) || isName(node)) return [];
  const [fields, name] = [fieldsOf(node.expression), node.name.text];
  const siblings = Object.keys(fields).filter((field) => /^\.\w+$/.test(field) && field !== `.${name}`);
  const [own, slip] = [fields[`.${name}`], "it may read the wrong field"];
  const alike = siblings.filter((field) => !own || own[0] === fields[field][0]);
  const sizes = relativesOf(name, ["size rank length"]);
  return [
    ...alike.map((field) =>
      change(slip, !own || own[1] === fields[field][1] ? 1 : 2.5, node.name, [field.slice(1)]),
    ),
    ...sizes.map((field) => change(slip, 2, node.name, [field])),
    ...relativesOf(name, FUNCTIONS).map((it) =>
      change("it may call the wrong function", 1.5, node.name, [it]),
    ),
  ];
};

function nearbyLiterals(node: ts.Node): string[] {
  const text = textOf(node);
  if (text === "true" || text === "false") return [String(text !== "true")];
  if (/^-?(\d[\d.e_-]*|Infinity)$/.test(text) && !ts.isPrefixUnaryExpression(node.parent)) {
    const n = Number(text.replaceAll("_", ""));
    const scaled =
      Number.isInteger(n) && Math.abs(n) < 10
        ? [n + 2, n - 2]
        : [1 / n, n * 10, n / 10, n * 100, n / 100, n * 2, n / 2];
    // As an argument, an infinity could keep a library busy for ever.
    const isStart =
      !ts.isArrayLiteralExpression(node.parent) && !ts.isForStatement(node.parent.parent.parent);
    const isArgument = ts.findAncestor(node, (it) =>
      ts.isBlock(it) ? "quit" : ts.isCallExpression(it) && methodCall(it)?.method !== "fill",
    );
    const ends = n <= 0 && isStart && !isArgument ? [Infinity, -Infinity] : [];
    return [...new Set([n + 1, n - 1, -n, 0, 1, -1, ...scaled, ...ends])]
      .filter((it) => it !== n)
      .map(String);
  }
  if (ts.isStringLiteral(node)) {
    const { text: word } = node;
    const others = [
      ...relativesOf(word, ["float32 int32 bool", "NFC NFD NFKC NFKD"]),
      word.trim(),
      `${word} `,
      " ",
      "",
    ];
    return [...new Set([...others, word.slice(1), word.slice(0, -1)])]
      .filter((it) => it !== word)
      .map((it) => JSON.stringify(it));
  }
  if (!ts.isRegularExpressionLiteral(node)) return [];
  const [, body, flags] = /^\/(.*)\/(\w*)$/s.exec(text) as string[];
  const toggled = [..."gu"].map(
    (flag) => `/${body}/${flags.includes(flag) ? flags.replace(flag, "") : flags + flag}`,
  );
  const marks = [...body.matchAll(/[+*?^$]|(?<=[\]})]|\\\w)/g)].flatMap(({ 0: mark, index }) =>
    ["", "+", "*", "?"].map(
      (next) => `/${body.slice(0, index)}${next}${body.slice(index + mark.length)}/${flags}`,
    ),
  );
  return [...toggled, `/^${body}/${flags}`, ...marks].filter((it) => it !== text);
}

const otherLiteral: Rule = (node) =>
  nearbyLiterals(node).map((text, i) =>
    change("a constant there may be off", i < 3 ? 1 : 1.75, node, [` ${text}`]),
  );

const otherOperator: Rule = (node) => {
  const slip = "an operator there may be the wrong one";
  if (ts.isPostfixUnaryExpression(node))
    return ["++", "--", " += 2"].map((operator) => change(slip, 2, node, js`${node.operand}${operator}`));
  if (ts.isPrefixUnaryExpression(node))
    return [change("a sign or a negation there may be wrong", 1, node, [node.operand])];
  if (ts.isSpreadElement(node)) return [change(slip, 2, node, [node.expression])];
  if (!ts.isBinaryExpression(node)) return [];
  return relativesOf(node.operatorToken.getText(), OPERATORS)
    .filter((operator) => operator !== "**" || isLiteral(node.right))
    .map((operator) => change(slip, 1, node.operatorToken, [operator]));
};

const otherOrder: Rule = (node, { misfit }) => {
  const slip = "two things there may be in each other's place";
  if (ts.isBinaryExpression(node))
    return /=$|^\*$/.test(node.operatorToken.getText()) ? [] : [swap(slip, 1, node.left, node.right)];
  if (ts.isConditionalExpression(node)) return [swap(slip, 1, node.whenTrue, node.whenFalse)];
  const call = methodCall(node);
  const lists: (readonly ts.Node[] | false | undefined)[] = [
    ts.isCallExpression(node) && node.arguments,
    call?.args.length === 1 && [call.receiver, call.args[0]],
    (ts.isArrayLiteralExpression(node) || ts.isArrayBindingPattern(node)) && node.elements,
    ts.isArrowFunction(node) && node.parameters,
    ts.isTemplateExpression(node) && node.templateSpans.map(({ expression }) => expression),
    ts.isObjectLiteralExpression(node) &&
      node.properties.filter(ts.isPropertyAssignment).map((it) => it.initializer),
  ];
  const shifted = ts.isArrayBindingPattern(node)
    ? [
        `[, ${node.getText().slice(1)}`,
        node.getText().replace(",", ",,"),
        node.getText().replace(/\[\s*,/, "["),
      ]
    : [];
  return [
    ...lists
      .flatMap((list) => pairsOf((list || []).slice(0, 6)))
      .map(([a, b]) => swap(slip, 1 + misfit(a, b), a, b)),
    ...shifted.map((text) => change("it may take the wrong element", 1.5, node, [text])),
  ];
};

/** An operator, a method or a function, as something that is applied to its operands. */
export function operandsOf(node: ts.Node): ts.Node[] {
  const call = methodCall(node);
  if (call && !/^(Math|tf)$/.test(textOf(call.receiver))) return [call.receiver, ...call.args];
  if (ts.isBinaryExpression(node)) return [node.left, node.right];
  if (ts.isPrefixUnaryExpression(node)) return [node.operand];
  return ts.isCallExpression(node) || ts.isNewExpression(node) ? [...(node.arguments ?? [])] : [];
}

const unwrapped = (node: ts.Node): ts.Node =>
  ts.isParenthesizedExpression(node) ? unwrapped(node.expression) : node;

/** The text of `outer`, with `parts` in the place of one of its operands. */
export function around(outer: ts.Node, operand: ts.Node, parts: Parts): Parts {
  const { text } = outer.getSourceFile();
  return js`(${text.slice(outer.getStart(), operand.getStart())}(${parts})${text.slice(operand.end, outer.end)})`;
}

/** f(g(x)) becomes g(f(x)). That moves parentheses, as from (a - b) * c to a - b * c, and reorders a chain of calls. */
const otherGrouping: Rule = (node, { misfit }) =>
  operandsOf(node).flatMap((operand) => {
    const inner = unwrapped(operand);
    return operandsOf(inner).map((innermost) => ({
      ...change(
        "its steps may be grouped or ordered wrongly, so look at the parentheses",
        1.5 + (ts.isBinaryExpression(node) ? 0 : Math.max(misfit(node, inner), misfit(inner, innermost)) / 2),
        node,
        around(inner, innermost, around(node, operand, [innermost])),
      ),
      at: [node, inner],
    }));
  });

const withoutPart: Rule = (node, { misfit }) => {
  const list = ts.isCallExpression(node)
    ? node.arguments
    : ts.isArrayLiteralExpression(node)
      ? node.elements
      : [];
  const last = list.at(-1);
  const shorter = [...list].map((item): Edit => {
    const text = node.getSourceFile().text;
    const rest = list.filter((it) => it !== item).flatMap((it) => [it, ","]);
    return change(
      `${ts.isCallExpression(node) ? "an argument" : "an element"} there may be one too many`,
      item === last || !ts.isCallExpression(node) ? 2 : 4,
      node,
      [text.slice(node.getStart(), list[0].getStart()), ...rest, node.getText().slice(-1)],
      item,
    );
  });
  const branches = ts.isConditionalExpression(node) ? [node.whenTrue, node.whenFalse] : [];
  const operands = ts.isExpressionStatement(node.parent)
    ? []
    : [...operandsOf(node).slice(0, 2), ...branches];
  return [
    ...shorter,
    ...operands.map((operand) =>
      change("a step there may be one too many", 1.5 + misfit(node, operand), node, [operand]),
    ),
  ];
};

const withArgument: Rule = (node, { at, fieldsOf }) => {
  const slip = "an argument or an element may be missing there";
  if (ts.isArrayLiteralExpression(node) && !isWrittenTo(node))
    return at(node).flatMap(({ text, cost }) =>
      [js`[...${node}, ${text}]`, js`[${text}, ...${node}]`].map((parts) =>
        change(slip, cost + 1.5, node, parts),
      ),
    );
  if (ts.isSpreadAssignment(node))
    return Object.entries(fieldsOf(node.expression)).flatMap(([field, [kind]]) => {
      const values = kind === "number" ? [{ text: `${node.expression.getText()}${field} + 1`, cost: 0 }] : [];
      return [...values, ...at(node, kind)].map(({ text, cost }) =>
        change(slip, cost + 1, node, js`${node}, ${field.slice(1)}: ${text}`),
      );
    });
  if (!ts.isCallExpression(node)) return [];
  const given = node.arguments.flatMap((argument) => [argument, ","]);
  const options = ["true", "-1", "0", "1", "-1, true", "false, true", '"int32"'].map((text) => ({
    text,
    cost: methodCall(node) ? 0.5 : 2,
  }));
  return [...options, ...at(node).filter(({ cost }) => cost <= 2)].map(({ text, cost }) =>
    change(slip, cost + 1.5, node, js`${node.expression}(${given}${text})`),
  );
};

export const CHANGES = [
  otherName,
  otherField,
  otherLiteral,
  otherOperator,
  otherOrder,
  otherGrouping,
  withoutPart,
  withArgument,
];
