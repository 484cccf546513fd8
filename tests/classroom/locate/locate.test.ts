// Help for a failed answer, as a notebook gets it. The clock is put back, so that a slow machine finds the same.
import fc from "fast-check";
import { beforeAll, expect, test, vi } from "vitest";
import * as library from "../../../lab";
import { withHelp } from "../../../lab/classroom/check/help";
import { verdictHtml } from "../../../lab/classroom/check/render";
import { diagnose } from "../../../lab/classroom/diagnosis/diagnose";
import { localSubject } from "../../../lab/classroom/diagnosis/observe";
import { convertCell } from "../../../lab/classroom/cells/convert";
import { Interrupted } from "../../../lab/classroom/cells/current";
import { createScope } from "../../../lab/classroom/cells/execute";
import { notebookFunctions } from "../../../lab/classroom/answers/your-code";
import { tf, useBackend } from "../../../lab/tensor";
import { KIT } from "../../support/catalog";

beforeAll(() => useBackend("wasm"));

async function failing(id, source, stopIfInterrupted?) {
  const scope = createScope({ require: () => library });
  await scope.run(convertCell('import { tf, maskedSoftmax, dense, PAD, BOS, EOS } from "mtlab";'));
  await scope.run(convertCell(source));
  const notebook = { folder: ".", scope, stopIfInterrupted };
  const functions = notebookFunctions(notebook, () => undefined);
  const plain = await diagnose(KIT.exercise(id), localSubject(functions));
  return {
    scope,
    plain,
    help: () => withHelp(KIT.exercise(id), plain, notebook, functions, performance.now() + 20_000),
  };
}

async function helped(id, source) {
  const verdict = await (await failing(id, source)).help();
  const told = [verdict.message, ...verdict.details].join("\n");
  const lines = verdict.lines?.map(({ line }) => line);
  const quoted = source.split("\n").filter((line) => line.trim().length > 12 && told.includes(line.trim()));
  expect(quoted.length).toBeLessThanOrEqual(2);
  return { ...verdict, told, lines, verdict };
}

const attention = ({
  width = "queries.shape[3]",
  scale = "Math.sqrt(width)",
  last = "maskedSoftmax(scores, mask)",
}) =>
  `function attentionWeights(queries, keys, mask) {
  const width = ${width};
  const products = tf.matMul(queries, keys, false, true);
  const scores = products.div(${scale});
  return ${last};
}
const attention = (queries, keys, values, mask) => attentionWeights(queries, keys, mask).matMul(values);`;

/** Right if `zero` is 0. */
const interval = (statement) => `function middleInterval(values) {
  ${statement}
  const sorted = Float64Array.from(values).sort((a, b) => a - b);
  const cut = Math.floor(sorted.length / 40);
  return [sorted[cut], sorted[sorted.length - 1 - cut]].map((end) => Number(zero === 0) * end);
}`;

test("a slip gets its line and its kind, and not its repair", async () => {
  const source = attention({ scale: "width ** 1 / 2" });
  const { message, told, lines, verdict } = await helped("attention", source);
  expect([lines[0], message]).toEqual([4, expect.stringMatching(/^Look at line 4: .*parentheses/)]);
  expect(told).not.toMatch(/1 \/ 2\)\)|0\.5\b|sqrt/);
  expect(verdictHtml(verdict, "", [source])).toMatch(
    /<mark.*width \*\* 1 \/ 2\);<\/mark><div>.*return masked/,
  );
});

test("wherever one token of a right answer is changed, that line is found", async () => {
  const RIGHT = `function perplexityOf(logProbs) {
  let total = 0;
  let count = 0;
  for (const row of logProbs) {
    for (let i = 0; i < row.length; i++) total += row[i];
    count += row.length;
  }
  return Math.exp(-total / count);
}`.split("\n");
  const SLIPS = [
    [2, "0", "3"],
    [5, "+=", "*="],
    [5, "row[i]", "row[0]"],
    [5, "i = 0", "i = 2"],
    [6, "row", "logProbs"],
    [8, "total / count", "count / total"],
    [8, "exp", "abs"],
  ];
  const names = fc.constantFrom("total", "sum_", "$all", "période");
  const found = fc.asyncProperty(
    fc.constantFrom(...SLIPS),
    names,
    fc.nat(3),
    async ([line, from, to], name, above) => {
      const wrong = RIGHT.with(line - 1, RIGHT[line - 1].replace(from, to)).join("\n");
      const { lines, mistake } = await helped(
        "corpus-perplexity",
        "// A note\n".repeat(above) + wrong.replaceAll("total", () => name),
      );
      if (!mistake) expect(lines).toContain(line + above);
    },
  );
  await fc.assert(found, { seed: 12, numRuns: 8 });
});

