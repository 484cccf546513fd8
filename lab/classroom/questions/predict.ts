// "Given these values, what is the shape, or the value, of this expression?" There are no options to guess among.
import ts from "@tslab/typescript-for-tslab";
import type { Random } from "../../shared/random";
import { showShape } from "../diagnosis/show";
import { isTensorData } from "../diagnosis/values";
import { methodCall } from "../locate/code";
import { lineAt, nodesIn, quoted } from "./listing";
import { isStep, momentsOf, type Moment } from "./moments";
import { dealt } from "./planted";
import type { Question } from "./question";
import type { Specimen } from "./specimen";
import { written } from "./written";

const MAX_CHARACTERS = { given: { shape: 320, value: 190 }, key: 40 };

type Asked = "shape" | "value";

const numbersIn = (text: string): number[] => (text.match(/-?\d[\d.]*(e[-+]\d+)?/g) ?? []).map(Number);
const tokensOf = (text: string): string => ` ${text.match(/"[^"]*"|[\w.]+|\S/g)?.join(" ")} `;
const textOf = (node: ts.Node, field = ""): string =>
  quoted(node.getText().replace(/\s*\n\s*(?=[.)\]])|(?<=[([])\s*\n\s*/g, "") + field);

/** A tensor's values are written as nested lists. */
function answerFor(asked: Asked, value: unknown): string | undefined {
  if (asked === "shape")
    return isTensorData(value) && value.shape.length > 0 ? showShape(value.shape) : undefined;
  return written(value, "values", MAX_CHARACTERS.key)?.replace(/^tensor\((.*)\)$/, "$1");
}

/** How much the key tells of understanding. 0 if it can be copied or guessed, or can't be worked out by hand. */
function meritOf(asked: Asked, key: string, facts: string[], { node, given, value }: Moment): number {
  const isCopied = Object.values(given).some((it) => answerFor(asked, it) === key);
  if (isCopied || [node.getText(), ...facts].some((text) => tokensOf(text).includes(tokensOf(key)))) return 0;
  // Sizes that are equal, or 1, would let a wrong order of axes pass.
  if (asked === "shape")
    return key.includes(",") ? new Set(numbersIn(key).filter((size) => size > 1)).size : 0;
  const isGuessed = /^(true|false|undefined|null|-?[01]|""|[[\], 0]*)$|^[^"]*[{(]/.test(key);
  const isRound = numbersIn(key).every((it) => Number.isInteger(it) || Number(it.toPrecision(3)) === it);
  const steps = nodesIn(node).filter(isStep).length;
  const isPlain =
    steps === 1 &&
    typeof value !== "object" &&
    !(ts.isCallExpression(node) && /\[.*,.*,|"/.test(facts.join()));
  // One call of a method of lists or texts, such as `flat`, asks about the language and not about the answer.
  const isBuiltIn = steps === 1 && methodCall(node) !== undefined && !isTensorData(value);
  const isRepeated = numbersIn(key).length > 1 && new Set(numbersIn(key)).size === 1;
  if (isGuessed || isRepeated || !isRound || isPlain || isBuiltIn) return 0;
  return (
    new Set(key.match(/[\p{L}\d.]+/gu)).size +
    Math.min(3, new Set(facts.join().match(/[\p{L}\d.]+/gu)).size / 3)
  );
}

function questionAt(
  { entry, code }: Specimen,
  moment: Moment,
  asked: Asked,
): (Question & { merit: number })[] {
  const { node, given, value, field, parts } = moment;
  const key = answerFor(asked, value);
  const facts = Object.values(given).map(
    (it) => written(it, asked === "shape" ? "shapes" : "values", MAX_CHARACTERS.given[asked]) ?? "",
  );
  if (!key || facts.length === 0 || facts.includes("") || facts.join().length > MAX_CHARACTERS.given[asked])
    return [];
  const merit = meritOf(asked, key, facts, moment);
  if (merit === 0) return [];
  const line = lineAt(code, (methodCall(node)?.name ?? node).getStart());
  const list = Object.keys(given).map((name, i) => `- ${quoted(name)} is ${quoted(facts[i])}`);
  const steps = [...parts, [node, value] as const].flatMap(([part, its]) => {
    const answer = answerFor(asked, its);
    return answer ? `The ${asked} of ${textOf(part, part === node ? field : "")} is ${quoted(answer)}.` : [];
  });
  const form =
    asked === "value" && isTensorData(value)
      ? " Write the tensor as nested lists, or as one number if it has no axes."
      : "";
  const prompt = `When line ${line} is reached:\n\n${list.join("\n")}\n\nWhat is the ${asked} of ${textOf(node, field)}?${form}`;
  return [
    {
      kind: "predict",
      exercise: entry.id,
      prompt,
      code,
      line,
      options: [],
      key,
      reason: steps.slice(-3).join(" "),
      merit,
    },
  ];
}

export async function predict(specimen: Specimen, random: Random): Promise<Question | undefined> {
  const found = (await momentsOf(specimen, random)).flatMap((moment) =>
    (["shape", "value"] as const).flatMap((asked) =>
      questionAt(specimen, moment, asked).map((question) => ({ question, node: moment.node, asked })),
    ),
  );
  // A part of an expression asks less than the whole.
  const whole = found.filter(
    ({ node, asked }) =>
      !found.some(
        (it) => it.asked === asked && it.node !== node && it.node.pos <= node.pos && node.end <= it.node.end,
      ),
  );
  const [moments] = dealt(whole, ({ node }) => node, random);
  if (!moments) return undefined;
  const most = Math.max(...moments.map(({ question }) => question.merit));
  const { merit, ...question } = moments.filter(({ question }) => question.merit >= 0.75 * most)[0].question;
  return question;
}
