// What the home page is told, for notebooks in a folder, with the real sandbox.
import fs from "node:fs";
import path from "node:path";
import { afterAll, beforeAll, expect, test, vi } from "vitest";
import { callOutline, judgeCall, judgeRebuild, judgeRepair } from "../../../lab/classroom/practice/judges";
import { withoutComments } from "../../../lab/classroom/questions/listing";
import { createRunner } from "../../../lab/classroom/sandbox/runner";
import { materialOf } from "../../../lab/tools/home/material";
import { pathsThrough } from "../../../lab/tools/home/paths";
import { REQUESTS } from "../../../lab/tools/home/requests";
import { savedWork } from "../../../lab/tools/home/saved-work";
import { KIT } from "../../support/catalog";
import { ROOT, scratch } from "../../support/cli";
import { answered, cellOf, edit, save, unwrite } from "../../support/notebooks";

const HISTORY = "practice/history.json";
const runner = createRunner();
const stored = () => JSON.parse(fs.readFileSync(HISTORY, "utf8"));
const lesson4 = ({ lessons }) => lessons.find(({ number }) => number === 4).exercises;
const passing = (id) => materialOf(savedWork(), runner).get(id);

async function settled() {
  let overview = await REQUESTS.overview();
  while (lesson4(overview).some(({ status }) => status === "checking")) overview = await REQUESTS.checkNext();
  return overview;
}

beforeAll(() => process.chdir(scratch()));
afterAll(async () => {
  await Promise.all([runner.stop(), REQUESTS.overview()]);
  process.chdir(ROOT);
});

test("passed, wrong and open exercises are told apart, and only what has changed is checked again", async () => {
  const notebook = unwrite(answered(), "heads", "splitHeads");
  save("notebooks", "mine.ipynb", edit(notebook, "attention", "Math.sqrt(headWidth)", "headWidth"));
  const overview = await settled();
  const [masks, attention, heads] = lesson4(overview);
  expect([masks, attention, heads].map(({ status }) => status)).toEqual(["passed", "failed", "not-written"]);
  expect(attention.why).toMatch(/square root/);
  const cell = notebook.cells.indexOf(cellOf(notebook, "attention"));
  expect(attention.place).toEqual({ path: "notebooks/mine.ipynb", cell });
  expect(overview.lessons[0].place).toBeUndefined();
  expect(overview.practice.ideas).toEqual([{ title: masks.title, strength: "new" }]);

  save("notebooks", "mine.ipynb", answered());
  const statuses = lesson4(await REQUESTS.overview()).map(({ status }) => status);
  expect(statuses.slice(0, 3)).toEqual(["passed", "checking", "checking"]);
  expect((await settled()).practice.ideas).toHaveLength(5);
});

test("each elective follows a lesson, and each path has all that a lesson rests on before it", () => {
  const electives = KIT.lessons.filter(({ isElective }) => isElective);
  expect(electives.map(({ after }) => after)).toEqual([7, 7, 6, 6, 7, 7]);
  const paths = pathsThrough(KIT.lessons);
  expect(paths).toHaveLength(3);
  for (const { numbers } of paths) {
    for (const [i, number] of numbers.entries()) {
      const { id, exercises } = KIT.lessons.find((it) => it.number === number);
      const checked = exercises.flatMap((it) => it.needs).map((need) => parseInt(KIT.exercise(need).lesson));
      const [, loaded = ""] =
        /earlierAnswers\((.*?)\)/.exec(fs.readFileSync(path.join(ROOT, `notebooks/${id}.ipynb`), "utf8")) ??
        [];
      expect(numbers.slice(0, i + 1)).toEqual(
        expect.arrayContaining([...checked, ...JSON.parse(`[${loaded}]`)]),
      );
    }
  }
  expect(pathsThrough(KIT.lessons.slice(0, 12))).toEqual([]);
});

