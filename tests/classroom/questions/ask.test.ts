import fc from "fast-check";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { findAnswers } from "../../../lab/classroom/answers/find";
import { notebookFiles, readShelf } from "../../../lab/classroom/answers/folder";
import { linkAnswer } from "../../../lab/classroom/answers/link";
import { confined, runTrials } from "../../../lab/classroom/locate/trial";
import { askAbout } from "../../../lab/classroom/questions/ask";
import { withoutComments } from "../../../lab/classroom/questions/listing";
import { isKey } from "../../../lab/classroom/questions/question";
import { createRunner } from "../../../lab/classroom/sandbox/runner";
import { sandboxWork } from "../../../lab/classroom/sandbox/work";
import { host } from "../../../lab/shared/host";
import { packagePath } from "../../../lab/shared/node/paths";
import { tf, useBackend } from "../../../lab/tensor";
import { KIT } from "../../support/catalog";
import { answersWith, confirm } from "../../support/confirm-question";

const reference = findAnswers(readShelf(notebookFiles(packagePath("solutions"))).notebooks, KIT).answers;
const runner = createRunner();
beforeAll(() => useBackend("wasm"));
afterAll(() => runner.stop());

/** Runs the answers in this process, which is quicker than the sandbox. */
async function localWork(answers) {
  const functions = {};
  const options = confined((name) => host.require(name, packagePath()));
  for (const answer of answers.values())
    Object.assign(functions, await linkAnswer(answer, functions, options));
  return { answers, run: (trials) => runTrials(trials, functions, options) };
}

async function about(id, source?) {
  const entry = KIT.exercise(id);
  const answers = new Map([...reference, ...answersWith(entry, source)]);
  const work = await localWork(answers);
  return {
    answers,
    ask: (kind, seed = "test") => askAbout(entry, work, seed)(kind),
    isTrue: (question) => confirm(entry, answers, question),
  };
}

const changedLines = (code, original) =>
  code.split("\n").filter((line) => !original.split("\n").includes(line));

describe("a key", () => {
  test.each([
    ["heads", ["bug", "predict", "expose"]],
    ["pad-batch", ["bug", "predict", "expose"]],
    ["train-step", ["expose"]],
    ["generate", ["symptom"]],
  ])("of %s is confirmed by an ordinary run, and another answer is not", async (id, kinds) => {
    const { ask, isTrue } = await about(id);
    for (const kind of kinds) {
      const tensors = tf.memory().numTensors;
      const question = await ask(kind);
      expect(question).toMatchObject({ kind, exercise: id });
      expect(tf.memory().numTensors).toBe(tensors);
      expect(await isTrue(question)).toBe(true);
      const key = question.options.find((it) => it !== question.key) ?? "[7, 7, 7]";
      expect(await isTrue({ ...question, key })).toBe(false);
    }
  });

  test("is in every place in turn", async () => {
    const { ask } = await about("positional-encoding");
    const places = new Set();
    for (let seed = 0; seed < 8; seed++) {
      const { options, key } = await ask("bug", `${seed}`);
      places.add(options.indexOf(key));
    }
    expect(places.size).toBeGreaterThanOrEqual(3);
  });

  test("never rests on a value that a closure hides, or on another call of a recursion", async () => {
    const { ask, isTrue } = await about(
      "merge-pair",
      `function mergePair(pieces: string[], [left, right]: [string, string]): string[] {
  const startsWithPair = (rest: string[]) => rest[0] === left && rest[1] === right;
  const joined = (rest: string[]) => [left + right].concat(rest.slice(2));
  if (pieces.length < 2) return [...pieces];
  const next = startsWithPair(pieces) ? joined(pieces) : pieces;
  return next.slice(0, 1).concat(mergePair(next.slice(1), [left, right]));
}`,
    );
    for (let seed = 0; seed < 6; seed++) expect(await isTrue(await ask("predict", `${seed}`))).toBe(true);
  });

  test("never rests on what an object of a class or an iterator holds", async () => {
    const { ask, isTrue } = await about(
      "count-pairs",
      `class Counter extends Map<string, number> {
  add(key: string, by: number) {
    this.set(key, (this.get(key) ?? 0) + by);
  }
}
function* pairsIn(pieces: string[]) {
  for (let i = 1; i < pieces.length; i++) yield pieces.slice(i - 1, i + 1);
}
function countPairs(words: Word[]): Map<string, number> {
  const counts = new Counter();
  for (const { pieces, count } of words) {
    const pairs = pairsIn(pieces);
    for (let i = 1; i < pieces.length; i++) counts.add(pairs.next().value.join(" "), count);
  }
  return new Map(counts);
}`,
    );
    for (let seed = 0; seed < 6; seed++) expect(await isTrue(await ask("predict", `${seed}`))).toBe(true);
  });

  test("may be typed with other spaces, quotes and brackets", () => {
    const accepts = (key, reply) => isKey({ key }, reply);
    expect(accepts("[2, 3, 4]", "(2,3 ,4)")).toBe(true);
    expect(accepts('["a b", "c"]', "['a b','c']")).toBe(true);
    expect(accepts("0.5", ".50")).toBe(true);
    expect(accepts("[2, 3, 4]", "[2, 4, 3]")).toBe(false);
    expect(accepts("[[0, 1]]", "[0, 1]")).toBe(false);
    expect(accepts('"a b"', '"ab"')).toBe(false);
  });
});

