// Judges what a student types in practice, by running it: a repair, a function written again, or a call.
import ts from "@tslab/typescript-for-tslab";
import { messageOf } from "../../shared/errors";
import type { FoundAnswer } from "../answers/link";
import { convertCell } from "../cells/convert";
import { parseCell } from "../cells/statements";
import { parseModule } from "../cells/syntax";
import type { ExerciseEntry } from "../course/catalog";
import { difference, toleranceOf } from "../diagnosis/compare";
import { diagnose } from "../diagnosis/diagnose";
import type { Observation, Subject } from "../diagnosis/observe";
import { show } from "../diagnosis/show";
import { lineAt, quoted } from "../questions/listing";
import type { Question } from "../questions/question";
import { withCode } from "../questions/with-code";

/** A passing answer, and a place where other versions of it run under a time limit. */
export interface Passing {
  entry: ExerciseEntry;
  answer: FoundAnswer;
  /** It and its subject throw a `SandboxFault` for code that gives no result. */
  subjectFor(version: FoundAnswer): Promise<Subject>;
}

export interface Judgement {
  /** `unusable`: it doesn't count as a try, like a syntax error. */
  status: "right" | "wrong" | "unusable";
  /** Markdown. */
  said: string;
}

const CALL = "yourCall";
/** A probe that makes the student's call. */
const CALLING = {
  source: {
    name: "call",
    modules: { call: `exports.exercise = { probes: [{ run: (it) => it.${CALL}() }] };` },
  },
  probe: 0,
  input: undefined,
  resultOnly: true,
};

const isFault = (error: unknown): boolean => (error as Error | null)?.name === "SandboxFault";

function syntaxError(code: string): Judgement | undefined {
  const { problem } = parseCell(code);
  return problem ? { status: "unusable", said: `Your code ${problem}.` } : undefined;
}

/** Typed code has no cell of imports above it, so it gets whatever it names of mtlab and of earlier exercises. */
function withNames(answer: FoundAnswer, entry: ExerciseEntry): FoundAnswer {
  const { exercises } = entry.catalog;
  const earlier = exercises.slice(0, exercises.indexOf(entry)).flatMap(({ functions }) => functions);
  const named = [...new Set(answer.cells.flatMap(({ uses }) => uses))];
  const uses = [...new Set([...answer.uses, ...named.filter((name) => earlier.includes(name))])];
  const others = named.filter((name) => ![...uses, ...entry.functions].includes(name));
  return { ...answer, uses, cells: [convertCell(`import { ${others} } from "mtlab";`), ...answer.cells] };
}

async function check({ entry, subjectFor }: Passing, version: FoundAnswer): Promise<Judgement> {
  try {
    const { status, message, details } = await diagnose(entry, await subjectFor(withNames(version, entry)));
    if (status === "passed") return { status: "right", said: `The check passes. ${message}` };
    return {
      status: status === "not-written" ? "unusable" : "wrong",
      said: `${message}\n\n${details.join(" ")}`,
    };
  } catch (error) {
    if (!isFault(error)) throw error;
    return { status: "wrong", said: messageOf(error) };
  }
}

/** `code` is the whole cell of a `bug`, as the student has edited it. */
export async function judgeRepair(passing: Passing, code: string): Promise<Judgement> {
  return syntaxError(code) ?? check(passing, withCode(passing.answer, code));
}

/** The constants and helpers of the saved answer stay, since the lesson may have given them. Its functions go. */
export async function judgeRebuild(passing: Passing, code: string): Promise<Judgement> {
  const { answer, entry } = passing;
  const kept = answer.cells.filter(({ defines }) => !defines.some((name) => entry.functions.includes(name)));
  return syntaxError(code) ?? check(passing, { ...answer, cells: [...kept, convertCell(code)] });
}

