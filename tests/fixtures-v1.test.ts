// What users stored with a release must open in every later one. Never regenerate these files: add a folder.
import fs from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { asRecord, readLedger } from "../lab/classroom/ledger/ledger";
import { mtlab, ROOT, scratch } from "./support/cli";

const V1 = path.join(ROOT, "tests/fixtures/v1");
const inV1 = (name) => path.join(V1, name);
const expected = JSON.parse(fs.readFileSync(inV1("expected.json"), "utf8"));

function copyOf(name) {
  const copy = path.join(scratch(), name);
  fs.cpSync(inV1(name), copy, { recursive: true });
  return copy;
}

test("a model gives the perplexity that it gave", () => {
  const { stdout } = mtlab([
    "train",
    "--validate-only",
    "--json",
    "--data",
    inV1("corpus"),
    "--model-file",
    inV1("run/model"),
  ]);
  expect(JSON.parse(stdout).perplexity).toBeCloseTo(expected.perplexity, 2);
});

test("a tokenizer cuts text as it did", () => {
  const { stdout } = mtlab(["subwords", "segment", "--model", inV1("run/model/tokenizer.json")], {
    input: expected.text,
  });
  expect(stdout).toBe(expected.pieces);
});

test("a checkpoint resumes, and reaches what it reached", () => {
  const { stdout } = mtlab([
    "train",
    "--resume",
    "--json",
    "--data",
    inV1("corpus"),
    "--output-dir",
    copyOf("run"),
    "--max-train-steps",
    "25",
  ]);
  expect(JSON.parse(stdout).perplexity).toBeCloseTo(expected.resumedPerplexity, 2);
});

test("an answered notebook still passes", () => {
  const { lessons } = JSON.parse(mtlab(["check", inV1("04-attention.ipynb"), "--json"]).stdout);
  const passed = lessons.flatMap(({ exercises }) => exercises).filter(({ status }) => status === "passed");
  expect(passed.map(({ id }) => id)).toEqual(expect.arrayContaining(expected.exercises));
});

test("a grades folder opens, whole", () => {
  const stored = JSON.parse(fs.readFileSync(inV1("grades/students/student-001/record.json"), "utf8"));
  expect(readLedger(copyOf("grades")).map((handIn) => asRecord(handIn))).toMatchObject([
    { ...stored, version: 2 },
  ]);
});