describe("the code that is shown", () => {
  const CRAMPED = `// My own notes
function noamRate(step:number,width:number,warmup:number):number{
    const up=step/warmup**1.5   // climbs
    /* falls */
    const down=1/Math.sqrt(step)
    const lower=Math.min(up,down)
    return lower/Math.sqrt(width)
}
console.log(noamRate(1,16,4))`;

  test("is the student's own, in their layout, with no comment or experiment and one line changed", async () => {
    const { ask } = await about("noam-rate", CRAMPED);
    const right = (await ask("predict")).code;
    expect(right).toBe(CRAMPED.replace(/^.*notes\n| +\/\/ climbs| +\/\* falls.*\n|\nconsole.*/g, ""));
    for (const [seed, kind] of ["bug", "bug", "bug", "expose", "expose"].entries()) {
      const changed = changedLines((await ask(kind, `${seed}`)).code, right);
      expect(changed).toEqual([expect.stringMatching(/^ {4}(const|return) \S+$/)]);
    }
  });

  test("is all the code that a symptom quotes, even if the error arose in another answer", async () => {
    const { ask } = await about("decoder-layer");
    const prompts = [];
    for (let seed = 0; seed < 4; seed++) prompts.push((await ask("bug", `bench ${seed}`)).prompt);
    expect(prompts.join()).toContain("throws");
    expect(prompts.join()).not.toMatch(/line \d|return /);
  });

  test("has the statements that set it up", async () => {
    const { ask, isTrue } = await about(
      "decode-ids",
      `const SILENT = new Set<number>();
for (const id of [PAD, BOS, EOS]) SILENT.add(id);
function decodeIds(ids: number[], vocabulary: string[]): string {
  const kept = ids.filter((id) => !SILENT.has(id));
  const text = kept.map((id) => vocabulary[id]).join("");
  return text.replaceAll("▁", " ").replace(/^ /, "");
}`,
    );
    const question = await ask("bug");
    expect(question.code).toContain("for (const id of");
    expect(await isTrue(question)).toBe(true);
  });

  test("loses its comments and nothing that only looks like one", () => {
    const tokens = [
      "const",
      "a",
      "=",
      '"// x"',
      "+",
      "`/* ${",
      "b",
      "} // y\n\n`",
      "+",
      "/\\/\\*/.source",
      ";",
    ];
    const gap = fc.constantFrom(" ", "/* c */", " // c\n", "\n/** c\n c */\n", "\n  // c\n  // c\n");
    fc.assert(
      fc.property(fc.array(gap, { minLength: 11, maxLength: 11 }), (gaps) => {
        const code = withoutComments(
          tokens.map((token, i) => `${token} ${gaps[i]}`.replace("{ ", "{")).join(""),
        );
        const valueOf = (text) => new Function("b", `${text}; return a`)(1);
        expect(code).not.toMatch(/\bc\b/);
        expect(valueOf(code)).toBe(valueOf(tokens.join(" ")));
      }),
      { seed: 1, numRuns: 50 },
    );
  });
});

test("the same seed gives the same question here and in the sandbox, and another seed another", async () => {
  const { ask, answers } = await about("advance-beam");
  const there = askAbout(KIT.exercise("advance-beam"), await sandboxWork(runner, answers), "test");
  for (const kind of ["bug", "predict", "expose"]) expect(await there(kind)).toEqual(await ask(kind));
  expect(await ask("bug", "other")).not.toEqual(await ask("bug"));
});

test("a wrong answer gets no question, and a rebuild shows nothing of the answer", async () => {
  const wrong = await about(
    "noam-rate",
    "function noamRate(a: number, b: number, c: number) {\n  return a / b / c;\n}",
  );
  for (const kind of ["bug", "predict", "expose", "symptom"]) expect(await wrong.ask(kind)).toBeUndefined();
  const { code } = await (await about("noam-rate")).ask("rebuild");
  expect(code).toMatch(/^function noamRate\(.*\{\s+return todo\("noamRate"\);\s+}$/);
});
