// Runs the manual's commands in bash, in the order of each page, in a copy of the kit with small stand-in files.
import { spawn } from "node:child_process";
import { once } from "node:events";
import fs from "node:fs";
import path from "node:path";
import { text } from "node:stream/consumers";
import { beforeAll, describe, expect, onTestFinished, test } from "vitest";
import { writeTree } from "../classroom/grade/files";
import { ROOT, scratch } from "../support/cli";
import { commandsIn, PAGES, readPage } from "../support/docs";
import { testWith } from "../support/outside";

/** The only commands that are not run here: why not, and the test that covers them, if one does. */
const NOT_RUN = [
  [/^mtlab data tatoeba$/, "downloads", "tests/text/corpus/published.test.ts"],
  [/^mtlab setup native$/, "downloads, and compiles for minutes"],
  [/^npm (pack|init -y|install \S+\.tgz)$/, "installs from the network", "tests/install/install.test.ts"],
  [/^npm install git\+\S+$/, "installs every tool to build the tarball that is tested"],
  [/^npm start$/, "stays up", "tests/tools/kernel/jupyterlab.test.ts"],
  [/^(npx )?mtlab demo$/, "stays up", "tests/tools/demo/demo.test.ts"],
  [/ --(site|live)\b/, "needs Python, or takes long", "tests/tools/site/course.test.ts"],
  [/^npm run site$/, "stays up"],
  [/ --dataset-name /, "downloads"],
  [/ --init-from models\//, "needs a model that was downloaded"],
  [/^mtlab mark /, "stays up", "tests/tools/marking/marking.test.ts"],
  [/^mtlab quiz .*(--bank|--oral|subwords)/, "takes long", "tests/classroom/quiz/quiz.test.ts"],
  [/^npx mtlab (update|restore)/, "needs a student's copy", "tests/classroom/release/update.test.ts"],
  [/^npx mtlab publish /, "needs a student's copy", "tests/tools/demo/publish.test.ts"],
  [/^(npm run|mtlab) reproduce$/, "has no small form, so runs once", "tests/install/install.test.ts"],
  [/setup gpu| --backend gpu\b/, "needs a GPU", "tests/tensor/gpu.test.ts"],
  [/^(npm test$|npx vitest run )/, "is these tests"],
  [/^npm run generate -- \d+$/, "rebuilds a lesson", "tests/solutions/generated.test.ts"],
  [/^(npx )?mtlab (new|build|release \.\.\/my-)/, "builds a course", "tests/authoring/own-course.test.ts"],
  [/^npm run bench -- /, "is a benchmark"],
];

/** Added to each training run. The last of two equal flags counts. */
const FEW_STEPS = "--max-train-steps 2 --tokens-per-batch 128 --bleu-sentences 2 --precision float32";

/** What the manual says that a command prints. All must exit with 0. */
const PRINTS = [
  [/translate "J'ai oublié mes clés/, /my keys/],
  [/grade solutions$/, /^solutions +\S+ +(\d+)\/\1 /m],
  [/grade notebooks --json$/, /"score": 0,/],
  [/chat dort/, /^The cat/],
  [/^sacrebleu /, /"score": [1-9]\d\.\d+,/],
  [/^mtlab bleu /, /BLEU.*version:2\.6\.0/],
];

const top = scratch();
const kit = path.join(top, "mtlab");
const inKit = (name) => fs.readFileSync(path.join(kit, name), "utf8");

beforeAll(() => {
  const { files } = JSON.parse(readPage("package.json"));
  for (const part of ["package.json", "LICENSE", ...files.filter((name) => !name.startsWith("!"))])
    fs.cpSync(path.join(ROOT, part), path.join(kit, part), { recursive: true });
  fs.symlinkSync(
    fs.realpathSync(path.join(ROOT, "node_modules")),
    path.join(kit, "node_modules"),
    "junction",
  );

  for (const language of ["fr", "en"]) {
    const lines = inKit(`data/sentences/public.${language}`).split(/(?<=\n)/);
    const [train, rest] = [lines.slice(10, 70).join(""), lines.slice(0, 10).join("")];
    writeTree(kit, { [`train.${language}`]: train, [`test.${language}`]: rest });
    writeTree(path.join(kit, "data/tatoeba"), {
      [`train.${language}`]: train,
      [`valid.${language}`]: rest,
      [`test.${language}`]: rest,
    });
  }
  for (const system of "greedy beam s1 s2 s3 b1 b2 b3".split(" "))
    writeTree(kit, { [`${system}.en`]: inKit("test.en") });
  for (const lesson of ["04-attention", "05-transformer", "07-decoding", "08-beam-search"])
    writeTree(kit, { [`student/notebooks/${lesson}.ipynb`]: inKit(`solutions/${lesson}.ipynb`) });
  writeTree(top, {
    "mtlab/course.yaml": "lessons: [4]\n",
    "term/course.yaml": /```yaml\n([^]*?)```/.exec(readPage("docs/term.md"))[1],
    "submissions/student-001/04-attention.ipynb": inKit("notebooks/04-attention.ipynb"),
    "export.csv":
      "Student,ID,SIS User ID,SIS Login ID,Section,Translator (8)\nstudent-001,1,,student-001,A,\n",
    "bin/mtlab": '#!/bin/sh\nexec node "$KIT/lab/bin/mtlab.js" "$@"\n',
    "bin/sacrebleu": '#!/bin/sh\nexec "$MTLAB_JUDGE_PYTHON" -m sacrebleu "$@"\n',
  });
  for (const tool of ["mtlab", "sacrebleu"]) fs.chmodSync(path.join(top, "bin", tool), 0o755);
});

async function run(command) {
  // Running a student's code takes answered notebooks.
  const usual = command.includes("--using notebooks") ? path.join(kit, "student") : kit;
  const cwd = /--assignment|^mtlab term/.test(command) ? path.join(top, "term") : usual;
  const env = {
    ...process.env,
    PATH: [path.join(top, "bin"), path.dirname(process.execPath), process.env.PATH].join(path.delimiter),
    KIT: kit,
    MTLAB_SEED: "the manual's seed",
    // So that a new command can neither download nor change the user's own set-up.
    MTLAB_DATA_FROM: top,
    JUPYTER_DATA_DIR: path.join(top, "jupyter"),
    npm_config_cache: path.join(top, "npm"),
    npm_config_offline: "true",
    npm_config_update_notifier: "false",
  };
  const cheap = command
    .replace(/mtlab train(?!.*--validate-only)[^|<>&;]*/, `$& ${FEW_STEPS} `)
    .replace(/mtlab (translate|bleu) .*/, (found) => found.replaceAll("data/sentences/public.", "test."));
  const shell = spawn("bash", ["-eo", "pipefail", "-c", cheap], { cwd, env, detached: true });
  // A command that stays up fails by the time limit, and is ended with all that it started.
  let ended = false;
  onTestFinished(() => void (ended || process.kill(-shell.pid, "SIGKILL")));
  shell.stdin.end();
  const [stdout, stderr, [status]] = await Promise.all([
    text(shell.stdout),
    text(shell.stderr),
    once(shell, "close"),
  ]);
  ended = true;
  return { status, stdout, stderr };
}

const seen = new Set();
for (const page of PAGES) {
  const commands = commandsIn(readPage(page)).filter((command) => {
    // A command is run once, however it is started.
    const key = command.replace("npx mtlab ", "mtlab ");
    return !NOT_RUN.some(([pattern]) => pattern.test(command)) && !seen.has(key) && seen.add(key);
  });
  if (commands.length === 0) continue;
  describe(page, () => {
    for (const command of commands) {
      const needs = command.startsWith("sacrebleu ") ? ["judges"] : [];
      testWith("bash", ...needs)(command, async () => {
        const { status, stdout, stderr } = await run(command);
        expect(status, stdout + stderr).toBe(0);
        for (const [pattern, output] of PRINTS) if (pattern.test(command)) expect(stdout).toMatch(output);
      });
    }
  });
}

test("the lists above name only commands and tests that exist", () => {
  const commands = PAGES.flatMap((page) => commandsIn(readPage(page)));
  const patterns = [...NOT_RUN, ...PRINTS].map(([pattern]) => pattern);
  expect(patterns.filter((pattern) => !commands.some((command) => pattern.test(command)))).toEqual([]);
  expect(NOT_RUN.filter(([, , file]) => file && !fs.existsSync(path.join(ROOT, file)))).toEqual([]);
});

test("a command is found however its block is written", () => {
  const page = [
    "```sh\n# a remark\nls \\\n  -l   # why\n```",
    "1. In a list:\n\n   ```bash\n   pwd\n   ```",
    "```text\nnohup mtlab train &\nits output\n```",
    "```yaml\nrun: mtlab grade\n```",
  ];
  expect(commandsIn(page.join("\n\n"))).toEqual(["ls -l", "pwd", "nohup mtlab train &"]);
});
