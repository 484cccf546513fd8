import fc from "fast-check";
import fs from "node:fs";
import path from "node:path";
import { describe, expect, test } from "vitest";
import { readEntry } from "../../../lab/classroom/grade/entries";
import { parseLmsName, uploadRank } from "../../../lab/classroom/grade/lms";
import { withSubmission } from "../../../lab/classroom/grade/open-submission";
import { findSubmissions } from "../../../lab/classroom/grade/submissions";
import { studentFolder } from "../../../lab/classroom/records/record";
import { scratch } from "../../support/cli";
import { declaring, writeTree, zipOf } from "./files";

const WORK = "a notebook of the course";

/** What each student is found to have handed in, when `names` are given below a folder that holds `files`. */
async function survey(files, names = ["."], prepare = () => {}) {
  const folder = writeTree(path.join(scratch(), "class é"), files);
  prepare(folder);
  const warnings = [];
  const submissions = await findSubmissions(
    names.map((name) => path.join(folder, name)),
    {
      lessonOf: async (entry) =>
        entry.danger ? undefined : /^.* of the course$/.exec(await readEntry(entry).catch(() => ""))?.[0],
      warn: (message) => warnings.push(message),
      out: path.join(folder, "grades"),
    },
  );
  const found = {};
  for (const submission of submissions) {
    const contents = await withSubmission(submission, async (opened) => opened);
    found[submission.student] = {
      ...submission,
      ...contents,
      notebooks: contents.notebooks.map(({ name }) => path.basename(name)),
    };
  }
  return { found, students: Object.keys(found), warnings, folder };
}

describe("one submission or many", () => {
  test.each([
    ["a notebook", { "student-001.ipynb": WORK }, "student-001.ipynb", ["student-001"]],
    ["a folder of notebooks", { "a.ipynb": WORK, "old/b.ipynb": WORK, "x/c.ipynb": WORK }, ".", ["class é"]],
    [
      "a copy of the course",
      { "notebooks/a.ipynb": WORK, "supplied/b.ipynb": WORK, "lab/x.ts": "" },
      ".",
      ["class é"],
    ],
    ["damaged notebooks alone", { "a.ipynb": "", "model/config.json": "{}" }, ".", ["class é"]],
    [
      "a student's zip",
      { "s.zip": zipOf({ "hw/a.ipynb": WORK, "__MACOSX/hw/._a.ipynb": "" }) },
      "s.zip",
      ["s"],
    ],
    [
      "a folder with the zip of mtlab submit",
      { "submission.zip": zipOf({ "notebooks/a.ipynb": WORK }) },
      ".",
      ["class é"],
    ],
    [
      "a folder of folders",
      { "s1/a.ipynb": WORK, "s2/deep/a.ipynb": WORK, "s3/": "", "notes.txt": "" },
      ".",
      ["s1", "s2", "s3"],
    ],
    ["a class of one", { "s1/a.ipynb": WORK }, ".", ["s1"]],
    ["a class of one and an empty folder", { "s1/a.ipynb": WORK, "s2/": "" }, ".", ["s1", "s2"]],
    [
      "a folder of archives",
      { "s1.zip": zipOf({ "a.ipynb": WORK }), "s2.ZIP": "", "s3.tar.gz": "" },
      ".",
      ["s1", "s2", "s3"],
    ],
    [
      "a zip of a folder of folders",
      { "c.zip": zipOf({ "c/s1/a.ipynb": WORK, "c\\s2\\a.ipynb": WORK }) },
      "c.zip",
      ["s1", "s2"],
    ],
    [
      "a class with the instructor's notebook",
      { "plots.ipynb": "{}", "s1/a.ipynb": WORK, "s2/a.ipynb": WORK },
      ".",
      ["s1", "s2"],
    ],
    [
      "a student's folder for each lesson",
      {
        "a.ipynb": WORK,
        "week 2/b.ipynb": "lesson 2 of the course",
        "week 3/c.ipynb": "lesson 3 of the course",
      },
      ".",
      ["class é"],
    ],
    [
      "a class with its grades",
      { "grades/grades.csv": "", "s1/a.ipynb": WORK, "s2/a.ipynb": WORK },
      ".",
      ["s1", "s2"],
    ],
    [
      "a zip and the folder that it was unpacked into",
      { "s1/a.ipynb": WORK, "s1.zip": zipOf({ "a.ipynb": WORK }), "s2/a.ipynb": WORK },
      ".",
      ["s1", "s2"],
    ],
    [
      "a folder and a zip of one name",
      { "s1/a.ipynb": WORK, "S1.zip": zipOf({ "a.ipynb": WORK }) },
      ".",
      ["S1", "s1 (2)"],
    ],
  ])("%s", async (_, files, name, students) => {
    expect((await survey(files, [name])).students).toEqual(students);
  });

  test.each([
    ["folders", { "s1/a.ipynb": WORK, "s2/notebooks/a.ipynb": WORK }],
    ["zips", { "s1.zip": zipOf({ "a.ipynb": WORK }), "s2.zip": zipOf({ "a.ipynb": WORK }) }],
  ])("a loose notebook of the course does not make one student of a class of %s", async (_, files) => {
    const { students, warnings } = await survey({ ...files, "loose.ipynb": WORK });
    expect(students).toEqual(["s1", "s2"]);
    expect(warnings).toEqual([expect.stringMatching(/^loose.ipynb .* is left out/)]);
  });

  test.each([
    ["submission.zip", "submission (1).zip", "submission-2.zip"],
    ["submission", "submission 2", "submission-3", "submission 10"],
    ["s.zip/submission", "s.zip/submission 2.zip"],
    ["s_1_901_a (3).zip", "s_1_902_a.zip"],
  ])("uploads, and the folders that Safari makes of them, are in order from %s", (...places) => {
    const ranks = places.map((place) => uploadRank(`${place}/notebooks/a.ipynb`));
    for (let i = 1; i < ranks.length; i++) expect(ranks[i]).toBeGreaterThan(ranks[i - 1]);
  });

  test("files of one name are named after the folders that they lie in", async () => {
    const files = {
      "s1/submission.zip": zipOf({ "a.ipynb": WORK }),
      "s2/submission.zip": zipOf({ "a.ipynb": WORK }),
    };
    expect((await survey(files, Object.keys(files))).students).toEqual(["s1", "s2"]);
  });

  test("backups and dependencies are not read, and zips in zips are", async () => {
    const inner = zipOf({ "x/b.ipynb": WORK, "node_modules/.bin/tsc": { link: "../typescript" } });
    const { found } = await survey({
      "s1/a.ipynb": WORK,
      "s1/.ipynb_checkpoints/c.ipynb": WORK,
      "s1/w.zip": zipOf({ "v.zip": inner }),
    });
    expect(found.s1).toMatchObject({ notebooks: ["a.ipynb", "b.ipynb"], notes: [] });
  });
});

