// A student hands in the project by git, and the instructor grades a clone.
import { execFileSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { beforeAll, expect, test } from "vitest";
import { GITHUB_BYTES, ignoreIfLarge } from "../../../lab/runs/folder/git-ignore";
import { mtlab, scratch } from "../../support/cli";
import { grade } from "../grade/command";
import { writeTree } from "../grade/files";

// Model-written.
const texts = {
  fr: "Je lis un livre ce soir.\nIl boit du thé vert.\n",
  en: "I am reading a book tonight.\nHe drinks some green tea.\n",
};
const corpus = ["train", "valid", "hidden"].flatMap((part) =>
  Object.entries(texts).map(([language, text]) => [`${part}.${language}`, text]),
);
const data = writeTree(scratch(), Object.fromEntries(corpus));
const copy = scratch();

const git = (...args) =>
  execFileSync("git", ["-c", "user.name=Ada", "-c", "user.email=ada@example.org", ...args], {
    cwd: copy,
    encoding: "utf8",
    stdio: "pipe",
  });

function train(run, steps) {
  const flags =
    `--n-layers 1 --embed-dim 32 --hidden-dim 32 --dropout 0 --optimizer adam --lr 0.01 --max-train-steps ${steps}
    --workers 1 --bleu-sentences 0 --eval-every 1000 --backend wasm`.split(/\s+/);
  const { status, stderr } = mtlab(["train", "--data", data, "--output-dir", path.join(copy, run), ...flags]);
  expect(status, stderr).toBe(0);
}

beforeAll(() => {
  expect(mtlab(["release", copy, "--lessons", "10", "--github"]).status).toBe(0);
  git("init");
  train("runs/first", 1);
  train("runs/second", 60);
});

test("the best run earns its points, and git takes nothing of a run but its model", () => {
  writeTree(copy, { "runs/broken/model/model.safetensors": "version https://git-lfs.github.com/spec/v1\n" });
  git("add", "-A");
  git("commit", "-m", "Hand in");
  expect(git("ls-files", "runs/second").trim().split("\n")).toEqual(
    ["config.json", "model.safetensors", "tokenizer.json"].map((name) => `runs/second/model/${name}`),
  );
  const clones = scratch();
  git("clone", ".", path.join(clones, "ada"));
  const { records } = grade([clones], {
    course: `lessons: [10]\nmodel: { sentences: ${JSON.stringify(data)} }`,
  });
  expect(records.ada.model).toMatchObject({ status: "scored", score: 10 });
  expect(records.ada.model.message).toMatch(
    /3 models, the one in \S*runs.second.model. counts.*runs.broken.*LFS pointer/,
  );
});

test("a model that GitHub would refuse stays out of git for as long as it is too large", () => {
  const folder = writeTree(path.join(copy, "runs/large/model"), { "model.safetensors": "" });
  const added = () => git("ls-files", "--others", "--exclude-standard", "runs/large");
  ignoreIfLarge(folder, GITHUB_BYTES + 1);
  expect(added()).toBe("");
  ignoreIfLarge(folder, 1);
  expect(added()).toBe("runs/large/model/model.safetensors\n");
});

test("training leaves a student's own .gitignore as it is", () => {
  const folder = writeTree(scratch(), { ".gitignore": "mine" });
  for (const bytes of [1, GITHUB_BYTES + 1]) ignoreIfLarge(folder, bytes);
  expect(fs.readFileSync(path.join(folder, ".gitignore"), "utf8")).toBe("mine");
});
