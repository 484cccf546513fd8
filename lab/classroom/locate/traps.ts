// What JavaScript does otherwise than someone who comes from Python expects. Each trap has a cure, which is an
// edit like any other. A trap is pointed out only if its cure changes what the failing answer does.
import ts from "@tslab/typescript-for-tslab";
import {
  isAssignment,
  isName,
  isWrittenTo,
  js,
  methodCall,
  textOf,
  type Code,
  type Edit,
  type Parts,
} from "./code";
import type { Materials } from "./materials";

/** A node, taken apart. Whatever doesn't apply to it is empty. */
interface Spot {
  node: ts.Node;
  /** Whether a value was ever of one of these kinds. */
  is(node: ts.Node | undefined, ...kinds: string[]): boolean;
  /** Of `left operator right`, of `left[right]` with the operator `[]`, and of `left.operator(right, …)`. */
  left: ts.Node;
  operator: string;
  right: ts.Node;
  args: ts.Node[];
  /** The student's line, with its comment. */
  line(): string;
}

type Trap = [says: string, cure: (spot: Spot) => Parts | false | "" | undefined];

/** An answer need not have imported it. */
export const TF = 'require("mtlab").tf';

const TENSOR_METHODS: Record<string, string> = {
  "+": "add",
  "-": "sub",
  "*": "mul",
  "/": "div",
  "%": "mod",
  "**": "pow",
  "<": "less",
  "<=": "lessEqual",
  ">": "greater",
  ">=": "greaterEqual",
  "===": "equal",
  "==": "equal",
  "!==": "notEqual",
  "!=": "notEqual",
  "&": "logicalAnd",
  "|": "logicalOr",
};
const isComparison = (node: ts.Node): node is ts.BinaryExpression =>
  ts.isBinaryExpression(node) && /^[<>]=?$/.test(node.operatorToken.getText());

function isTested(node: ts.Node): boolean {
  const { parent } = node;
  if (ts.isIfStatement(parent) || ts.isWhileStatement(parent)) return parent.expression === node;
  if (ts.isConditionalExpression(parent)) return parent.condition === node;
  if (ts.isBinaryExpression(parent))
    return /^(&&|\|\|)$/.test(parent.operatorToken.getText()) && isTested(parent);
  return ts.isPrefixUnaryExpression(parent) && parent.operator === ts.SyntaxKind.ExclamationToken;
}

/** What a call works on: `x` in `x.add(y).mul(z)` and in `tf.add(x, y)`. */
function subjectOf(node: ts.Node | undefined): ts.Node | undefined {
  if (!node || !ts.isCallExpression(node)) return node;
  const receiver = methodCall(node)?.receiver;
  return subjectOf(receiver && textOf(receiver) !== "tf" ? receiver : node.arguments[0]);
}

const keepingResult = (node: ts.Node): Parts | undefined =>
  ts.isExpressionStatement(node.parent) && ts.isCallExpression(node) && subjectOf(node)
    ? js`${subjectOf(node)?.getText() ?? ""} = ${node}`
    : undefined;

/** Its cure can't know which argument was meant, so what the cured answer does tells nothing. */
export const INDEX_AS_ARGUMENT =
  "`map` passes the index as a second argument, and your function takes that for something else.";

export const OPERATORS =
  "Operators don't work on tensors: JavaScript turns them into text or NaN. A tensor has methods for that.";

const isIdentityTest = ({ operator, left, right, is }: Spot): boolean =>
  /^[=!]==?$/.test(operator) && is(left, "tensor") && is(right, "tensor");

/** What an operator was meant to do with a tensor. */
function withMethod({ node, operator, left, right, is }: Spot): Parts | false {
  if (ts.isPrefixUnaryExpression(node))
    return (
      node.operator === ts.SyntaxKind.MinusToken && is(node.operand, "tensor") && js`${node.operand}.neg()`
    );
  const [assigned, sign] = isAssignment(node)
    ? [`${left.getText()} = `, operator.slice(0, -1)]
    : ["", operator];
  const fits =
    Object.hasOwn(TENSOR_METHODS, sign) &&
    [left, right].some((it) => is(it, "tensor")) &&
    [left, right].every((it) => is(it, "tensor", "number"));
  return fits && js`${assigned}${TF}.${TENSOR_METHODS[sign]}(${left}, ${right})`;
}

