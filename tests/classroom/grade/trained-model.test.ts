import fs from "node:fs";
import path from "node:path";
import { beforeAll, describe, expect, test } from "vitest";
import { descendsFrom, shippedSketches, sketchModel } from "../../../lab/classroom/grade/lineage";
import { MAX_MODEL_MEGABYTES } from "../../../lab/classroom/grade/trained-model";
import { randomNormal, seededRandom } from "../../../lab/shared/random";
import { readOwnModel, SHIPPED_MODEL } from "../../../lab/storage/model-files";
import { encodeSafetensors } from "../../../lab/tensor/safetensors";
import { mtlab, scratch } from "../../support/cli";
import { courseFile, grade, handIn, tryGrading } from "./command";
import { writeTree } from "./files";
import { lesson } from "./notebooks";

const filesOf = (folder, replaced = {}) => ({
  ...Object.fromEntries(
    fs.readdirSync(folder).map((name) => [name, fs.readFileSync(path.join(folder, name))]),
  ),
  ...replaced,
});

/** The shipped model's files, after `change(values, name)` on each weight. */
function shippedWith(change) {
  const { arrays } = readOwnModel(SHIPPED_MODEL);
  for (const [name, { values }] of Object.entries(arrays)) change(values, name);
  return filesOf(SHIPPED_MODEL, { "model.safetensors": encodeSafetensors(arrays) });
}

describe("a model's descent", () => {
  const random = seededRandom("noise");
  const spread = (values) => Math.sqrt(values.reduce((sum, value) => sum + value ** 2, 0) / values.length);
  const noisy = (values, share) => {
    const size = share * spread(values);
    values.forEach((value, i) => (values[i] = value + size * randomNormal(random)));
  };

  test("is recorded for the shipped model, and for the first that was ever shipped", () => {
    expect(shippedSketches()).toContainEqual(sketchModel(SHIPPED_MODEL));
    expect(shippedSketches()[0].targetEmbedding).toMatch(/^181c967e6acd8bc5/);
  });

  test.each([
    ["noise on every weight", true, (values) => noisy(values, 0.15)],
    ["a huge value in each matrix", true, (values) => (values[0] = 1e4)],
    ["only the encoder kept", true, (values, name) => name.startsWith("encoder") || noisy(values, 100)],
    ["every weight drawn anew", false, (values) => noisy(values, 100)],
  ])("with %s is %s", (_, expected, change) => {
    const sketch = sketchModel(writeTree(scratch(), shippedWith(change)));
    expect(shippedSketches().some((ancestor) => descendsFrom(sketch, ancestor))).toBe(expected);
  });
});

describe("a project from French into Chinese, on the instructor's own sentences", () => {
  // Model-written.
  const [fr, zh] = [
    "Je lis un livre.\nIl boit du thé.\nNous aimons les chats.\nElle va à la gare.\n",
    "我在看一本书。\n他在喝一杯茶。\n我们都喜欢猫。\n她要去火车站。\n",
  ];
  const parts = ["train", "valid", "hidden"].flatMap((part) => [
    [`${part}.fr`, fr],
    [`${part}.zh`, zh],
  ]);
  const data = writeTree(scratch(), Object.fromEntries(parts));
  const thresholds = "[{ bleu: 1, points: 2 }, { bleu: 50, points: 5 }]";
  const course = (more) => `lessons: [10]\nmodel: { thresholds: ${thresholds}, targetLang: zh, ${more} }`;

  function train(...flags) {
    const run = scratch();
    const { status, stderr } = mtlab([
      "train",
      "--data",
      data,
      "--target-lang",
      "zh",
      "--output-dir",
      run,
      "--workers",
      "1",
      "--bleu-sentences",
      "0",
      "--eval-every",
      "1000",
      "--backend",
      "wasm",
      ...flags,
    ]);
    expect(status, stderr).toBe(0);
    return filesOf(path.join(run, "model"));
  }

  let records, stderr;
  beforeAll(() => {
    const own = train(
      ..."--n-layers 1 --embed-dim 32 --hidden-dim 32 --dropout 0 --optimizer adam --lr 0.01 --max-train-steps 80".split(
        " ",
      ),
    );
    const folder = handIn({
      own,
      "one-value": shippedWith((values, name) => name === "targetEmbedding" && values[999]++),
      lora: train("--init-from", "shipped", "--lora-rank", "4", "--max-train-steps", "3"),
      "cut-short": { ...own, "model.safetensors": "12345678" },
      "too-large": { ...own, "model.safetensors": Buffer.alloc((MAX_MODEL_MEGABYTES + 1) * 2 ** 20) },
      none: lesson(),
    });
    ({ records, stderr } = grade([folder, "--jobs", "1"], {
      course: course(`sentences: ${JSON.stringify(data)}`),
    }));
  });

  test("earns the points of the highest threshold that its BLEU reaches, counted by characters", () => {
    expect(records.own.model).toMatchObject({ status: "scored", score: 5, bleu: expect.closeTo(100) });
    expect(stderr).toContain(
      "not scored, as their feedback explains: cut-short, lora, one-value, too-large.",
    );
  });

  test.each([
    ["one-value", "error", /comes with the course/],
    ["lora", "error", /comes with the course/],
    ["cut-short", "error", /^model.model\.safetensors/],
    ["too-large", "error", /limit of 64 MB/],
    ["none", "missing", /No trained model/],
  ])("earns nothing if it is %s", (student, status, message) => {
    expect(records[student].model).toMatchObject({
      status,
      score: 0,
      message: expect.stringMatching(message),
    });
  });

  test("is not graded without those sentences", () => {
    const { stderr } = tryGrading(["notebooks", "--out", scratch(), "--course", courseFile(course(""))]);
    expect(stderr).toContain("a folder with hidden.fr and hidden.zh");
  });
});
