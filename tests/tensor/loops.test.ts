// Our own loops, in every build of them, against TensorFlow.js in plain JavaScript.
import fc from "fast-check";
import fs from "node:fs";
import { createRequire } from "node:module";
import path from "node:path";
import { afterAll, expect, test, vi } from "vitest";
import { seededRandom } from "../../lab/shared/random";
import { tf, useBackend } from "../../lab/tensor";
import { compileLoops } from "../../lab/shared/node/native-loops";
import {
  movingAverage,
  multiplyAdd,
  divideBySqrt,
  rowDots,
  sumRows,
} from "../../lab/tensor/kernels/portable";
import { registerLoopKernels } from "../../lab/tensor/loops";
import { nativeMachine } from "../../lab/tensor/native";
import { createPool } from "../../lab/tensor/native/pool";
import { host } from "../../lab/shared/host";
import { FUSED, PLAIN } from "../../lab/tensor/wasm/loops.compiled";
import { wasmMachine } from "../../lab/tensor/wasm/machine";
import { deriveLoops } from "../../solutions/build/loops";
import { scratch } from "../support/cli";
import { testWith } from "../support/outside";

afterAll(() => vi.restoreAllMocks());

const ODD = [NaN, Infinity, -Infinity, 0, 88.7, 89, -87, -100, -1e9, 1e30];
const shapes = fc.array(fc.constantFrom(1, 1, 2, 3, 4, 5, 9, 17), { maxLength: 4 });
const side = fc.constantFrom(1, 2, 3, 4, 7, 8, 13, 33, 64, 259);

async function expectSame(compute, { odd = 0 } = {}) {
  const results = [];
  for (const backend of ["cpu", tf.getBackend()]) {
    await tf.setBackend(backend);
    const random = seededRandom(1);
    const draw = () => (random() < odd ? ODD[Math.floor(random() * ODD.length)] : 8 * random() - 4);
    const make = (shape) =>
      tf.tensor(Float32Array.from({ length: tf.util.sizeFromShape(shape) }, draw), shape);
    const result = tf.tidy(() => compute(make));
    results.push([result.shape, result.dataSync()]);
    result.dispose();
  }
  const [[shape, expected], [ourShape, ours]] = results;
  const scale = odd ? 0 : 100;
  const tiny = tf.getBackend() === "wasm" ? 1e-40 : 2e-38; // the native loops take denormal numbers for 0
  const isClose = (a, b) => Object.is(a, b) || Math.abs(a - b) <= 1e-6 * (Math.abs(b) + scale) + tiny;
  expect([ourShape, ours.findIndex((value, i) => !isClose(value, expected[i]))]).toEqual([shape, -1]);
}

const holds = (...arbitraries) => fc.assert(fc.asyncProperty(...arbitraries), { seed: 1, numRuns: 40 });