/** Once one of these has run, it is a mistake, whatever its cure does. */
const CERTAIN: Trap[] = [
  [OPERATORS, (spot) => !isIdentityTest(spot) && withMethod(spot)],
  [
    "The functions of `Math` don't work on tensors: they give NaN. A tensor has methods for that.",
    ({ operator, left, args, is }) => {
      const name = /^m(ax|in)$/.test(operator) && args.length > 1 ? `${operator}imum` : operator;
      const isMisused = textOf(left) === "Math" && args.some((it) => is(it, "tensor"));
      return isMisused && js`${TF}.${name}(${args.flatMap((it) => [it, ","])})`;
    },
  ],
];

/** Whenever one of these changes a result, it is a mistake. */
const SURE: Trap[] = [
  [
    "A negative index doesn't count from the end in JavaScript: it gives `undefined`.",
    ({ operator, left, right, is }) =>
      operator === "[]" &&
      /^-/.test(textOf(right)) &&
      is(left, "array", "string") &&
      js`${left}[${left}.length + ${right}]`,
  ],
  [
    "In JavaScript `^` is not a power: it is the exclusive or of two whole numbers.",
    ({ operator, left, right }) =>
      operator === "^" && textOf(right) !== "1" && [`${left.getText()} ** ${right.getText()}`],
  ],
  [
    "A result is thrown away. That call makes a new value, and leaves the old one as it was.",
    ({ node, operator, left, is }) =>
      (is(node, "tensor")
        ? !/^(keep|pop|shift|assign)$/.test(operator) && is(subjectOf(node), "tensor") && operator !== ""
        : is(left, "string") ||
          /^(concat|slice|filter|flat|with|toSorted|toReversed|resetIndex|addColumn|query)$/.test(
            operator,
          )) && keepingResult(node),
  ],
  [
    "In JavaScript `in` asks whether an object has a property, such as an index. It doesn't look among the elements.",
    ({ operator, left, right, is }) =>
      operator === "in" &&
      is(right, "array", "Map", "Set") &&
      js`${right}.${is(right, "array") ? "includes" : "has"}(${left})`,
  ],
  [
    "`for … in` goes over the names of properties: an array's indices as text, and nothing at all of a Map or a Set.",
    ({ node, is }) =>
      ts.isForInStatement(node) &&
      is(node.expression, "array", "string", "Map", "Set") &&
      js`for (${node.initializer} of ${is(node.expression, "Map", "Set") ? node.expression : js`Array.from(${node.expression})`}.keys()) ${node.statement}`,
  ],
  [
    "Without a function to compare with, `sort` orders numbers as text, so 10 comes before 9.",
    ({ operator, left, args }) =>
      /^(sort|toSorted)$/.test(operator) &&
      args.length === 0 &&
      js`${left}.${operator}((a, b) => [a].flat()[0] - [b].flat()[0] || (String(a) > String(b)) - (String(a) < String(b)))`,
  ],
  [
    "The function that `sort` compares with must give a negative number, zero or a positive number. Yes or no is not enough.",
    ({ operator, left, right }) =>
      /^(sort|toSorted)$/.test(operator) &&
      right &&
      js`${left}.${operator}((a$, b$) => ${right}(a$, b$) - ${right}(b$, a$))`,
  ],
  [
    "A Map's entries are not properties. Brackets and the functions of `Object` don't see them.",
    ({ node, operator, left, right, is }) => {
      if (/^(keys|values|entries)$/.test(operator) && is(right, "Map", "Set"))
        return js`[...${right}.${operator}()]`;
      if (operator === "[]" && is(left, "Map") && is(node, "nothing")) return js`${left}.get(${right})`;
      return (
        operator === "=" &&
        ts.isElementAccessExpression(left) &&
        is(left.expression, "Map") &&
        js`${left.expression}.set(${left.argumentExpression}, ${right})`
      );
    },
  ],
  [
    "Only arrays and strings have a `length`. Of a Map, a Set or a tensor it is `undefined`.",
    ({ node, is }) =>
      ts.isPropertyAccessExpression(node) &&
      node.name.text === "length" &&
      is(node.expression, "Map", "Set", "tensor") &&
      js`${node.expression}.size`,
  ],
  [
    "`fill` puts the very same array or object in every place, so changing one changes them all.",
    ({ operator, left, right, is }) =>
      operator === "fill" &&
      is(left, "array") &&
      is(right, "array", "object", "Map", "Set") &&
      js`Array.from(${left}, () => ${right})`,
  ],
  [
    "A new array of some length has holes, which `map` and `forEach` pass over.",
    ({ operator, left, right }) =>
      /^(map|forEach)$/.test(operator) &&
      /^(new )?Array\([^()]*\)$/.test(textOf(left)) &&
      js`[...${left}].${operator}(${right})`,
  ],
  [
    INDEX_AS_ARGUMENT,
    ({ operator, left, right }) =>
      operator === "map" && right && isName(right) && js`${left}.map((item$) => ${right}(item$))`,
  ],
  [
    "Comparisons don't chain in JavaScript: the first gives true or false, and that is what the second compares.",
    ({ node, left, operator, right }) =>
      isComparison(node) && isComparison(left) && js`${left} && ${left.right} ${operator} ${right}`,
  ],
  [
    "JavaScript compares arrays by whether they are the same one, not by what they hold.",
    ({ operator, left, right, is }) => {
      if (!is(right, "array")) return false;
      if (/^[=!]==?$/.test(operator)) return js`JSON.stringify(${left}) ${operator} JSON.stringify(${right})`;
      return (
        /^(includes|has)$/.test(operator) &&
        js`[...${left}.${operator === "has" ? "keys" : "values"}()].map(String).includes(String(${right}))`
      );
    },
  ],
  [
    "`+` doesn't join arrays in JavaScript: it turns both into text.",
    ({ operator, left, right, is }) =>
      operator === "+" && is(left, "array") && is(right, "array") && js`${left}.concat(${right})`,
  ],
  [
    "JavaScript compares tensors by whether they are the same one, not by their values. A tensor has methods for that.",
    (spot) => isIdentityTest(spot) && withMethod(spot),
  ],
  [
    "Brackets don't index a tensor: they give `undefined`.",
    ({ operator, left, right, is }) =>
      operator === "[]" && is(left, "tensor") && js`${left}.gather(${right})`,
  ],
  [
    "`Math.max` and `Math.min` take numbers one by one. Given an array, they give NaN.",
    ({ operator, left, right, is }) =>
      textOf(left) === "Math" && is(right, "array") && js`Math.${operator}(...${right})`,
  ],
  [
    "A tensor's `data` and `array` give a promise of the numbers, not the numbers.",
    ({ node, operator, left, is }) =>
      /^(data|array)$/.test(operator) &&
      is(node, "Promise") &&
      !ts.isAwaitExpression(node.parent) &&
      js`${left}.${operator}Sync()`,
  ],
  [
    "To a condition, 0 is as false as `null` and `undefined` are.",
    ({ node, is }) => isTested(node) && is(node, "number") && is(node, "nothing") && js`${node} != null`,
  ],
  [
    "One `=` assigns, also in a condition.",
    ({ node, operator, left, right }) =>
      isAssignment(node) && operator === "=" && isTested(node) && js`${left.getText()} === ${right}`,
  ],
  [
    "Nothing is equal to NaN, not even NaN.",
    ({ operator, left, right }) =>
      /^[=!]==?$/.test(operator) && textOf(right) === "NaN" && js`Number.isNaN(${left}) ${operator} true`,
  ],
  [
    "`Number.MIN_VALUE` is the smallest number above zero, not the lowest number.",
    ({ node }) => textOf(node) === "Number.MIN_VALUE" && ["-Infinity"],
  ],
];

