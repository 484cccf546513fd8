// One session of the kernel under Jupyter's own client, in a folder far from the package.
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { stripVTControlCharacters } from "node:util";
import { beforeAll, expect } from "vitest";
import { writeTree } from "../../classroom/grade/files";
import { mtlab, scratch } from "../../support/cli";
import { JUDGE, testWith } from "../../support/outside";

const test = testWith("judges");
const home = scratch();
const [folder, helper] = [path.join(home, "mes leçons"), path.join(home, "helper.ts")];

const countTokens = (body) => `function countTokens(x: Tensor): number { return ${body}; }`;
const CHECK = { code: 'import { check } from "mtlab";\nawait check("count-tokens");' };

const STEPS = {
  info: { request: "kernel_info" },
  comms: { request: "comm_info" },
  imports: {
    code: 'import { plot, tf, type Tensor } from "mtlab";\nimport { setTimeout as sleep } from "node:timers/promises";',
  },
  flood: { code: "for (let i = 0; i < 1500; i++) (i % 2 ? console.error : console.log)(i);" },
  endless: { code: 'for (let i = 0; i < 3000; i++) console.log("x".repeat(999));' },
  variable: { code: 'const model = tf.variable(tf.ones([2, 3]), true, "weights");' },
  again: { code: 'const model = tf.variable(tf.zeros([2, 3]), true, "weights");\nmodel' },
  shorthand: { code: "({ model }).model.shape.toReversed()" },
  define: { code: "/** Folds a tensor. */\nfunction fold(x: Tensor) {\n  return x.reshape([7]);\n}" },
  thrown: { code: "const before = 1;\nfold(model);" },
  mistyped: { code: 'console.log("ran");\nfold("text");' },
  operators: { code: "model * 2;\ntf.ones([1]).sum() + tf.ones([1]).sum();" },
  runAll: { together: ['throw new Error("first")', 'console.log("second")'] },
  stray: { code: 'Promise.reject(new Error("unheard")); await sleep(20); before' },
  complete: { request: "complete", args: ['"😀"; plot.heat'] },
  hover: { request: "inspect", args: ["plot.heatmap(model, "] },
  ownHover: { request: "inspect", args: ["fold"] },
  frame: {
    code: 'import * as dfd from "danfojs-node";\nconst frame = new dfd.DataFrame([{ word: "<s>", n: 2 }]);\nconsole.log(frame["n"], tf.getBackend());\nframe',
  },
  unnameable: { code: "const hidden = new (class { private a = 1; b = 2 })();" },
  unnameableUsed: { code: "hidden.b" },
  helper: {
    write: helper,
    text: "export const value = 1;",
    code: 'import { value } from "../helper.ts";\nvalue',
  },
  edited: {
    write: helper,
    text: 'export const value = "two";',
    code: 'import { value } from "../helper";\nvalue.toUpperCase()',
  },
  counted: { code: "const tensors = tf.memory().numTensors; let turns = 0;" },
  busy: { code: 'console.log("go"); while (true) {}', interruptOn: "go" },
  training: {
    code: `await sleep(1);
      const curve = plot.live();
      const step = () => tf.tidy(() => tf.variableGrads(() => model.square().sum(), [model]).value.dataSync()[0]);
      // Like the frame's loops, this one is not written in the cell.
      Array.prototype.findIndex.call({ length: 1e15 }, (_, i) => curve.add(i, { loss: step() }));`,
    interruptOn: "loss",
  },
  leaked: { code: "tf.memory().numTensors - tensors" },
  waiting: { code: 'console.log("go"); while (true) { await sleep(1500); turns++; }', interruptOn: "go" },
  woken: { code: "const then = turns; await sleep(1800); turns - then" },
  bar: {
    code: 'const bar = plot.progress("Counting", 10); for (;;) bar.update(5);',
    interruptOn: "Counting: 50%",
  },
  recursion: {
    code: 'const fib = (n: number): number => (n < 2 ? n : fib(n - 1) + fib(n - 2));\nconsole.log("go"); fib(60)',
    interruptOn: "go",
  },
  counting: { code: "let i = 0; while (true) console.log(i++);", interruptOn: "left out" },
  plotting: { code: "for (;;) plot.table([{ a: 1 }]);", interruptOn: "left out" },
  newer: {
    code: `import { styleText } from "node:util";
      const sorted = tf.tensor([2, 1]).dataSync().toSorted(), kept = "text";
      [sorted[0], "a".isWellFormed(), typeof styleText, typeof performance.now(), typeof fetch].join()`,
  },
  stillTyped: { code: "kept.toFixed(); [1].toShuffled(); [1].values().noSuchHelper();" },
  packages: { code: 'import { one } from "mapped";\nimport two from "esm-only/sub";\none + two' },
  packageTypes: { code: "one.toUpperCase()" },
  answer: { code: countTokens("x.shape[0] * x.shape[1]!") },
  checked: CHECK,
  broken: { code: countTokens("x.shape") },
  checkedBroken: CHECK,
  mended: { code: countTokens("x.size / x.shape[2]!") },
  checkedMended: CHECK,
  timers: {
    code: `let ticks = 0;
      const tock = () => void (ticks++, setTimeout(tock, 10));
      setInterval(() => ticks++, 10); setInterval(console.log, 10, "tick"); tock();
      void (async () => { for (;;) await sleep(10), ticks++; })();`,
  },
  stoppedTimers: { stopFirst: true, code: "const ticked = ticks; await sleep(100); ticks - ticked" },
  newTimer: { code: "await new Promise((resolve) => setTimeout(() => resolve(7), 10))" },
  es2023: {
    code: `const word: string | undefined = [1, "a"].findLast((x): x is string => x === "a");
      const floats: Float32Array = new Float32Array([1, 3]).toSorted((a, b) => b - a).with(1, 2);
      [[1, 2].findLast((x, i, all) => x < all.length), word, floats.findLastIndex((x, i, all) => x === all[0])].join()`,
  },
  es2023Typed: { code: "new Int32Array(1).toReversed()[0].toUpperCase()" },
  filling: { code: "const all: number[] = [];\nlet b = 0;\nwhile (b < 3) all.push(1);" },
  survived: {
    code: "const fine = Array.from({ length: 2e7 }, () => 1); all.length = fine.length = 0; before",
  },
  trained: {
    code: `import { toyPairs, train } from "mtlab";
      const stop = () => { throw new Error("far enough"); };
      const corpus = { train: toyPairs(200, 1, 1000), valid: toyPairs(10, 2, 1000) };
      await train({ embedDim: 8, hiddenDim: 8, nHeads: 2, nLayers: 1, outputDir: "run" }, { slots: { transformer: stop } as never, corpus });`,
  },
  killed: {
    diesOf: `const held: Buffer[] = [];
      for (const start = Date.now(); ; await sleep(10)) {
        if (held.length < 30) held.push(Buffer.alloc(1e7, 1));
        else if (Date.now() - start > 1500) process.kill(process.pid, "SIGKILL");
      }`,
    code: "1",
  },
  afterwards: { code: "2" },
};

