// The cuda backend, on TensorFlow's CPU build where there is no GPU.
import fs from "node:fs";
import path from "node:path";
import { expect } from "vitest";
import { tf, useBackend, useCpu, withBackend } from "../../lab/tensor";
import { mtlab, ROOT, scratch } from "../support/cli";
import { testWith } from "../support/outside";
import { faultsOf } from "./differential";
import { OPERATIONS } from "./reference";

const test = testWith("cuda");

test("every operation and its gradient are right, and the same as in plain JavaScript", async () => {
  await useBackend("cuda");
  for (const name of Object.keys(OPERATIONS))
    expect(await faultsOf(name, Number(process.env.MTLAB_CASES ?? 15), ["cpu", "tensorflow"]), name).toEqual(
      [],
    );
});

test("what must run on the CPU leaves it, and comes back", async () => {
  await useBackend("cuda");
  const x = tf.tensor([1, 2]).square();
  expect(await withBackend(useCpu, async () => [tf.getBackend(), x.sum().arraySync()])).toEqual([
    "native",
    5,
  ]);
  expect([tf.getBackend(), x.sum().arraySync()]).toEqual(["tensorflow", 5]);
});

test("it trains the same model as wasm, and translates", () => {
  const data = scratch();
  for (const lang of ["fr", "en"])
    for (const part of ["train", "valid"])
      fs.copyFileSync(path.join(ROOT, `data/sentences/public.${lang}`), path.join(data, `${part}.${lang}`));
  const [ours, usual] = ["cuda", "wasm"].map((backend) => {
    const flags = ["--debug", "--backend", backend, "--workers", "2", "--max-train-steps", "5", "--json"];
    const { status, stdout, stderr } = mtlab(["train", ...flags, "--data", data, "--output-dir", scratch()]);
    expect(status, stderr).toBe(0);
    return JSON.parse(stdout);
  });
  expect(ours.perplexity).toBeAllclose(usual.perplexity, { rtol: 1e-3 });
  expect(mtlab(["translate", "--backend", "cuda", "Où est la gare ?"]).stdout).toContain("station");
});