test.each([
  ["const zero = [1, 0][-1];", "negative index"],
  ["const zero = (3 ^ 2) - 9;", "not a power"],
  ["const x = tf.scalar(1); x.sub(1); const zero = x.arraySync();", "thrown away"],
  ["const zero = 7 in [7] ? 0 : 1;", "`in` asks"],
  ["let zero; for (const i in [5]) zero = i;", "for … in"],
  ["const zero = [10, 9].sort()[0] - 9;", "as text"],
  ["const zero = [1, 0].sort((a, b) => a > b)[0];", "Yes or no"],
  ["const zero = Object.keys(new Map([[1, 2]])).length - 1;", "not properties"],
  ["const zero = new Map([[1, 0]])[1];", "not properties"],
  ["const zero = new Set().length;", "have a `length`"],
  ["const rows = Array(2).fill([0]); rows[0][0] = 1; const zero = rows[1][0];", "very same array"],
  ["const zero = new Array(2).map(() => 0)[0];", "holes"],
  ['const zero = ["1", "0"].map(parseInt)[1];', "second argument"],
  ["const zero = 1 < 5 < 3 ? 1 : 0;", "don't chain"],
  ["const zero = [1] === [1] ? 0 : 1;", "compares arrays"],
  ["const zero = tf.sum(tf.scalar(1) - 1).arraySync();", "Operators"],
  ["let x = tf.scalar(1); x -= 1; const zero = tf.sum(x).arraySync();", "Operators"],
  ["const zero = tf.add(-tf.scalar(1), 1).arraySync();", "Operators"],
  ["const zero = tf.scalar(2) > 1 ? 0 : 1;", "Operators"],
  ["const zero = Math.abs(tf.scalar(0));", "functions of `Math`"],
  ["const zero = tf.scalar(1) === tf.scalar(1) ? 0 : 1;", "compares tensors"],
  ["const zero = [5].slice(0, [5].indexOf(7)).length - 1;", "to `slice`"],
  ["const zero = tf.range(0, 4).slice(2, 3).size - 1;", "how many to take"],
  ["const zero = tf.split(tf.range(0, 6), 3)[0].size - 3;", "how many equal parts"],
  ["const zero = tf.ones([1, 2, 3]).transpose([1, 2]).shape[1] - 3;", "not two axes to swap"],
  ["const zero = Math.min([1, 0]);", "one by one"],
  ["const zero = tf.zeros([1]).data()[0];", "promise"],
  ["const zero = [0, null].filter((it) => !it).length - 1;", "0 is as false"],
  ["const zero = NaN === NaN ? 0 : 1;", "not even NaN"],
  ["const zero = Math.max(Number.MIN_VALUE, 0);", "MIN_VALUE"],
  ["const zero = 3 // 4;", "begins a comment"],
  ["const zero = (-1 % 3) - 2;", "remainder"],
  ['const zero = "aa".replace("a", "").length;', "first place"],
  ['const zero = "😀".split("").length - 1;', "emoji"],
  ["const zero = [] ? 1 : 0;", "empty array"],
])("a trap is pointed out: %s", async (statement, words) => {
  const { told, lines } = await helped("middle-interval", interval(statement));
  expect([told, lines[0]]).toEqual([expect.stringContaining(words), 2]);
});

test("what looks like a trap and does no harm is not pointed out", async () => {
  const source = interval('const zero = ["b", "a"].sort().indexOf("a") + Array(2).fill([])[0].length;');
  const { told, lines } = await helped(
    "middle-interval",
    source.replace("length - 1 - cut", "length - 3 - cut"),
  );
  expect([lines, told]).toEqual([[5], expect.not.stringMatching(/`sort`|`fill`/)]);
});

test("`tf.fill` is not taken for an array's `fill`", async () => {
  const { told } = await helped("middle-interval", interval("const zero = tf.fill([1], 1).dataSync()[0];"));
  expect(told).not.toContain("very same array");
});