let results;
beforeAll(() => {
  if (!JUDGE) return;
  writeTree(folder, {
    "node_modules/mapped/package.json":
      '{ "exports": { ".": { "types": "./t/a.d.ts", "default": "./t/a.js" } } }',
    "node_modules/mapped/t/a.js": "exports.one = 1;",
    "node_modules/mapped/t/a.d.ts": "export const one: number;",
    "node_modules/esm-only/package.json":
      '{ "type": "module", "exports": { "./sub": { "import": "./b.js" } } }',
    "node_modules/esm-only/b.js": "export default 2;",
  });
  expect(mtlab(["kernel", "install", "--prefix", home]).status).toBe(0);
  const saved = path.join(home, "results.json");
  const { stderr, status } = spawnSync(JUDGE, [path.join(__dirname, "drive.py"), saved], {
    input: JSON.stringify({ folder, steps: STEPS }),
    encoding: "utf8",
    env: {
      ...process.env,
      PYTHONUTF8: "1",
      MTLAB_BACKEND: "wasm",
      JUPYTER_PATH: path.join(home, "share/jupyter"),
    },
  });
  expect(status, stderr).toBe(0);
  results = JSON.parse(fs.readFileSync(saved, "utf8"));
});

const outputs = (step, type) => results[step].outputs.filter((output) => output.type === type);
const printed = (step) =>
  outputs(step, "stream")
    .map(({ text }) => text)
    .join("");
const value = (step) => outputs(step, "execute_result")[0]?.data["text/plain"] ?? results[step];
const traceback = (step) => stripVTControlCharacters(outputs(step, "error")[0].traceback.join("\n"));

test("answers as the protocol asks, and exits when told to", () => {
  expect(results.info.reply).toMatchObject({ status: "ok", language_info: { name: "typescript" } });
  expect(results.comms.reply).toMatchObject({ type: "comm_info_reply", status: "ok" });
  expect(results.exitCode).toBe(0);
});

test("says the backend in one line, with no banner", () => {
  expect(results.imports.outputs).toMatchObject([
    { data: { "text/plain": "Tensors run on the wasm backend (CPU)." } },
  ]);
  expect(results.variable.outputs).toEqual([]);
});