describe("bulk downloads", () => {
  const canvas = {
    "studentone_101_9001_04-attention.ipynb": WORK,
    "studentone_101_9002_05-transformer-1.ipynb": WORK,
    "studenttwo_LATE_102_9003_submission.zip": zipOf({ "notebooks/a.ipynb": WORK }),
    "studenttwo_103_9004_essay.pdf": "",
    "LATE_anon_x7Kq2_9005_a.ipynb": WORK,
  };

  test.each([
    ["zip", { "submissions.zip": zipOf(canvas) }, ["submissions.zip"]],
    ["folder", canvas, ["."]],
    ["folder that holds the zip", { "download.zip": zipOf(canvas) }, ["."]],
    ["list of files", canvas, Object.keys(canvas)],
  ])("Canvas, as a %s", async (_, files, names) => {
    const { found, students } = await survey(files, names);
    expect(students).toHaveLength(4);
    expect(found).toMatchObject({
      studentone: { lms: { system: "canvas", id: "101" }, late: false, notebooks: { length: 2 } },
      "studenttwo (102)": { late: true, notebooks: ["a.ipynb"] },
      "studenttwo (103)": { late: false, notebooks: [] },
      "anon-x7Kq2": { late: true, notebooks: { length: 1 } },
    });
  });

  test("Moodle, in folders or flat, with decomposed accents", async () => {
    const { found } = await survey(
      {
        "m.zip": zipOf({
          "E\u0301le\u0300ve 001_41_assignsubmission_file/a.ipynb": WORK,
          "Student 002_42_assignsubmission_file_b.ipynb": WORK,
        }),
      },
      ["m.zip"],
    );
    expect(found["Élève 001"]).toMatchObject({ lms: { system: "moodle", id: "41" }, notebooks: ["a.ipynb"] });
    expect(found["Student 002"].notebooks).toHaveLength(1);
  });

  test("Gradescope, whose export says who and when", async () => {
    const list = `---
submission_7:
  :submitters:
  - :name: Student One
    :sid: '007'
    :email: one@example.org
  - :name: Student Two
    :sid:
    :email: two@example.org
  :created_at: 2030-03-01 04:00:00.123456000 -08:00
  :score: 3.0
submission_8:
  :submitters:
  - :name: Student Three
    :email: three@example.org
  :created_at: !ruby/object:ActiveSupport::TimeWithZone
    utc: &1 2030-03-02 12:00:00.000000000 Z
    time: *1
`;
    const files = {
      "x/submission_metadata.yml": list,
      "x/submission_7/a.ipynb": WORK,
      "x/submission_8/b.ipynb": WORK,
    };
    const { found } = await survey({ "export.zip": zipOf(files) }, ["export.zip"]);
    expect(found).toMatchObject({
      "Student One": {
        time: "2030-03-01T12:00:00.000Z",
        authors: [{ also: ["007"] }, { email: "two@example.org" }],
        notebooks: ["a.ipynb"],
      },
      "Student Three": { time: "2030-03-02T12:00:00.000Z", notebooks: ["b.ipynb"] },
    });
  });

  test("a Moodle group and a participant with the same number stay apart", async () => {
    const { found } = await survey({
      "Group A_41_assignsubmission_file/a.ipynb": WORK,
      "Student 001_41_assignsubmission_file/b.ipynb": WORK,
    });
    expect(found).toMatchObject({
      "Group A": { notebooks: ["a.ipynb"] },
      "Student 001": { notebooks: ["b.ipynb"] },
    });
  });

  test.each([
    "04_attention.ipynb",
    "notes_2024_03_draft.ipynb",
    "lab_04_05_final.ipynb",
    "lab_4_5_final.ipynb",
  ])("%s is an ordinary name", (name) => {
    expect(parseLmsName(name)).toBeUndefined();
  });
});

