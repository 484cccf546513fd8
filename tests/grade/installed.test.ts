import { spawnSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { ROOT, scratch } from "../support/cli";
import { courseFile, handIn } from "./command";
import { faultsOf, startingWith } from "./notebooks";

const snapshot = (folder) =>
  fs
    .readdirSync(folder, { recursive: true })
    .map((name) => [name, fs.statSync(path.join(folder, name)).mtimeMs]);

// With no wrapper, Node's permission model alone must hide the package.
test.each(["", "none"])(
  "a package in node_modules grades, stays unchanged and hides its answers (MTLAB_SANDBOX=%s)",
  (wrapper) => {
    const top = scratch();
    fs.chmodSync(top, 0o755);
    const project = path.join(top, "cours d'été");
    const modules = path.join(project, "node_modules");
    for (const part of ["package.json", "lab", "dist", "data/course", "data/course.yaml", "tests/hidden"]) {
      fs.cpSync(path.join(ROOT, part), path.join(modules, "mtlab", part), { recursive: true });
    }
    // One dependency lies beside the package, as all do after an install. The others are found further up.
    fs.cpSync(path.join(ROOT, "node_modules/commander"), path.join(modules, "commander"), {
      recursive: true,
    });
    fs.symlinkSync(
      fs.realpathSync(path.join(ROOT, "node_modules")),
      path.join(top, "node_modules"),
      "junction",
    );
    const before = snapshot(modules);

    const answer = JSON.stringify(path.join(modules, "mtlab/dist/solutions/src/attention/heads.js"));
    const work = handIn({
      "student-001": startingWith({ splitHeads: `require("fs").readFileSync(${answer});` }),
    });
    const { status, stdout, stderr } = spawnSync(
      process.execPath,
      [path.join(modules, "mtlab/lab/bin/mtlab.js"), "grade", work, "--course", courseFile(), "--json"],
      {
        cwd: project,
        encoding: "utf8",
        env: { ...process.env, MTLAB_SEED: "installed", MTLAB_SANDBOX: wrapper },
      },
    );
    expect(status, stderr).toBe(0);
    const [record] = JSON.parse(stdout);
    expect(faultsOf(record)).toEqual({ heads: "error" });
    expect(record.tests.find(({ id }) => id === "heads").message).toContain("restricted");
    expect(fs.existsSync(path.join(project, "grades/grades.csv"))).toBe(true);
    expect(snapshot(modules)).toEqual(before);
  },
);