test.each([
  ["NaN", "tf.matMul(queries, keys, false, true) / Math.sqrt(width)"],
  ["an error before it", "tf.matMul(queries, keys) / Math.sqrt(width)"],
])("an operator on a tensor is named, also with %s", async (_, scores) => {
  const source = attention({}).replace(/const products.*\n.*/, `const scores = ${scores};`);
  expect((await helped("attention", source)).message).toMatch(
    /^Look at line 3. Operators don't work on tensors/,
  );
});

test("one slip is one line, and no mistake is named that only an edit would make", async () => {
  const { told, lines, mistake } = await helped(
    "heads",
    `function splitHeads(x, heads) {
  const cut = x.reshape([x.shape[0], x.shape[1], heads, -1]);
  return cut.transpose([1, 2]);
}
const mergeHeads = (x) => tf.concat(tf.unstack(x, 1), -1);`,
  );
  expect([lines, mistake, told]).toEqual([
    [3],
    undefined,
    expect.stringContaining("With one small change there"),
  ]);
});

test("a leak gets a known mistake's name only if it leaves as many tensors, and then as a guess", async () => {
  const tuning = (copy, last) => `function fineTune(start, lossAt, steps, rate) {
  const weights = Object.fromEntries(Object.entries(start).map(([name, x]) => [name, tf.variable(${copy})]));
  const adam = tf.train.adam(rate);
  for (let i = 0; i < steps; i++) adam.minimize(() => lossAt(weights, i), false, Object.values(weights));
  ${last}
  return weights;
}`;
  const { plain: cloned } = await failing("fine-tune", tuning("x.clone()", "adam.dispose();"));
  expect([cloned.mistake, cloned.message]).toEqual([
    undefined,
    expect.stringContaining("leaves tensors behind"),
  ]);
  const { plain: unfreed } = await failing("fine-tune", tuning("x", ""));
  expect(unfreed.message).toMatch(/^A common cause, which may not be yours: .*Free the optimizer/);
});

test("NaN is put down to its cause, and not to the property that it breaks", async () => {
  const { plain, help } = await failing("attention", attention({ width: "queries.shape[-1]" }));
  expect(plain.message).toBe("`attentionWeights` gives NaN for one head and no mask.");
  expect((await help()).message).toMatch(/^Look at line 2. A negative index/);
  const { told } = await helped("attention", attention({ scale: "Math.sqrt(-width)" }));
  expect(told).toMatch(/line 4/);
});

test("a listed mistake is named although another hides it", async () => {
  const source = attention({ scale: "keys.shape[3]", last: "maskedSoftmax(scores, mask?.logicalNot())" });
  const { mistake, lines } = await helped("attention", source);
  expect(lines.toSorted()).toEqual([4, 5]);
  expect(["no-square-root", "mask-inverted"]).toContain(mistake);
});

test("tried edits leave the notebook as it was, whatever they do", async () => {
  const source = `const table = tf.tensor([1, 2]);
const calls = [];
function middleInterval(values) {
  calls.push(1), (globalThis.tries = calls.length), console.log("here"), tf.keep(table.add(1));
  let pairs = [0], spare = [1];
  while (pairs.length < 3) pairs = pairs.concat(spare);
  const sorted = [...values].sort((a, b) => a - b), cut = Math.floor(sorted.length / 40);
  return [sorted[cut], sorted.at(-1 - cut) * pairs.length];
}`;
  const log = vi.spyOn(console, "log").mockImplementation(() => {});
  const { scope, help } = await failing("middle-interval", source);
  const state = () => [
    scope.get("calls").length,
    globalThis.tries,
    log.mock.calls.length,
    tf.memory().numTensors,
    tf.getBackend(),
    scope.names(),
    scope.get("table").arraySync(),
  ];
  const before = state();
  expect((await help()).lines.length).toBeGreaterThan(0);
  expect(state()).toEqual(before);
  log.mockRestore();
});

test("the stop button ends the search", async () => {
  const stop = () => {
    throw new Interrupted("stop");
  };
  const { help } = await failing(
    "middle-interval",
    interval("let zero = 1; for (const it of values) zero++;"),
    stop,
  );
  await expect(help()).rejects.toThrow(Interrupted);
  expect(tf.getBackend()).toBe("wasm");
});
