import fs from "node:fs";
import path from "node:path";
import { expect, onTestFinished, test, vi } from "vitest";
import { loopsFile } from "../../../lab/shared/node/native-loops";
import { buildCuda } from "../../../lab/tools/setup/cuda";
import { mtlab, scratch } from "../../support/cli";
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

test("a broken native backend falls back on wasm, and doctor says how to mend it", () => {
  const env = { MTLAB_HOME: scratch(), MTLAB_BACKEND: "" };
  expect(findingOf("native backend", env).detail).toMatch(/Not built.*mtlab setup native/);
  fs.mkdirSync(path.join(env.MTLAB_HOME, "native"));
  fs.writeFileSync(loopsFile(path.join(env.MTLAB_HOME, "native")), "not a library");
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

testWith("native", "linux")("setup needs no Python and no network, and leaves one small file", () => {
  const env = { MTLAB_HOME: scratch(), MTLAB_PYTHON: "none", npm_config_offline: "true" };
  expect(mtlab(["setup", "native"], { env }).status).toBe(0);
  const folder = path.join(env.MTLAB_HOME, "native");
  expect(fs.readdirSync(folder).map((name) => fs.statSync(path.join(folder, name)).size < 1e6)).toEqual([
    true,
  ]);
});

test("CUDA is refused on an ARM processor, before anything is fetched", () => {
  vi.spyOn(process, "arch", "get").mockReturnValue("arm64");
  onTestFinished(() => void vi.restoreAllMocks());
  expect(() => buildCuda(() => expect.unreachable())).toThrow(/only for Linux or WSL 2 on an x86.*setup gpu/);
});
