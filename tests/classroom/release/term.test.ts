// A short course from start to end, outside the kit's folder: the student's copy installs, checks and
// submits by itself, and Gradescope's two scripts grade that zip.
import { unzipSync } from "fflate";
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { beforeAll, expect, test, vi } from "vitest";
import { parse } from "yaml";
import { loadCourseFile } from "../../../lab/classroom/course/course-file";
import { noteRun } from "../../../lab/classroom/notebook/last-run";
import { gradeIdOf, readNotebook } from "../../../lab/classroom/notebook/read";
import { formatNotebook } from "../../../lab/classroom/notebook/write";
import { daysLateOn, scoreAtDeadline } from "../../../lab/classroom/release/autograder";
import { mtlab, ROOT, scratch } from "../../support/cli";
import { testWith } from "../../support/outside";
import { KIT } from "../../support/catalog";

const base = scratch();
const [copy, container, zip, home] = ["cours d'été", "autograder", "autograder.zip", "home"].map((name) =>
  path.join(base, name),
);
const env = { ...process.env, MTLAB_HOME: home, MTLAB_SEED: "", npm_config_prefer_offline: "true" };
const notebook = path.join(copy, "notebooks/04-attention.ipynb");
const pointsOf = (id) => KIT.exercises.find((entry) => entry.id === id).points;
/** The student gets `masks` and `heads` right, `attention` wrong, and leaves the rest. */
const EARNED = 7 + pointsOf("heads");

const run = (command, args, cwd = copy, more = {}) =>
  spawnSync(command, args, { cwd, env: { ...env, ...more }, encoding: "utf8" });
const student = (...args) => run(process.execPath, ["lab/bin/mtlab.js", ...args]);
const readJson = (file) => JSON.parse(fs.readFileSync(file, "utf8"));

beforeAll(() => {
  fs.chmodSync(base, 0o755);
  const course = path.join(base, "course.yaml");
  fs.writeFileSync(course, "points: { masks: 7 }\nlate: { percentPerDay: 10 }\n");
  const released = mtlab(["release", copy, "--course", course, "--lessons", "4", "--gradescope", zip], {
    env,
  });
  expect(released.stderr).toBe("");

  const [own, answered] = [
    readNotebook(notebook),
    readNotebook(path.join(ROOT, "solutions/04-attention.ipynb")),
  ];
  for (const cell of own.cells.filter((one) => ["masks", "heads", "attention"].includes(gradeIdOf(one)))) {
    cell.source = answered.cells
      .find((one) => gradeIdOf(one) === gradeIdOf(cell))
      .source.replace("Math.sqrt(", "Math.abs(");
  }
  fs.writeFileSync(notebook, formatNotebook(own));
});

test("the first command installs what the copy needs, danfo included, and none of our tools", () => {
  const { stdout, stderr } = student("check");
  expect(stderr).toContain("Installing");
  expect(stdout).toMatch(/04-attention .* 2 of \d passed/);
  expect(stdout).not.toContain("no notebook found");
  expect(fs.existsSync(path.join(copy, "node_modules/eslint"))).toBe(false);
  const script = `new (require("danfojs-node").DataFrame)([[1], [2]]).sum({ axis: 0 }).values.forEach((sum) => console.log(sum))`;
  expect(run(process.execPath, ["-e", script], path.join(copy, "dist")).stdout).toBe("3\n");
});

test("its kernel runs a lesson's imports, an answer and its check", () => {
  const script = `
    require("./dist/lab/shared/node/install-host");
    const notebook = require("./dist/lab/classroom/notebook/read.js").readNotebook(process.argv[1]);
    const code = notebook.cells.filter((cell) => cell.cell_type === "code");
    const at = code.findIndex((cell) => cell.id === "masks");
    const cells = [code[0], code[at], code[at + 1]];
    require("./dist/lab/tools/kernel/run-notebook.js")
      .runNotebook({ ...notebook, cells }, { folder: require("node:path").dirname(process.argv[1]) })
      .then((ran) => console.log(JSON.stringify(ran.cells[2].outputs)));`;
  const { stdout, stderr } = run(process.execPath, ["-e", script, notebook]);
  expect(stdout, stderr).toContain("✓");
});