test("loses none of 1,500 messages, and says when it cuts a flood short", () => {
  expect(printed("flood")).toBe(Array.from({ length: 1500 }, (_, i) => `${i}\n`).join(""));
  expect(printed("endless")).toMatch(/^(x{999}\n){300}\n\[A cell shows 300,000 characters at most/);
});

test("an endless loop shows only so much", () => {
  expect(printed("counting").split("\n").length).toBeLessThan(5010);
  expect(outputs("plotting", "display_data")).toHaveLength(300);
});

test("runs what this Node runs, and still refuses what it doesn't", () => {
  expect([value("newer"), value("packages")]).toEqual(["1,true,function,number,function", "3"]);
  expect(traceback("stillTyped")).toMatch(/toFixed[^]*toShuffled[^]*noSuchHelper/);
  expect(traceback("packageTypes")).toContain("does not exist on type 'number'");
});

test("runs a cell with a named variable twice, and shows a tensor's shape and values", () => {
  expect(value("again")).toBe("Tensor [2, 3] float32\n[[0, 0, 0],\n [0, 0, 0]]");
  expect(value("shorthand")).toBe("[ 3, 2 ]");
});

test("gives real errors that point at the student's lines", () => {
  expect(results.thrown.reply).toMatchObject({ status: "error", ename: "Error" });
  expect(traceback("thrown")).toMatch(
    /\n {2}Cell \[7\], line 3: {2}return x.reshape\(\[7\]\);\n {2}Cell \[8\], line 2: {2}fold\(model\);$/,
  );
  expect(traceback("mistyped")).toContain("in line 2: Argument of type 'string' is not assignable");
  expect(printed("mistyped")).toBe("");
  expect(traceback("operators")).toMatch(/to types 'Tensor' and 'Tensor'[^]*For tensors, use add/);
});

test("stops a Run All at an error, and outlives a stray one", () => {
  expect(results.runAll.map(({ reply }) => reply.status)).toEqual(["error", "aborted"]);
  expect([printed("stray"), value("stray")]).toEqual([expect.stringContaining("unheard"), "1"]);
});

test("completes, and shows TSDoc", () => {
  expect(results.complete.reply).toMatchObject({
    matches: ["heatmap", "heatmaps"],
    cursor_start: 10,
    cursor_end: 14,
  });
  expect(results.hover.reply.data["text/plain"]).toContain("Shows a matrix as colours");
  expect(results.ownHover.reply.data["text/plain"]).toContain("Folds a tensor.");
});

test("shows a danfo frame as a table, on the one engine", () => {
  expect(outputs("frame", "execute_result")[0].data["text/html"]).toMatch(
    /<table.*>word<\/th>.*>&lt;s&gt;<\/td>/,
  );
  expect(printed("frame")).toBe("   n\n0  2 wasm\n");
});

test("runs a cell whose types cannot be written down", () => expect(value("unnameableUsed")).toBe("2"));

test("imports a file from above, and sees it change", () =>
  expect([value("helper"), value("edited")]).toEqual(["1", "TWO"]));

test("interrupts a busy loop, and training that never yields, whose curve is live and whose tensors are freed", () => {
  for (const step of ["busy", "training", "bar", "recursion", "counting", "plotting"])
    expect(results[step].reply.ename).toBe("Interrupted");
  expect(outputs("training", "update_display_data").length).toBeGreaterThan(0);
  expect(value("leaked")).toBe("0");
});

test("interrupts an asynchronous loop for good", () => {
  expect([results.waiting.reply.ename, value("woken")]).toEqual(["Interrupted", "0"]);
});

test("a check never passes the old answer of a cell that has failed since", () => {
  const verdict = (step) => JSON.stringify(results[step].outputs);
  expect(results.broken.reply.ename).toBe("TypeError");
  expect(verdict("checkedBroken")).toContain("failed when you last ran it");
  for (const step of ["checked", "checkedMended"]) expect(verdict(step)).toContain("Passed");
});

test("Stop ends what a finished cell left running, and no later timer", () => {
  expect([value("stoppedTimers"), printed("stoppedTimers"), value("newTimer")]).toEqual(["0", "", "7"]);
});

test("knows the types of ES2023", () => {
  expect(value("es2023")).toBe("1,a,0");
  expect(traceback("es2023Typed")).toContain("does not exist on type 'number'");
});

test("stops a loop that fills the memory, and names it", () => {
  expect(traceback("filling")).toMatch(/^OutOfMemory: .*\n.*line 3: {2}while \(b < 3\) all.push\(1\);$/);
  expect(value("survived")).toBe("1");
});

test("a kernel that died taking memory has its loop named by the next one, once", () => {
  expect(printed("killed")).toMatch(
    /^The last kernel ended.* \d+ MB.*\n {2}Cell \[\d+\], line 2: {2}for \(const start/,
  );
  expect(printed("afterwards")).toBe("");
});

test("training tells of its start as ordinary output", () => {
  expect(printed("trained")).toContain("200 pairs");
  expect(outputs("trained", "stream").filter(({ name }) => name === "stderr")).toEqual([]);
});
