// What the arguments of tensor operations mean. People bring other meanings from arrays, NumPy and PyTorch.
import ts from "@tslab/typescript-for-tslab";
import { group } from "d3-array";
import { js, methodCall, textOf, type Code, type Edit, type Parts } from "./code";
import type { Materials } from "./materials";

const MEANINGS: [names: string, meaning: string][] = [
  [
    "slice",
    "takes where to begin and then how many to take, not where to end. Each has one number for an axis, from the first on, and a size of -1 takes the rest",
  ],
  [
    "split",
    "takes how many equal parts to make, or a list of the parts' sizes, and then the axis. One number is not a part's size",
  ],
  [
    "transpose",
    "takes one list with every axis in its new order, not two axes to swap. Without a list it reverses them all",
  ],
  [
    "reshape",
    "takes one list with the new size of every axis, of which one may be -1. It never reorders the numbers",
  ],
  ["expandDims", "takes the place that the new axis of size 1 will have. Without one, that is the front"],
  ["squeeze", "takes a list of the axes to remove, each of size 1. Without one it removes all such axes"],
  [
    "concat",
    "takes one list of tensors, and then the axis along which to join them. Without one, that is the first",
  ],
  [
    "stack unstack",
    "works along the axis that it is given, which the separate tensors lack. Without one, that is the first",
  ],
  [
    "tile",
    "takes how many times to repeat the whole of each axis, not the sizes that the result should have",
  ],
  [
    "gather",
    "takes the indices, and then the axis along which they count. It takes every index for every row, not one for each",
  ],
  [
    "sum mean max min prod any all logSumExp moments",
    "takes the axis that disappears, and then whether to keep it with size 1. Without an axis it reduces all of them",
  ],
  ["argMax argMin cumsum", "takes the axis to go along. Without one, that is the first and not the last"],
  [
    "softmax logSoftmax",
    "takes the axis along which the probabilities add up to 1. Without one, that is the last",
  ],
  [
    "matMul",
    "multiplies over the last two axes. Its two flags say whether to transpose those of the left side and of the right side",
  ],
  ["range", "takes the start, the end that is left out, and the step. It needs both of the first two"],
  ["linspace", "takes the first value, the last value and how many there are, not a step"],
  [
    "oneHot",
    "takes the indices, then how many classes there are, then the value at the index and the value elsewhere",
  ],
  ["pad", "takes a pair for each axis, from the first on: how many to add before, and how many after"],
  [
    "where",
    "takes the condition, the values where it is true, and those where it is false. In `a.where(condition, b)`, `a` is the first of these values",
  ],
  ["zeros ones randomNormal randomUniform", "takes the shape as one list, before anything else"],
  ["fill", "takes the shape as one list, and then the value"],
  [
    "topk",
    "takes how many of the largest to keep, always along the last axis. It gives their `values` and `indices`",
  ],
  ["clipByValue", "takes the lowest and the highest value that any one number may have"],
  ["norm", "takes the kind of norm first, and only then the axis"],
  [
    "bandPart",
    "takes how many diagonals to keep below the main one, and how many above. A negative number keeps all",
  ],
];

/** A call of one of these operations. `args` leaves out the tensor that it works on. */
interface Operation {
  name: string;
  meaning: string;
  /** That tensor, or `tf` for an operation that takes none by itself. */
  subject: ts.Node;
  args: ts.Node[];
}

export function operationAt(node: ts.Node, { kindsOf }: Materials): Operation | undefined {
  const call = methodCall(node);
  const meaning = call && MEANINGS.find(([names]) => names.split(" ").includes(call.method))?.[1];
  if (!call || !meaning) return undefined;
  const { receiver, method: name, args } = call;
  const said = { name, meaning: `\`${name}\` ${meaning}.` };
  if (kindsOf(receiver).includes("tensor")) return { ...said, subject: receiver, args };
  if (!/^tf(\.\w+)?$/.test(textOf(receiver))) return undefined;
  return args.length > 0 && kindsOf(args[0]).includes("tensor")
    ? { ...said, subject: args[0], args: args.slice(1) }
    : { ...said, subject: receiver, args };
}

