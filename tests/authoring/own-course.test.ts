// The course of docs/courses.md, with the packed kit: build, release, answer, grade, and then a newer kit.
import { execSync, spawnSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { gunzipSync } from "node:zlib";
import { beforeAll, expect, test } from "vitest";
import { readNotebook } from "../../lab/classroom/notebook/read";
import { formatNotebook } from "../../lab/classroom/notebook/write";
import { writeTree } from "../classroom/grade/files";
import { cellOf } from "../classroom/grade/notebooks";
import { filesBelow } from "../classroom/release/leaks";
import { ROOT, scratch } from "../support/cli";
import { readPage } from "../support/docs";
import { testWith } from "../support/outside";

const home = scratch();
const at = (...names) => path.join(home, ...names);
const read = (...names) => fs.readFileSync(at(...names), "utf8");
const textOf = (...names) =>
  readNotebook(at(...names))
    .cells.map(({ source }) => source)
    .join("\n");
const kitFiles = () =>
  filesBelow(at("package")).map((name) => `${name} ${fs.statSync(at("package", name)).mtimeMs}`);
const linkModules = (copy) =>
  fs.symlinkSync(fs.realpathSync(path.join(ROOT, "node_modules")), at(copy, "node_modules"), "junction");
const change = (file, from, to) => fs.writeFileSync(at(file), read(file).replace(from, to));

function attempt(args, cwd = "course", kit = "package") {
  const env = { ...process.env, MTLAB_SEED: "a test's seed" };
  return spawnSync(process.execPath, [at(kit, "lab/bin/mtlab.js"), ...args], {
    cwd: at(cwd),
    env,
    encoding: "utf8",
  });
}
function run(...call) {
  const { status, stdout, stderr } = attempt(...call);
  expect(status, stdout + stderr).toBe(0);
  return stdout + stderr;
}

let untouched;
beforeAll(() => {
  const tarball = execSync(`npm pack --silent --ignore-scripts --pack-destination "${home}"`, { cwd: ROOT });
  execSync(`tar xzf ${String(tarball).trim().split("\n").at(-1)}`, { cwd: home });
  untouched = kitFiles();
  linkModules("package");
  run(["new", "course"], ".");
});

test("a new course builds, and its handout has nothing of translation", () => {
  expect(attempt(["release", "../first"]).stderr).toContain("mtlab build");
  expect(run(["build"])).toMatch(
    /^50-word-counts: made and proved the checks of count-words\.\n50-word-counts: running/,
  );
  expect(fs.readdirSync(at("course/notebooks"))).toEqual(["50-word-counts.ipynb"]);
  run(["release", "../first"]);
  expect(read("first/README.md")).not.toMatch(/French|translat|supplied/i);
  expect(fs.existsSync(at("first/supplied"))).toBe(false);
});

test("an exercise in lesson 9 takes three files, and only it is proved", () => {
  const page = readPage("docs/courses.md");
  const files = [...page.matchAll(/`(solutions\/src\/[^`]+)`[^`]*```\w+\n([^]*?)```/g)].map(
    ([, name, text]) => [name, text],
  );
  expect(files).toHaveLength(4);
  writeTree(at("course"), {
    ...Object.fromEntries(files),
    "course.yaml": /```yaml\n([^]*?)```/.exec(page)[1],
    "hidden/hidden.en": "The cat sleeps.\n",
    "hidden/hidden.de": "Die Katze schläft.\n",
  });
  expect(run(["build"]).trim().split("\n")).toEqual([
    "09-evaluation: made and proved the checks of chrf.",
    "09-evaluation: running the answered notebook.",
    "The course is built.",
  ]);
  const lesson = textOf("course/notebooks/09-evaluation.ipynb");
  expect(lesson).toMatch(
    /Your rival's model[^]*suit German[^]*## chrF\n[^]*todo\("chrf"\)[^]*## Where does it go wrong/,
  );
  expect(lesson).not.toContain("Your new model");
});