/** Whether `call` gives a result with the student's answer, and another or none with the `changed` code. */
export async function judgeCall(passing: Passing, changed: string, call: string): Promise<Judgement> {
  const unusable = (said: string): Judgement => ({ status: "unusable", said });
  const last = parseModule(call).statements.at(-1);
  const broken = syntaxError(call);
  if (broken) return broken;
  if (!last || !ts.isExpressionStatement(last)) return unusable("End with a call, whose result is compared.");
  const [before, from] = [call.slice(0, last.getStart()), call.slice(last.getStart())];
  const calling = convertCell(`async function ${CALL}() { ${before}; return ${from}\n}`);

  async function run({ cells, functions, ...rest }: FoundAnswer): Promise<Observation> {
    const version = { ...rest, cells: [...cells, calling], functions: [...functions, CALL] };
    try {
      return await (
        await passing.subjectFor(withNames(version, passing.entry))
      )(CALLING);
    } catch (error) {
      if (!isFault(error)) throw error;
      return { kind: "error", message: messageOf(error) };
    }
  }
  const failure = (seen: Observation): string =>
    quoted(seen.kind === "error" ? seen.message : "It is not written.");
  const own = await run(passing.answer);
  if (own.kind !== "result")
    return unusable(
      `That call fails with the unchanged code too: ${failure(own)}\n\nWrite one that works there.`,
    );
  const differs = (seen: Observation): boolean =>
    seen.kind !== "result" || Boolean(difference(seen.result, own.result, toleranceOf({})));
  if (differs(await run(passing.answer)))
    return unusable("That call gives another result each time that it runs.");

  const seen = await run(withCode(passing.answer, changed));
  const block = (value: unknown): string => `\n\n${show(value, 600).replace(/^/gm, "    ")}\n\n`;
  if (!differs(seen)) return { status: "wrong", said: `Both versions give${block(own.result)}` };
  const instead = seen.kind === "result" ? `gives${block(seen.result)}` : `fails: ${failure(seen)}`;
  return { status: "right", said: `Your code gives${block(own.result)}The changed version ${instead}` };
}

/** Types whose values can be typed in a line or two, unlike a model's weights or a decoder. */
const TYPEABLE = /^(tf\.)?(Tensor(\dD)?|Scalar|(Readonly)?(Array|Map|Set)?|Record|Partial|\w+\d\dArray)$/;

/** The outline of a call that reaches the changed line of an `expose`, unless its input can't be typed. */
export function callOutline(
  { catalog, lesson, functions }: ExerciseEntry,
  { code, line = 0 }: Question,
): string | undefined {
  const stubs = catalog.lesson(lesson)?.exercises.map(({ stub }) => stub ?? "") ?? [];
  const given = parseModule(stubs.join("\n")).statements;
  const types = given.filter((it) => ts.isInterfaceDeclaration(it) || ts.isTypeAliasDeclaration(it));
  function isTypeable(node: ts.Node, seen: ts.Node[] = []): boolean {
    const name = ts.isTypeReferenceNode(node)
      ? node.typeName.getText()
      : ts.isExpressionWithTypeArguments(node)
        ? node.expression.getText()
        : "";
    const type = types.find((it) => it.name.text === name);
    if (!TYPEABLE.test(name) && (!type || seen.includes(type) || !isTypeable(type, [...seen, type])))
      return false;
    return !ts.forEachChild(node, (child) => !isTypeable(child, seen));
  }
  const changed = parseModule(code).statements.find((it) => lineAt(code, it.end) >= line);
  const owner = changed && ts.isFunctionDeclaration(changed) ? changed.name?.text : undefined;
  const name = functions.find((it) => it === owner) ?? functions.at(-1);
  const parameters = given.filter(ts.isFunctionDeclaration).find((it) => it.name?.text === name)?.parameters;
  if (!parameters?.length || !parameters.every((it) => isTypeable(it))) return undefined;
  return `${name}(${parameters.map((it) => it.name.getText()).join(", ")})`;
}