/** These may be meant. They are named only if the cure mends the answer. */
const POSSIBLE: Trap[] = [
  [
    "`for … in` goes over an array's indices, not its elements.",
    ({ node }) =>
      ts.isForInStatement(node) && js`for (${node.initializer} of ${node.expression}) ${node.statement}`,
  ],
  [
    "A result is thrown away. That call makes a new value, and leaves the old one as it was.",
    ({ node }) => keepingResult(node),
  ],
  [
    "In JavaScript `//` begins a comment. It doesn't divide.",
    ({ node, is, line }) => {
      const divisor = is(node, "number") && /[\w)\]] *\/\/ *(\w+);?$/.exec(line())?.[1];
      return Boolean(divisor) && js`Math.floor(${node} / ${divisor as string})`;
    },
  ],
  [
    "In JavaScript `/` keeps the fraction, also of two whole numbers.",
    ({ node, operator }) =>
      operator === "/" &&
      !/^(mul|div)$/.test(methodCall(node.parent)?.method ?? "") &&
      js`Math.floor(${node})`,
  ],
  [
    "In JavaScript the remainder of a negative number is negative.",
    ({ node, operator, right }) => operator === "%" && js`(${node} + ${right}) % ${right}`,
  ],
  [
    "Given a string, `replace` changes only the first place where it occurs.",
    ({ operator, left, args }) =>
      operator === "replace" && args.length === 2 && js`${left}.replaceAll(${args[0]}, ${args[1]})`,
  ],
  [
    "JavaScript counts and splits text in UTF-16 units, which cuts an emoji in two.",
    ({ operator, left, right }) =>
      operator === "split" && right && /^(""|'')$/.test(textOf(right)) && js`[...${left}]`,
  ],
  [
    "Unlike Python's, JavaScript's `split` keeps empty pieces, and a space stands for no other white space.",
    ({ operator, left }) => operator === "split" && js`${left}.split(/\\s+/).filter(Boolean)`,
  ],
  [
    "`!`, `&&` and `||` ask only whether there is a tensor, and don't look at its values. A tensor has methods for that.",
    ({ node, operator, left, right, is }) =>
      ts.isPrefixUnaryExpression(node)
        ? is(node.operand, "tensor") && js`${node.operand}?.logicalNot()`
        : /^(&&|\|\|)$/.test(operator) &&
          is(left, "tensor") &&
          js`${left}.logical${operator === "&&" ? "And" : "Or"}(${right})`,
  ],
  [
    "To a condition, an empty array, Map or Set is true.",
    ({ node, is }) => isTested(node) && is(node, "array", "Map", "Set") && js`[...${node} ?? []].length`,
  ],
  [
    "`||` replaces 0 and the empty string too, not only what is missing.",
    ({ operator, left, right }) => operator === "||" && js`${left} ?? ${right}`,
  ],
  [
    "A search that finds nothing gives -1, which is neither missing nor false.",
    ({ node, operator, left, right, is }) =>
      /^(\?\?|\|\|)$/.test(operator)
        ? is(left, "number") && js`${left} === -1 ? ${right} : ${left}`
        : /^(indexOf|findIndex)$/.test(operator) && isTested(node) && js`${node} >= 0`,
  ],
  [
    "A search that finds nothing gives -1, and to `slice` that means the last place.",
    ({ node, operator }) =>
      /^(indexOf|findIndex)$/.test(operator) &&
      methodCall(node.parent)?.method === "slice" &&
      js`${node} >>> 0`,
  ],
  [
    "`substr` takes where to begin and how many, while `slice` takes where to begin and where to end.",
    ({ operator, left, args }) =>
      operator === "substr" && js`${left}.slice(${args.flatMap((it) => [it, ","])})`,
  ],
  [
    "The `map` of a typed array, such as a Float32Array, gives another of that type, which can hold only such numbers.",
    ({ operator, left, right, is }) =>
      operator === "map" && is(left, "array") && right && js`[...${left}].map(${right})`,
  ],
  [
    "That call works on the array itself. It makes no copy.",
    ({ operator, left, args }) =>
      /^(sort|reverse|splice|subarray)$/.test(operator) &&
      js`${left}.slice().${operator}(${args.flatMap((it) => [it, ","])})`,
  ],
  [
    "`push` adds an array as one element, as Python's `append` does.",
    ({ operator, left, right, is }) =>
      operator === "push" && is(right, "array") && js`${left}.push(...${right})`,
  ],
];

