// Are the questions many, true, unguessable and quick? They are made for every reference answer, and for the unusual
// right answers of bench/answers/.   npm run bench -- questions [PATTERN of lessons or exercises] [FILE to write them to]
import "../lab/shared/node/install-host";
import fs from "node:fs";
import { mean } from "d3-array";
import { findAnswers } from "../lab/classroom/answers/find";
import { notebookFiles, readShelf } from "../lab/classroom/answers/folder";
import type { ExerciseEntry } from "../lab/classroom/course/catalog";
import { askAbout } from "../lab/classroom/questions/ask";
import type { Question } from "../lab/classroom/questions/question";
import { createRunner } from "../lab/classroom/sandbox/runner";
import { sandboxWork } from "../lab/classroom/sandbox/work";
import { packagePath } from "../lab/shared/node/paths";
import { useBackend } from "../lab/tensor";
import { KIT } from "../tests/support/catalog";
import { answersWith, confirm } from "../tests/support/confirm-question";
import { median } from "./support/peer";
import { report, saveRun } from "./support/results";

/** `rebuild` needs no run and is always there, so it is not counted. */
const KINDS = ["bug", "predict", "expose", "symptom"] as const;
const SEEDS = 4;

interface Studied {
  entry: ExerciseEntry;
  isReference: boolean;
  /** One for each seed and kind that gave one, repeats included. */
  questions: Question[];
}

function unusualAnswers(): [id: string, source: string][] {
  const texts = ["development", "held-out"].map((half) =>
    fs.readFileSync(packagePath("bench", "answers", `${half}.txt`), "utf8"),
  );
  const answers = texts.flatMap((text) => text.split(/^=== /m).filter((it) => it.startsWith("right ")));
  return answers.map((text) => [text.split(" ")[1], text.slice(text.indexOf("\n") + 1)]);
}

/** What a guesser sees of each option. For `bug` that is the line which it names. */
function textsOf({ kind, options, code }: Question): string[] {
  return options.map((it) => (kind === "bug" ? code.split("\n")[parseInt(it.slice(5)) - 1].trim() : it));
}

function unlikeness(text: string, all: string[]): number {
  const wordsOf = (it: string): Set<string> => new Set(it.match(/\w+|\S/g));
  const own = wordsOf(text);
  const shared = (other: Set<string>): number =>
    [...other].filter((word) => own.has(word)).length / new Set([...own, ...other]).size;
  return -all.reduce((sum, other) => sum + shared(wordsOf(other)), 0);
}

/** Each picks the option that scores highest, and any of those that tie. */
const STRATEGIES: Record<string, (text: string, place: number, all: string[]) => number> = {
  first: (_, place) => -place,
  last: (_, place) => place,
  longest: (text) => text.length,
  shortest: (text) => -text.length,
  "odd one out": (text, _, all) => unlikeness(text, all),
};

function reportGuessing(questions: Question[]): void {
  const chance = mean(questions, ({ options }) => 100 / options.length) as number;
  for (const [name, scoreOf] of Object.entries(STRATEGIES)) {
    const earned = mean(questions, (question) => {
      const scores = textsOf(question).map(scoreOf);
      const picked = question.options.filter((_, i) => scores[i] === Math.max(...scores));
      return picked.includes(question.key) ? 100 / picked.length : 0;
    }) as number;
    const detail = `${earned.toFixed(1)}% against ${chance.toFixed(1)}%, on ${questions.length} questions`;
    report(`Guessing the ${name}: points from chance`, detail, Math.abs(earned - chance), "≤", 5);
  }
}

function reportShare(
  name: string,
  among: Studied[],
  holds: (questions: Question[]) => boolean,
  target?: number,
): void {
  const missed = among.filter(({ questions }) => !holds(questions)).map(({ entry }) => entry.id);
  const detail = `${among.length - missed.length} of ${among.length}${missed.length > 0 ? `; not ${missed.join(", ")}` : ""}`;
  report(`${name}, %`, detail, 100 - (100 * missed.length) / among.length, target ? "≥" : undefined, target);
}

async function main([pattern = "", out]: string[]): Promise<void> {
  await useBackend("wasm");
  const runner = createRunner();
  const reference = findAnswers(readShelf(notebookFiles(packagePath("solutions"))).notebooks, KIT).answers;
  const studied: Studied[] = [];
  const seconds: number[] = [];
  let unconfirmed = 0;
  for (const [id, source] of [...[...reference.keys()].map((id) => [id]), ...unusualAnswers()]) {
    const entry = KIT.exercise(id);
    if (!new RegExp(pattern).test(`${entry.lesson} ${id}`)) continue;
    const answers = new Map([...reference, ...answersWith(entry, source)]);
    const work = await sandboxWork(runner, answers);
    const questions: Question[] = [];
    for (let seed = 0; seed < SEEDS; seed++) {
      for (const kind of KINDS) {
        const start = performance.now();
        const question = await askAbout(entry, work, `bench ${seed}${source ?? ""}`)(kind);
        if (!question) continue;
        seconds.push((performance.now() - start) / 1000);
        if ((seconds.at(-1) as number) > 2)
          console.log(`Slow: ${kind} of ${id}, ${seconds.at(-1)?.toFixed(1)} s`);
        questions.push(question);
        if (await confirm(entry, answers, question)) continue;
        unconfirmed++;
        console.log("NOT CONFIRMED", question);
      }
    }
    studied.push({ entry, isReference: !source, questions });
  }
  await runner.stop();

  const all = studied.flatMap(({ questions }) => questions);
  if (out) fs.writeFileSync(out, JSON.stringify(all, null, 1));
  const hasFive = (questions: Question[]): boolean =>
    new Set(questions.map(({ prompt, code }) => prompt + code)).size >= 5;
  const hasThreeKinds = (questions: Question[]): boolean =>
    new Set(questions.map(({ kind }) => kind)).size >= 3;
  for (const [name, isReference] of [
    ["Reference answers", true],
    ["Unusual answers", false],
  ] as const) {
    const own = studied.filter((it) => it.isReference === isReference);
    reportShare(`${name} with five different questions`, own, hasFive, 90);
    reportShare(
      `${name} of lessons 4 to 8 with three kinds`,
      own.filter(({ entry }) => /^0[4-8]/.test(entry.lesson)),
      hasThreeKinds,
      100,
    );
  }
  const counts = KINDS.map((kind) => `${all.filter((it) => it.kind === kind).length} ${kind}`).join(", ");
  report("Keys that a second run did not confirm", `of ${counts}`, unconfirmed, "≤", 0);
  reportGuessing(all.filter(({ options }) => options.length > 0));
  const slow = seconds.filter((it) => it > 2).length;
  report(
    "Seconds for a question, at most",
    `the median is ${median(seconds).toFixed(2)}, and ${slow} took over 2`,
    Math.max(...seconds),
    "≤",
    2,
  );
  saveRun("questions", pattern === "");
}

void main(process.argv.slice(2));