test("a day has five questions, the same after a reload, and the notebooks stay as they are", async () => {
  vi.useFakeTimers({ toFake: ["Date"], now: new Date(2027, 0, 5, 23, 50) });
  const before = fs.readFileSync("notebooks/mine.ipynb", "utf8");
  for (let number = 1; number <= 5; number++) {
    const shown = await REQUESTS.question();
    expect(await REQUESTS.question()).toEqual({ ...shown, number });
    expect(shown).not.toHaveProperty("key");
    const { id, kind, exercise } = shown;
    const { key, reason } = stored().open.question;
    const code = withoutComments(passing(exercise).answer.listing);
    const isRepairOnly = kind === "bug" && shown.options.length === 0;
    let feedback =
      isRepairOnly || (await REQUESTS.reply(kind === "rebuild" ? { id, code } : { id, text: key }));
    if (kind === "bug") {
      expect((await REQUESTS.question()).typing.text).toBe(shown.code);
      expect(await REQUESTS.reply({ id, code: shown.code })).toMatchObject({ isRight: false });
      feedback = await REQUESTS.reply({ id, code });
    }
    expect(feedback).toMatchObject({
      isRight: true,
      end: kind === "rebuild" ? { ownCode: code } : { reason },
    });
    expect(stored().reviews.at(-1).result).toBe(kind === "bug" ? "late" : "right");
    await expect(REQUESTS.reply({ id })).rejects.toThrow(/finished in another tab/);
  }
  expect(await REQUESTS.question()).toBeUndefined();
  expect(new Set(stored().reviews.map(({ exercise }) => exercise)).size).toBe(5);
  expect(fs.readFileSync("notebooks/mine.ipynb", "utf8")).toBe(before);
  vi.setSystemTime(new Date(2027, 0, 6, 0, 10));
  expect((await REQUESTS.overview()).practice).toMatchObject({ today: [], left: 5 });
  vi.useRealTimers();
});

test("a function written again may use any earlier one, and not its own old self", async () => {
  const heads = passing("heads");
  const merge = "function mergeHeads(x) { return tf.concat(x.unstack(1), 2); }";
  const split = (body) => `function splitHeads(x, heads) { ${body} }\n${merge}`;
  const judged = async (code) => (await judgeRebuild(heads, code)).status;
  expect(await judged(split("causalMask(1); return tf.stack(tf.split(x, heads, 2), 1);"))).toBe("right");
  expect(await judged(split("return tf.stack(tf.split(x, heads, 2), 0);"))).toBe("wrong");
  expect(await judged(merge)).toBe("unusable");
  expect(await judged(KIT.exercise("heads").stub)).toBe("unusable");
  expect(await judgeRepair(heads, "function (")).toMatchObject({ status: "unusable" });
  expect((await judgeRepair(heads, split("for (;;);"))).said).toMatch(/loop that never ends/);
});

test("a call exposes a change only if the student's own code takes it, and the changed code differs", async () => {
  const attention = passing("attention");
  const code = attention.answer.listing.replace("Math.sqrt(headWidth)", "headWidth");
  const judged = async (call) => (await judgeCall(attention, code, call)).status;
  const ofWidth = (width) =>
    `const x = tf.randomNormal([1, 1, 3, ${width}]);\nattentionWeights(x, x) // mine`;
  expect(await judged(ofWidth(4))).toBe("right");
  expect(await judged(ofWidth(1))).toBe("wrong");
  for (const call of ["attentionWeights(queries, keys)", "process.hrtime().join()", "const x = 1;", "", "}"])
    expect(await judged(call), call).toBe("unusable");
  expect(callOutline(attention.entry, { code, line: 3 })).toBe("attentionWeights(queries, keys, mask)");
  expect(callOutline(KIT.exercise("transformer"), { code: "", line: 1 })).toBeUndefined();
});

test.each(["{", '{ "version": 2 }', '{ "version": 1, "reviews": [{}] }'])(
  "the history %s is reported and kept",
  async (text) => {
    fs.writeFileSync(HISTORY, text);
    const overview = await REQUESTS.overview();
    expect(overview.practice.trouble).toContain(path.posix.basename(HISTORY));
    expect(lesson4(overview)[0].status).toBe("passed");
    await expect(REQUESTS.question()).rejects.toThrow(/damaged|newer/);
    expect(fs.readFileSync(HISTORY, "utf8")).toBe(text);
  },
);