const listOf = (nodes: ts.Node[]): Parts => js`[${nodes.flatMap((it) => [it, ","])}].flat()`;
const shapeOf = (subject: ts.Node): Parts => js`(${subject}).shape`;

/** The arguments that do what someone meant who took the operation for its namesake elsewhere. */
function meantBy({ name, subject, args }: Operation): Parts[] {
  const [first, second] = args;
  const shape = shapeOf(subject);
  if (!first) return [];
  if (name === "slice" && second)
    return [
      js`${first}, ${listOf([second])}.map((end$, i$) => end$ < 0 ? end$ : end$ - (${listOf([first])}[i$] ?? 0))`,
    ];
  if (name === "split") return [js`${shape}.at(${second ?? "0"}) / (${first}), ${second ?? "0"}`];
  if (name === "tile") return [js`${listOf(args)}.map((size$, i$) => size$ / ${shape}[i$])`, listOf(args)];
  if (name === "concat" || name === "stack") return [js`${first}, ${second ?? "0"}`];
  if (name === "range" && !second) return [js`0, ${first}`];
  if (name === "norm") return [js`"euclidean", ...${listOf(args)}`];
  if (name === "transpose") {
    const pair = js`${listOf(args)}.map((axis$) => axis$ < 0 ? axis$ + ${shape}.length : axis$)`;
    return [js`${shape}.map((_, i$) => ${pair}.toReversed()[${pair}.indexOf(i$)] ?? i$)`, listOf(args)];
  }
  return second && /^(reshape|zeros|ones|random\w+)$/.test(name) ? [listOf(args)] : [];
}

const SLIP = "an argument there may not mean what you think";

/** One edit for each such reading, and one for all calls of an operation, since who misreads one misreads all. */
export function misreadingsIn({ nodes }: Code, materials: Materials): Edit[] {
  const calls = nodes.flatMap((node) => {
    const operation = operationAt(node, materials);
    return operation ? meantBy(operation).map((args) => ({ node, operation, args })) : [];
  });
  const editOf = (some: typeof calls): Edit => ({
    ...{ slip: SLIP, cost: 0.75, at: some.map(({ node }) => node) },
    changes: some.map(({ node, operation, args }) => [
      node,
      js`(${operation.subject}).${operation.name}(${args})`,
    ]),
  });
  const firsts = calls.filter(({ node }, i) => calls.findIndex((it) => it.node === node) === i);
  const together = [...group(firsts, ({ operation }) => operation.name).values()].filter(
    ({ length }) => length > 1,
  );
  return [...calls.map((call) => [call]), ...together].map(editOf);
}

/** What the arguments mean, if the edit changes nothing but an operation's sizes, axes or flags, or their order. */
export function meaningFor({ slip, at, changes }: Edit, materials: Materials): string | undefined {
  const [node] = at;
  const isOfCall =
    slip === SLIP ||
    (/^an argument|wrong one$/.test(slip) && ts.isCallExpression(node) && node === changes[0][0]);
  const call = isOfCall
    ? node
    : ts.findAncestor(node.parent, (it) => (ts.isFunctionLike(it) ? "quit" : ts.isCallExpression(it)));
  const operation = call && operationAt(call, materials);
  if (!operation || isOfCall) return operation?.meaning;
  const argument = operation.args.find((it) => it.pos <= node.pos && node.end <= it.end);
  const isValue = (it?: ts.Node): boolean => it !== undefined && materials.kindsOf(it).includes("tensor");
  const isSwap = at.length === 2 && at.every(({ parent }) => parent === call);
  return isSwap || (argument && !isValue(argument) && !isValue(node)) ? operation.meaning : undefined;
}
