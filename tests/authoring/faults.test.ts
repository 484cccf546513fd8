// What an author gets wrong, and what the build says about it.
import fs from "node:fs";
import path from "node:path";
import { expect, test, vi } from "vitest";
import { buildCourse } from "../../lab/authoring/build";
import { newCourse } from "../../lab/authoring/new-course";
import { readCatalog } from "../../lab/classroom/course/catalog";
import { writeTree } from "../classroom/grade/files";
import { scratch } from "../support/cli";

vi.spyOn(console, "error").mockImplementation(() => {});

/** Builds the starter with these files, each written anew or with one text replaced. */
async function build(files, folder = scratch()) {
  newCourse(folder);
  for (const [name, content] of Object.entries(files)) {
    const file = `solutions/src/${name.includes("/") ? "" : "word-counts/"}${name}`;
    const text = Array.isArray(content)
      ? fs.readFileSync(path.join(folder, file), "utf8").replace(...content)
      : content;
    writeTree(folder, { [file]: text });
  }
  await buildCourse(folder, { isForced: () => false });
  return readCatalog(folder);
}

test.each([
  [
    { "count-words.mistakes.ts": ['"text"]', '"text.toLowerCase() "]'] },
    /"keeps-capitals" passes the public check/,
  ],
  [
    { "count-words.mistakes.ts": ["[...counts].reverse()", "[...counts].slice(1)"] },
    /"backwards" does not pass/,
  ],
  [
    {
      "count-words.probe.ts": ["=> countWords(text)", "=> text"],
      "count-words.mistakes.ts": "export const variants = {};",
    },
    /Call it in a probe/,
  ],
  [
    {
      "count-words.probe.ts": [
        "const WORDS",
        'import { countWords as c } from "./count-words";\nc("");\nconst WORDS',
      ],
    },
    /students must not get/,
  ],
  [{ "count-words.probe.ts": ["points: 2,", "points: 2 2,"] }, /count-words\.probe\.ts, line \d+: /],
  [
    { "count-words.ts": [/countWords/g, "softmax"] },
    /function softmax occurs in 01-tensors and again in 50-word-counts/,
  ],
  [
    { "other.ts": "export function f() {\n// BEGIN SOLUTION\n// END SOLUTION\n}\n" },
    /other\.probe\.ts is needed/,
  ],
  [
    { "count-words.hidden.ts": "export const cases = { wrongName: () => [] };" },
    /wrongName, which is none of its probes/,
  ],
  [{ "evalution/changes.md": "" }, /in no lesson's folder/],
  [
    { "evaluation/changes.md": "\n@@ replace\nNo such words.\n@@ with\nMine." },
    /changes\.md, line 2: .*exactly once/,
  ],
  [{ "attention/changes.md": "@@ replace masks" }, /rests on "masks"/],
])("%j is refused, and nothing is written", async (files, message) => {
  const folder = scratch();
  await expect(build(files, folder)).rejects.toThrow(message);
  expect(fs.existsSync(path.join(folder, "data"))).toBe(false);
});

test("an elective of the kit's gives way to the course's own lesson, and a change can add after an exercise", async () => {
  const catalog = await build({
    "mine/14-mine.md": "# Mine\n\nWhat is mine?\n",
    "attention/changes.md": "@@ after masks\n::: question why-masks 1\nWhy?\n---\nSo.\n---\n1 point.\n:::",
  });
  expect(catalog.lessons.flatMap(({ id }) => (/^(13|14|50)/.test(id) ? id : []))).toEqual([
    "13-adapting",
    "14-mine",
    "50-word-counts",
  ]);
  expect(catalog.question("why-masks").lesson).toBe("04-attention");
});

test("a folder that holds a course is not written over", () => {
  expect(() => newCourse(writeTree(scratch(), { "course.yaml": "title: Mine" }))).toThrow(
    "nothing was written",
  );
});