describe("an unsafe zip is refused for that student alone", () => {
  const nested = (depth) =>
    depth === 0 ? zipOf({ "a.ipynb": WORK }) : zipOf({ "inner.zip": nested(depth - 1) });

  test.each([
    [zipOf({ "a.ipynb": WORK, "../escaped.txt": "x" }), /points outside/],
    [zipOf({ "a.ipynb": WORK, "x\\..\\..\\escaped.txt": "x" }), /points outside/],
    [zipOf({ "/escaped.txt": "x" }), /points outside/],
    [zipOf({ "C:/escaped.txt": "x" }), /points outside/],
    [zipOf({ "a.ipynb": { link: "../s2/a.ipynb" } }), /is a link/],
    [declaring(zipOf({ "a.ipynb": WORK }), 2 ** 31), /more than 1024 MB/],
    [nested(4), /at most 3 deep/],
  ])("case %#", async (zip, reason) => {
    const { found } = await survey({ "s1.zip": zip, "s2/a.ipynb": WORK });
    expect(found.s1).toMatchObject({ refused: expect.stringMatching(reason), notebooks: [] });
    expect(found.s2.notebooks).toEqual(["a.ipynb"]);
    expect((await survey({ "s1.zip": zip }, ["s1.zip"])).found.s1.refused).toMatch(reason);
  });

  test("inside a class's zip", async () => {
    const { found } = await survey(
      { "c.zip": zipOf({ "s1/a.ipynb": WORK, "s1/../../x": "", "s2/a.ipynb": WORK }) },
      ["c.zip"],
    );
    expect([found.s1.refused, found.s2.refused]).toEqual([
      expect.stringMatching(/points outside/),
      undefined,
    ]);
  });

  test("a file can't be read past the size that it declares", async () => {
    const root = writeTree(scratch(), { "s.zip": declaring(zipOf({ "a.ipynb": "0".repeat(5e6) }), 100) });
    const read = withSubmission({ root }, ({ notebooks }) => readEntry(notebooks[0]));
    await expect(read).rejects.toThrow(/too many bytes/);
  });

  test("a link to another student's notebook is not followed", async () => {
    const { found } = await survey({ "s1/": "", "s2/a.ipynb": WORK }, ["."], (folder) =>
      fs.symlinkSync("../s2/a.ipynb", path.join(folder, "s1/a.ipynb")),
    );
    expect(found.s1).toMatchObject({ notebooks: [], notes: [expect.stringContaining("is a link")] });
  });

  test("no damage to a zip stops the others", async () => {
    const zip = zipOf({ "hw/a.ipynb": WORK, "hw/b.zip": zipOf({ "c.ipynb": WORK }) });
    const damage = fc.array(fc.tuple(fc.nat(zip.length - 1), fc.nat(255)), { minLength: 1, maxLength: 6 });
    await fc.assert(
      fc.asyncProperty(damage, async (changes) => {
        const damaged = Buffer.from(zip);
        for (const [at, byte] of changes) damaged[at] = byte;
        const { found, students } = await survey({ "s1.zip": damaged, "s2/a.ipynb": WORK });
        expect([students, found.s2.notebooks]).toEqual([["s1", "s2"], ["a.ipynb"]]);
      }),
      { seed: 1, numRuns: 150 },
    );
  });
});

test("different students get different, harmless folder names", () => {
  const name = fc.oneof(
    fc.string({ unit: "binary", maxLength: 90 }),
    fc.constantFrom("..", ".", "con", "a/b", "a_b", ""),
  );
  fc.assert(
    fc.property(name, name, (a, b) => {
      expect(studentFolder(a)).toMatch(/^[^./\\:*?"<>|\p{Cc}][^/\\:*?"<>|\p{Cc}]*(?<![. ])$/u);
      expect(Buffer.byteLength(studentFolder(a))).toBeLessThan(256);
      expect(studentFolder(a) === studentFolder(b)).toBe(a === b);
    }),
    { seed: 1 },
  );
});
