// The lines that a verdict quotes by itself: where a search departs from a right one, and whose cell threw.
import fc from "fast-check";
import { beforeAll, expect, test, vi } from "vitest";
import * as library from "../../../lab";
import { convertCell } from "../../../lab/classroom/cells/convert";
import { createScope } from "../../../lab/classroom/cells/execute";
import { diagnose } from "../../../lab/classroom/diagnosis/diagnose";
import { localSubject } from "../../../lab/classroom/diagnosis/observe";
import { patientWith } from "../../../lab/classroom/diagnosis/patience";
import { useBackend } from "../../../lab/tensor";
import { KIT } from "../../support/catalog";
import { answered, cellOf } from "../../support/notebooks";

beforeAll(() => useBackend("wasm"));

async function subjectOf(...cells) {
  const scope = createScope({ require: () => library });
  for (const cell of ['import { BOS, EOS, tf } from "mtlab";', ...cells]) await scope.run(convertCell(cell));
  return localSubject(new Proxy({}, { get: (_, name: string) => scope.get(name) as never }));
}

async function told(id, subject) {
  const { message, details, lines } = await diagnose(KIT.exercise(id), subject);
  return { text: [message, ...details].join("\n"), lines: lines?.map(({ line }) => line) };
}

const generate = ({ goOn = "live.length > 0", kept = "rows", result = "out" }) =>
  `function generate(decoder, choose) {
  const out = decoder.maxLengths.map(() => []);
  let live = [...out.keys()];
  while (${goOn}) {
    const picks = decoder.step(live.map((s) => out[s].at(-1) ?? BOS)).map((row, i) => choose(row, live[i]));
    const goesOn = (i) => picks[i] !== EOS && out[live[i]].push(picks[i]) < decoder.maxLengths[live[i]];
    const rows = [...live.keys()].filter(goesOn);
    decoder.select(${kept});
    live = rows.map((i) => live[i]);
  }
  return ${result};
}`;

test.each([
  [{ kept: "rows.toReversed()" }, /departs from a right one at step 2 of sentence 0/, [5]],
  [{ kept: "rows.map(() => rows[0])" }, /step 2 of sentence 1.*`select` keeps no row/, [8]],
  [{ goOn: "live.length > 0 && out[0].length < 2" }, /step 3 of sentence 0.*has stopped/, [5]],
  [{ result: "out.toReversed()" }, /fed every row that a right run feeds it/, undefined],
])("a wrong plan gets the first step at which it departs: %j", async (plan, sentence, lines) => {
  expect(await told("generate", await subjectOf(generate(plan)))).toEqual({
    text: expect.stringMatching(sentence),
    lines,
  });
});

test("a line of another answer comes with its notebook, and with the line that called it", async () => {
  const subject = await subjectOf(
    "function generate(decoder, choose) {\n  return choose(null, 0).length;\n}",
    "function greedySearch(decoder) {\n\n  return generate(decoder, () => null);\n}",
  );
  const { text, lines } = await told("greedy-search", subject);
  expect(text).toContain("It arose on line 2 of the answer to `generate` in 07-decoding.ipynb");
  expect([text, lines]).toEqual([expect.stringContaining("reached from line 3 of your cell"), [3]]);
});

test("of nested loops, the one that never ends is named", async () => {
  const isNamed = fc.asyncProperty(fc.nat(2), async (endless) => {
    const loops = [0, 1, 2].map((i) => `for (let i = 0; i < 9; i += ${Number(i !== endless)}) {`);
    const subject = await subjectOf(`function countTokens() {\n${loops.join("\n")}\n[1].map(Number);}}}}`);
    const patient = patientWith(subject, { seconds: 0.01, again: async () => undefined });
    expect((await told("count-tokens", patient)).lines).toEqual([endless + 2]);
  });
  await fc.assert(isNamed, { seed: 26, numRuns: 3, examples: [[0], [1], [2]] });
});

test("an answer that ends at the second try passes, also if it was stopped inside a gradient", async () => {
  const subject = await subjectOf(`let isFirst = true;
function descend(loss, weights, rate) {
  const slowly = (x) => {
    const value = loss(x);
    if (isFirst) for (isFirst = false; ; );
    return value;
  };
  return weights.sub(tf.grad(slowly)(weights).mul(rate));
}`);
  const again = vi.fn(subject);
  const verdict = await diagnose(KIT.exercise("descend"), patientWith(subject, { seconds: 0.01, again }));
  expect([verdict.status, again.mock.calls.length > 0]).toEqual(["passed", true]);
});

test.each([
  [
    "softmax",
    "async function softmax(x) { const e = x.sub(x.max(-1, true)).exp(); return e.div(e.sum(-1, true)); }",
  ],
  [
    "noam-rate",
    `${cellOf(answered("06-training"), "noam-rate").source}\nconst plain = noamRate;`,
    "function noamRate(...all) { return Promise.resolve(plain(...all)); }",
  ],
])("a promise of the right result is no answer to %s", async (id, ...cells) => {
  expect((await told(id, await subjectOf(...cells))).text).toMatch(
    /gives a promise, and must give its result at once/,
  );
});
