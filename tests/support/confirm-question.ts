// Confirms a question's key from nothing but what the student sees. The code that is shown goes through a notebook and
// the ordinary check, on the ordinary backend, and the inputs are read back from the prompt.
import path from "node:path";
import { findAnswers } from "../../lab/classroom/answers/find";
import { linkAnswer, type FoundAnswer } from "../../lab/classroom/answers/link";
import type { ExerciseEntry } from "../../lab/classroom/course/catalog";
import { diagnose } from "../../lab/classroom/diagnosis/diagnose";
import { examine } from "../../lab/classroom/diagnosis/examine";
import { localSubject } from "../../lab/classroom/diagnosis/observe";
import { publicTests, storedProbes } from "../../lab/classroom/diagnosis/stored";
import { toPlain } from "../../lab/classroom/diagnosis/values";
import { readNotebook } from "../../lab/classroom/notebook/read";
import type { Functions } from "../../lab/classroom/probe/exercise";
import { difference } from "../../lab/classroom/diagnosis/compare";
import type { Question } from "../../lab/classroom/questions/question";
import { withCode } from "../../lab/classroom/questions/with-code";
import { tf, type Tensor } from "../../lab/tensor";

const MAX_TURNS = 3_000_000;

/** The answers of an exercise's reference notebook, with `source` in its cell. */
export function answersWith(
  { catalog, lesson, id }: ExerciseEntry,
  source?: string,
): Map<string, FoundAnswer> {
  const notebook = readNotebook(path.join(catalog.folder, "solutions", `${lesson}.ipynb`));
  for (const cell of notebook.cells) if (cell.id === id) cell.source = source ?? cell.source;
  return findAnswers([{ name: lesson, notebook }], catalog).answers;
}

async function linked(
  entry: ExerciseEntry,
  answers: Map<string, FoundAnswer>,
  code: string,
): Promise<Functions> {
  const functions: Functions = {};
  let turns = 0;
  const onTurn = (): void => {
    if (++turns > MAX_TURNS) throw new Error("It does not end.");
  };
  for (const answer of new Map(answers)
    .set(entry.id, answersWith(entry, code).get(entry.id) as FoundAnswer)
    .values())
    Object.assign(functions, await linkAnswer(answer, functions, { onTurn }));
  return functions;
}

const spans = (text: string): string[] => [...text.matchAll(/(`+) ?(.*?[^`]) ?\1(?!`)/g)].map((it) => it[2]);

function withLine(code: string, line: number, text: string): string {
  return code
    .split("\n")
    .with(line - 1, text)
    .join("\n");
}

export async function confirm(
  entry: ExerciseEntry,
  answers: Map<string, FoundAnswer>,
  question: Question,
): Promise<boolean> {
  const { kind, code, prompt, options, key, reason } = question;
  const subjectOf = async (text: string) => localSubject(await linked(entry, answers, text));
  const passes = async (text: string): Promise<boolean> =>
    (await diagnose(entry, await subjectOf(text))).status === "passed";
  if (options.length > 0 && options.filter((it) => it === key).length !== 1) return false;

  if (kind === "bug") {
    const line = Number(/\d+/.exec(options.length > 0 ? key : reason)?.[0]);
    const mended = options.length > 0 ? spans(reason.split("should read")[1])[0] : key;
    return !(await passes(code)) && (await passes(withLine(code, line, mended)));
  }

  if (kind === "expose") {
    const abouts = [...prompt.matchAll(/^\d\. For (.*?): `/gm)].map(([, about]) => about);
    const name = spans(prompt.split("tests does")[1])[0];
    const test = (await publicTests(entry)).find(
      ({ probe, cases }) =>
        probe.name === name && abouts.every((it) => cases.some(({ about }) => about === it)),
    );
    if (!test) return false;
    const failure = await examine(
      { ...test, probe: { ...test.probe, properties: [] } },
      storedProbes(entry)[test.index].expected,
      await subjectOf(code),
    );
    const wrong = abouts.flatMap((it, i) =>
      failure?.right[test.cases.findIndex(({ about }) => about === it)] === false ? i + 1 : [],
    );
    return wrong.join("") === key.replace("all three", "123").replace(/\D/g, "");
  }

  if (kind === "symptom") {
    const rows = prompt.split("\n").filter((row) => row.startsWith("- "));
    const targets = entry.catalog.exercises.filter(
      ({ kind, needs }) => kind === "target" && needs.includes(entry.id),
    );
    const test = (await Promise.all(targets.map(publicTests))).flat().find(({ probe }) => probe.translations);
    const input = (await test?.probe.caseFor?.(rows.map((row) => ({ source: spans(row)[0], target: "" }))))
      ?.input;
    const fitting: string[] = [];
    for (const option of test ? options : []) {
      const subject = await subjectOf(withLine(code, Number(/\d+/.exec(option)?.[0]), spans(option)[0]));
      const seen = await subject({ source: test!.source, probe: test!.index, input });
      const texts = seen.kind === "result" ? await test?.probe.translations?.(seen.result) : undefined;
      const isShown = (row: string, text?: string): boolean => {
        const shown = row.endsWith(" nothing") ? "" : (spans(row).at(-1) as string);
        return shown.endsWith("…")
          ? text?.trim().startsWith(shown.slice(0, -1)) === true
          : shown === text?.trim();
      };
      if (rows.every((row, i) => isShown(row, texts?.[i]))) fitting.push(option);
    }
    return fitting.join() === key;
  }

  // The expression is worked out from the values in the prompt, in a function that is added to the cell.
  const facts = prompt.split("\n").flatMap((row) => (row.startsWith("- ") ? [spans(row)] : []));
  const roots = [...new Set(facts.map(([name]) => name.split(/\??\./)[0]))];
  const assignments = facts.map(([name, value]) => {
    const parts = name.split(/\??\./);
    const holders = parts.slice(1).map((_, i) => `${parts.slice(0, i + 1).join(".")} ??= {};`);
    return `${holders.join("")} ${parts.join(".")} = ${value.replace(/tensor\((shape )?/g, (_, isShape) => (isShape ? "$ones(" : "$tensor(")).replace(/\b(Map|Set)\(/g, "new $1(")};`;
  });
  const [, asked, rest] = /What is the (shape|value) of (.*)/.exec(prompt) ?? [];
  const added = `function worked($tensor, $ones) { let ${roots}; ${assignments.join(" ")} return ${spans(rest)[0]}; }`;
  const answer = withCode(answersWith(entry, code).get(entry.id) as FoundAnswer, `${code}\n${added}`);
  const { worked } = await linkAnswer(
    { ...answer, functions: ["worked"] },
    await linked(entry, answers, code),
  );
  // The prompt doesn't say which whole numbers are ids, so both are tried.
  return (["int32", "float32"] as const).some((dtype) => {
    const tensor = (values: number[]): Tensor =>
      tf.tensor(
        values,
        undefined,
        /true|false/.test(`${values}`) ? "bool" : /\./.test(`${values}`) ? "float32" : dtype,
      );
    try {
      const value = (worked as (...args: unknown[]) => unknown)(tensor, tf.ones);
      const got = !(value instanceof tf.Tensor)
        ? toPlain(value)
        : asked === "shape"
          ? value.shape
          : value.arraySync();
      const wanted = new Function(
        `return ${value instanceof tf.Tensor ? key.replace(/true/g, "1").replace(/false/g, "0") : key}`,
      )();
      return !difference(got, wanted, { absolute: 1e-4, relative: 1e-3 });
    } catch {
      return false;
    }
  });
}