export function trapsIn(code: Code, { kindsOf }: Materials): Record<"certain" | "sure" | "possible", Edit[]> {
  // A variable is not watched where it is assigned to, so there it is taken to hold what it began with.
  const valueOf = (node: ts.Node): ts.Node =>
    (isWrittenTo(node) &&
      code.nodes
        .filter(ts.isVariableDeclaration)
        .findLast(
          (it) =>
            it.getSourceFile() === node.getSourceFile() &&
            it.end < node.pos &&
            it.name.getText() === node.getText(),
        )?.initializer) ||
    node;
  const is: Spot["is"] = (node, ...kinds) =>
    node !== undefined && kindsOf(valueOf(node)).some((kind) => kinds.includes(kind));
  const spots = code.nodes.map((node): Spot => {
    const [call, spot] = [
      methodCall(node),
      { node, is, args: [], line: () => code.lineOf(node).text.trimEnd() },
    ];
    if (call)
      return { ...spot, left: call.receiver, operator: call.method, right: call.args[0], args: call.args };
    if (ts.isBinaryExpression(node))
      return { ...spot, left: node.left, operator: node.operatorToken.getText(), right: node.right };
    if (ts.isElementAccessExpression(node))
      return { ...spot, left: node.expression, operator: "[]", right: node.argumentExpression };
    return { ...spot, left: node, operator: "", right: node };
  });
  const editsOf = (traps: Trap[]): Edit[] =>
    spots.flatMap((spot) =>
      traps.flatMap(([slip, cure]): Edit[] => {
        const parts = cure(spot);
        return parts ? [{ slip, cost: 0.5, at: [spot.node], changes: [[spot.node, parts]] }] : [];
      }),
    );
  return { certain: editsOf(CERTAIN), sure: editsOf(SURE), possible: editsOf(POSSIBLE) };
}