test("a student answers the handout, and the grader names the mistake", () => {
  run(["release", "../handout"]);
  expect(read("handout/README.md")).toMatch(/^# Machine translation, spring term[^]*English into German/);
  const project = textOf("handout/notebooks/10-project.ipynb");
  expect(project).toMatch(/spring term.*English into German[^]*sourceLang: "en",\s+targetLang: "de"/);
  expect(project).not.toMatch(/French|tatoeba|\{\{/i);
  const holding = filesBelow(at("handout")).filter((name) =>
    /5 \* matches|counts\.set\(word|partial credit within|\[reference, hypothesis\]/.test(
      read("handout", name),
    ),
  );
  expect(holding).toEqual([]);

  for (const lesson of ["09-evaluation", "50-word-counts"]) {
    const notebook = readNotebook(at("handout/notebooks", `${lesson}.ipynb`));
    const answered = readNotebook(at("course/solutions", `${lesson}.ipynb`));
    for (const id of ["ngram-matches", "chrf", "count-words"].filter((it) => cellOf(notebook, it)))
      cellOf(notebook, id).source = cellOf(answered, id).source.replace(
        "[hypothesis, reference]",
        "[reference, hypothesis]",
      );
    fs.writeFileSync(at("handout/notebooks", `${lesson}.ipynb`), formatNotebook(notebook));
  }
  linkModules("handout");
  expect(attempt(["check"], "handout", "handout").stdout).toMatch(
    /chrf: This weighs precision[^]*50-word-counts +✓/,
  );
  const args = ["grade", "../handout/notebooks", "--student", "student-001", "--json"];
  const [{ tests }] = JSON.parse(attempt(args).stdout);
  expect(
    tests
      .filter(({ status }) => status !== "missing")
      .map(({ id, mistake, status }) => [id, mistake ?? status]),
  ).toEqual([
    ["ngram-matches", "passed"],
    ["chrf", "favours-precision"],
    ["count-words", "passed"],
  ]);
  expect(read("course/grades/marks.csv")).toContain("partial credit within words");

  const quiz = attempt(["quiz", "grades", "--out", "quiz", "--lessons", "50", "--questions", "1", "--json"]);
  expect(quiz.status, quiz.stderr).toBe(0);
  expect(JSON.parse(quiz.stdout)).toMatchObject([
    { student: "student-001", questions: [{ exercise: "count-words" }] },
  ]);
});

testWith("judges")(
  "a site has the course's probes and types, and nothing of a lesson that is not released",
  () => {
    run(["release", "../site", "--site", "--lessons", "9"]);
    const { files, types } = JSON.parse(read("site/kit/index.json"));
    const probes = Object.keys(files).find((name) => name.endsWith("09-evaluation.probes.json"));
    expect(read("site", files[probes])).toContain("chrf.probe");
    const declared = String(gunzipSync(fs.readFileSync(at("site", types))));
    expect([declared.includes("chrf(hypothesis"), declared.includes("countWords(text")]).toEqual([
      true,
      false,
    ]);
    expect(Object.keys(files).join()).not.toContain("word-counts");
  },
);

test("a newer kit needs no merge, and the build says where what is replaced has changed", () => {
  fs.rmSync(at("package/node_modules"));
  expect(kitFiles()).toEqual(untouched);
  linkModules("package");
  const source = "package/solutions/src/evaluation/09-evaluation.md";
  change(source, "scores one point more", "is one point better");
  change(source, "::: question what-bleu-misses 2", "::: question what-bleu-misses 3");
  change(source, "## Ten counts", "## Ten numbers");
  expect(attempt(["release", "../handout"]).stderr).toContain("mtlab build");
  expect(run(["build"])).toMatch(
    /changes\.md, line 1: .* changed.*\n.*is one point better[^]*changes\.md, line 6: /,
  );
  expect(textOf("course/notebooks/09-evaluation.ipynb")).toMatch(
    /Your rival's model[^]*## Ten numbers[^]*suit German/,
  );
});
