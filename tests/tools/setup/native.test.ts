import fs from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { homePath } from "../../../lab/shared/node/paths";
import { mtlab, ROOT, scratch } from "../../support/cli";
import { testWith } from "../../support/outside";

const findingOf = (name, env) =>
  JSON.parse(mtlab(["doctor", "--json"], { env }).stdout).find((finding) => finding.name === name);

testWith("native")("doctor finds the built backend working, and setup leaves it as it is", () => {
  expect(findingOf("native backend").works).toBe(true);
  expect(mtlab(["setup", "native"])).toMatchObject({
    status: 0,
    stderr: expect.not.stringContaining("Compiling"),
  });
});

// This is also the way that a GPU takes.
testWith("native", "linux")("where the loops can't be compiled, TensorFlow trains the same model", () => {
  const home = scratch();
  fs.mkdirSync(path.join(home, "native"));
  for (const name of ["tfjs_binding.node", "package"])
    fs.symlinkSync(homePath("native", name), path.join(home, "native", name));
  for (const lang of ["fr", "en"])
    for (const part of ["train", "valid"])
      fs.copyFileSync(path.join(ROOT, `data/sentences/public.${lang}`), path.join(home, `${part}.${lang}`));
  const flags = ["--debug", "--backend", "native", "--data", home, "--max-train-steps", "5", "--json"];
  const [slow, usual] = [{ MTLAB_HOME: home, CXX: path.join(home, "none") }, {}].map((env) =>
    mtlab(["train", ...flags, "--output-dir", scratch()], { env }),
  );
  expect(slow.stderr).toContain("until it can compile its loops");
  expect(usual.stderr).not.toContain("compile");
  expect(JSON.parse(slow.stdout).perplexity).toBeAllclose(JSON.parse(usual.stdout).perplexity, {
    rtol: 1e-3,
  });
});

test("a broken native backend falls back on wasm, and doctor says how to mend it", () => {
  const env = { MTLAB_HOME: scratch(), MTLAB_BACKEND: "" };
  expect(findingOf("native backend", env).detail).toMatch(/Not built.*mtlab setup native/);
  fs.mkdirSync(path.join(env.MTLAB_HOME, "native"));
  fs.writeFileSync(path.join(env.MTLAB_HOME, "native", "tfjs_binding.node"), "not a library");
  expect(findingOf("native backend", env).detail).toContain("--force");
  expect(mtlab(["translate"], { env, input: "Oui." })).toMatchObject({
    status: 0,
    stderr: "Backend: wasm (CPU)\n",
  });
  expect(mtlab(["translate", "--backend", "native"], { env, input: "" })).toMatchObject({
    status: 1,
    stderr: expect.stringContaining("mtlab setup native"),
  });
});

testWith("linux")("with no compiler, setup says what to install and leaves nothing behind", () => {
  const home = scratch();
  const result = mtlab(["setup", "native"], { env: { MTLAB_HOME: home, CXX: path.join(home, "none") } });
  expect(result).toMatchObject({ status: 1, stderr: expect.stringContaining("needs a C++ compiler") });
  expect(fs.readdirSync(home)).toEqual([]);
});