async function expectAllKernelsRight() {
  await holds(shapes, fc.nat(), fc.constantFrom("add", "sub", "mul", "div"), (shape, bits, name) => {
    const [a, b] = [0, 4].map((shift) => shape.map((size, i) => ((bits >> (i + shift)) & 1 ? size : 1)));
    return expectSame((make) => tf[name](make(a), make(b.slice(bits % 3))), { odd: 0.1 });
  });
  await holds(shapes, fc.constantFrom("square", "relu", "sqrt", "rsqrt", "exp", "neg"), (shape, name) =>
    expectSame((make) => tf[name](make(shape)), { odd: 0.3 }),
  );
  await holds(shapes, fc.constantFrom("sum", "mean", "max"), fc.nat(), (shape, name, bits) => {
    const axes = [...shape.keys()].filter((i) => (bits >> i) & 1 || i === shape.length - 1);
    return expectSame((make) => tf[name](make(shape), axes, bits % 3 === 0));
  });
  await holds(shapes, fc.nat(), (shape, seed) => {
    const random = seededRandom(seed);
    const perm = [...shape.keys()].sort(() => random() - 0.4);
    return expectSame((make) =>
      tf.unstack(make(shape).transpose(perm).expandDims(0), seed % (shape.length + 1)).at(-1),
    );
  });
  await holds(side, side, side, fc.boolean(), fc.boolean(), (rows, depth, columns, flipA, flipB) => {
    const [a, b] = [flipA ? [depth, rows] : [rows, depth], flipB ? [columns, depth] : [depth, columns]];
    return expectSame((make) => tf.matMul(make([2, ...a]), make(b), flipA, flipB).div(4));
  });
  await holds(shapes, side, (shape, width) =>
    expectSame((make) =>
      make([...shape.slice(2), width])
        .softmax()
        .mul(50),
    ),
  );
  await holds(side, side, (rows, width) => expectSame((make) => tf.logSoftmax(make([rows, width]).mul(5))));
  await holds(side, side, (rows, width) =>
    expectSame((make) =>
      tf
        .grad((x) => tf.logSoftmax(x))(make([rows, width]), make([rows, width]))
        .div(4),
    ),
  );
  // Each of our own kernels, beside the line of plain operations that it stands for.
  for (const [rows, width] of [
    [5, 1],
    [1, 5],
    [3, 64],
    [7, 83],
  ]) {
    const [all, row, column] = [[rows, width], [width], [rows, 1]];
    for (const [ours, plain, ...shapes] of [
      [sumRows, (x) => x.sum(0), all],
      [sumRows, (x, times) => x.mul(times).sum(0), all, all],
      [rowDots, (a, b) => a.mul(b).sum(1, true), all, all],
      [multiplyAdd, (a, b, c) => a.mul(b).add(c), all, column, row],
      [multiplyAdd, (a, b, c) => a.mul(b).add(c), all, [], column],
      [(a, b) => movingAverage(a, b, 0.9), (a, b) => a.mul(0.9).add(b.mul(0.1)), all, all],
      [(a, b) => divideBySqrt(a, b.square(), 0.5), (a, b) => a.div(b.abs().add(0.5)), all, all],
    ])
      await expectSame((make) => (tf.getBackend() === "cpu" ? plain : ours)(...shapes.map(make)));
  }
  await holds(shapes, side, fc.nat(), (shape, size, seed) => {
    const axis = seed % (shape.length + 1);
    const [a, b] = [size, 2].map((length) => shape.toSpliced(axis, 0, length));
    return expectSame((make) =>
      tf.stack(tf.split(tf.concat([make(b), make(a)], axis), [size, 2], axis).slice(0, 1), axis),
    );
  });
  const rows = [
    [0, -Infinity, 1e30],
    [NaN, 1, 2],
    [-1e9, -1e9, -1e9],
    [-200, 0, 200],
  ];
  await expectSame(() => tf.logSoftmax(tf.tensor(rows)), { odd: 1 });
  // The backend's own operations take what ours made, in the shape that it has now.
  await expectSame((make) => {
    const x = make([6]).square();
    return x
      .reshape([6, 1])
      .minimum(x.reshape([1, 6]))
      .reverse(0)
      .add(x);
  });
}

test.each(["fused", "plain"])("the %s WebAssembly loops compute what TensorFlow.js does", async (build) => {
  await useBackend("wasm");
  expect(WebAssembly.validate(Buffer.from(FUSED, "base64"))).toBe(true);
  if (build === "plain") {
    vi.spyOn(WebAssembly, "validate").mockImplementation((bytes) =>
      Buffer.from(PLAIN, "base64").equals(bytes),
    );
    registerLoopKernels(wasmMachine());
  }
  await expectAllKernelsRight();
});

const features = fs.existsSync("/proc/cpuinfo") ? fs.readFileSync("/proc/cpuinfo", "utf8") : "";
/** This processor's own build, and those for narrower vectors that it can run too. */
const TARGETS = [
  "own",
  ...(features.includes(" avx2 ") ? ["x86-64"] : []),
  ...(features.includes(" avx512f ") ? ["haswell"] : []),
];

for (const target of TARGETS) {
  testWith("native")(
    `the native loops for ${target} processors compute what TensorFlow.js does`,
    async () => {
      await useBackend("native");
      if (target !== "own") {
        const file = path.join(scratch(), "loops.node");
        compileLoops(file, `-march=${target}`);
        registerLoopKernels(nativeMachine(tf.backend(), { addon: createRequire(file)(file), threads: 3 }));
      }
      await expectAllKernelsRight();
      await expectSame((make) => tf.matMul(make([40, 300]), make([300, 3001])).div(4)); // large enough for threads
    },
  );
}

testWith("native")("the pool uses a freed block again, and gives back what lies idle", () => {
  vi.useFakeTimers();
  const pool = createPool(host.nativeLoops().addon);
  const [idle, busy] = [pool.take(5000), pool.take(5000)];
  pool.giveBack(idle);
  for (let round = 0; round < 5; round++) {
    pool.giveBack(busy);
    vi.advanceTimersByTime(1000);
    expect(pool.take(8000)).toBe(busy);
  }
  vi.useRealTimers();
  expect([idle.buffer.byteLength, busy.buffer.byteLength > 8000]).toEqual([0, true]);
});

test("the compiled loops are those of their source, and compiling them leaves sorting as it was", () => {
  for (const [file, text] of deriveLoops()) expect(fs.readFileSync(file, "utf8")).toBe(text);
  expect([9, 10].sort()).toEqual([10, 9]);
});