test("the copy can neither grade nor release", () => {
  for (const args of [
    ["grade", "notebooks"],
    ["release", "../again"],
  ]) {
    expect(student(...args)).toMatchObject({
      status: 1,
      stderr: expect.stringMatching(/^mtlab: This is a student('s)? copy/),
    });
  }
});

test("submit warns of what is wrong, unfinished or unsaved, and packs the notebooks and the model", () => {
  vi.stubEnv("MTLAB_HOME", home);
  noteRun(path.dirname(notebook), "notebooks/04-attention.ipynb");
  vi.unstubAllEnvs();
  const { status, stderr } = student("submit", "--model", "data/model");
  expect(stderr).toContain("04-attention.ipynb was run after it was last saved");
  expect(stderr).toContain("not right yet: attention.");
  expect(stderr).toMatch(/unfinished: multi-head-attention/);
  expect(stderr).toContain("questions not answered");
  expect(status).toBe(0);
  expect(Object.keys(unzipSync(fs.readFileSync(path.join(copy, "submission.zip")))).sort()).toEqual([
    ...["model/config.json", "model/model.safetensors", "model/tokenizer.json"],
    "notebooks/04-attention.ipynb",
  ]);
});

test("the grader gives no points for what was supplied, even if it is not told", () => {
  const { stdout } = mtlab(["grade", path.join(copy, "submission.zip"), "--out", scratch(), "--json"], {
    env,
  });
  const [{ tests, score }] = JSON.parse(stdout);
  expect([...new Set(tests.map(({ lesson }) => lesson))]).toEqual(["04-attention"]);
  expect(score).toBe(pointsOf("masks") + pointsOf("heads"));
});

testWith("bash")("the workflow fails for a wrong answer, and shows the progress", () => {
  const workflow = fs.readFileSync(path.join(ROOT, "lab/classroom/release/templates/classroom.yml"), "utf8");
  const step = parse(workflow).jobs["run-autograding-tests"].steps.at(-1);
  const GITHUB_STEP_SUMMARY = path.join(base, "summary.md");
  const { status } = run(step.shell, ["-eo", "pipefail", "-c", step.run], copy, { GITHUB_STEP_SUMMARY });
  expect(status).toBe(1);
  expect(fs.readFileSync(GITHUB_STEP_SUMMARY, "utf8")).toMatch(/^ {4}.*attention/im);
});

test("a student's extension on Gradescope counts", () => {
  const metadata = {
    created_at: "2030-03-03T12:00:00.365935-07:00",
    assignment: { due_date: "2030-03-01T23:00:00.000000-07:00" },
  };
  const users = [{ assignment: { due_date: "2030-03-04T00:00:00.000000-07:00" } }];
  expect([metadata, { ...metadata, users }, {}].map((one) => daysLateOn(one, loadCourseFile()))).toEqual([
    2, 0, 0,
  ]);
});

test("on Gradescope, the score that stands is that of the last submission before the deadline", () => {
  const previous_submissions = [
    { submission_time: "2030-03-01T20:00:00-07:00", score: "12.5" },
    { submission_time: "2030-03-01T10:00:00-07:00", score: "14.0" },
    { submission_time: "2030-03-02T10:00:00-07:00", score: "13.0" },
  ];
  const metadata = { assignment: { due_date: "2030-03-01T23:00:00-07:00" }, previous_submissions };
  expect([metadata, {}].map((one) => scoreAtDeadline(one, loadCourseFile()))).toEqual([12.5, 0]);
});

testWith("linux")(
  "Gradescope's two scripts grade the zip, with the late policy, and survive their time limit",
  () => {
    const inContainer = (...parts) => path.join(container, ...parts);
    fs.mkdirSync(container);
    expect(run("unzip", ["-q", zip, "-d", "source"], container).status).toBe(0);
    expect(
      run("unzip", ["-q", path.join(copy, "submission.zip"), "-d", "submission"], container).status,
    ).toBe(0);
    fs.copyFileSync(inContainer("source/run_autograder"), inContainer("run_autograder"));
    const metadata = {
      created_at: "2030-03-02T12:00:00-07:00",
      assignment: { due_date: "2030-03-01T23:00:00-07:00" },
    };
    fs.writeFileSync(inContainer("submission_metadata.json"), JSON.stringify(metadata));
    // The same install has been seen to work above, and takes most of this file's time.
    fs.renameSync(path.join(copy, "node_modules"), inContainer("source/mtlab/node_modules"));
    const bare = { MTLAB_HOME: inContainer("no-home") };
    const setUp = run(inContainer("source/setup.sh"), [], "/", bare);
    expect(setUp.status, setUp.stderr).toBe(0);

    const graded = run(inContainer("run_autograder"), [], "/", bare);
    const results = readJson(inContainer("results/results.json"));
    expect(results.output, graded.stderr).not.toMatch(/stopped early|ran out of time/);
    expect(results.score).toBeCloseTo(0.9 * EARNED);
    expect(results.tests.find(({ tags }) => tags[0] === "attention")).toMatchObject({
      score: 0,
      status: "failed",
    });
    expect(results.tests.at(-1).name).toBe("Late penalty");
    expect(fs.readFileSync(inContainer("source/seed"), "utf8")).toBe(
      fs.readFileSync(path.join(home, "seed"), "utf8"),
    );
    expect(fs.existsSync(inContainer("no-home/seed"))).toBe(false);
    for (const secret of ["seed", "mtlab/solutions", "mtlab/tests", "mtlab/dist/tests"]) {
      expect(fs.statSync(inContainer("source", secret)).mode & 0o77).toBe(0);
    }
    if (process.getuid() === 0) expect(graded.stderr).toContain("user nobody");

    run(
      process.execPath,
      ["source/mtlab/dist/lab/classroom/release/autograder.js", container, "0"],
      container,
      bare,
    );
    expect(readJson(inContainer("results/results.json"))).toMatchObject({
      score: 0,
      output: expect.stringContaining("ran out of time"),
    });
  },
);

testWith("linux")("in an image without Node, setup.sh fetches it and checks its hash", () => {
  const [mirror, tools] = [scratch(), scratch()];
  const name = `node-${process.version}-linux-${process.arch}`;
  const script = `
    for tool in bash env dirname id uname sed curl grep sha256sum mkdir tar gzip rm ln chmod; do ln -s "$(command -v $tool)" "$3"; done
    ln -s /bin/true "$3/bwrap"
    mkdir -p "$1/bin" "$2" && ln -s "$4" "$1/bin/node" && tar czf "$2/$1.tar.gz" "$1"
    cd "$2" && sha256sum "$1.tar.gz" > SHASUMS256.txt`;
  expect(
    run("bash", ["-ec", script, "-", name, process.version, tools, process.execPath], mirror).status,
  ).toBe(0);
  const setUp = () =>
    run(path.join(container, "source/setup.sh"), [], "/", { PATH: tools, NODE_MIRROR: `file://${mirror}` });
  expect(setUp()).toMatchObject({ status: 0, stderr: "" });
  expect(fs.readlinkSync(path.join(container, "source/node-for-grading"))).toBe(
    path.join(container, "source/node/bin/node"),
  );
  fs.appendFileSync(path.join(mirror, process.version, `${name}.tar.gz`), "damage");
  expect(setUp()).toMatchObject({ status: 1, stdout: expect.stringContaining("FAILED") });
});
