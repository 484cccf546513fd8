import iconv from "iconv-lite";
import fs from "node:fs";
import path from "node:path";
import { pathToFileURL } from "node:url";
import { chromium } from "playwright-core";
import { beforeEach, describe, expect, test, vi } from "vitest";
import { finalGrade } from "../../../lab/classroom/records/final-grade";
import { studentFolder } from "../../../lab/classroom/records/record";
import { checkHandBack } from "../../../lab/classroom/reports/hand-back";
import { exerciseFigures, leaderboard, mistakeFigures } from "../../../lab/classroom/reports/statistics";
import { decodeTable, formatTable } from "../../../lab/shared/node/csv";
import { scratch } from "../../support/cli";
import { CHROMIUM, testWith } from "../../support/outside";
import { COURSE, handBackRecords, model, objectsOf, record, result, withLate, written } from "./records";
import { KIT } from "../../support/catalog";

let out, said;
beforeEach(() => {
  [out, said] = [scratch(), ""];
  vi.spyOn(console, "error").mockImplementation((line) => (said += `${line}\n`));
});

const read = (...parts) => fs.readFileSync(path.join(out, ...parts));
const totals = async (records, options) =>
  (await handBackRecords(out, records, COURSE, options)).map(({ total }) => total);
const pair = [record("student-001"), record("student-002")];

/** Edits marks.csv as a marker does. */
function editSheet(edit, encode = (bytes) => bytes, format = {}) {
  const rows = objectsOf(read("marks.csv"));
  edit(rows);
  const columns = [...new Set(rows.flatMap(Object.keys))];
  const table = [columns, ...rows.map((row) => columns.map((name) => row[name]))];
  fs.writeFileSync(path.join(out, "marks.csv"), encode(formatTable(table, format)));
}

function sheetOf(text) {
  const file = path.join(scratch(), "assistant.csv");
  fs.writeFileSync(file, text);
  return { marks: [file] };
}

describe("marks", () => {
  test("answers are collected by question, each under its prompt and mark scheme", async () => {
    const [{ id, prompt }] = KIT.lessons.flatMap(({ questions }) => questions);
    const manual = [written("First.", id), written("Second.")];
    await totals(["student-001", "student-002"].map((student) => record(student, { manual })));
    const rows = objectsOf(read("marks.csv"));
    expect(rows.map((row) => [row.question, row.student])).toEqual(
      [id, "why"].flatMap((question) =>
        ["", "student-001", "student-002"].map((student) => [question, student]),
      ),
    );
    expect(rows[0].answer).toContain(prompt.split("\n")[0]);
    expect(rows[0].answer).toMatch(/MARK SCHEME: \S/);
    expect(read("students/student-001/feedback.html").toString()).not.toContain(
      rows[0].answer.split("MARK SCHEME: ")[1].slice(0, 25),
    );
  });

  test("marks, overrides and the marker's own column survive Excel, a regrade and a newcomer", async () => {
    expect(await totals(pair)).toEqual([6, 6]);
    const asExcel = (bytes) => iconv.encode(bytes.toString(), "windows-1252");
    editSheet(
      (rows) => {
        Object.assign(rows[1], { mark: "1,5", comment: "Très bien", marker: "ta-1" });
        rows.push({ question: "attention", student: "Student-002", mark: "3", comment: "Nearly." });
      },
      asExcel,
      { separator: ";", bom: false, lineEnd: "\r\n" },
    );
    const grown = [record("student-000"), ...pair];
    expect(await totals(grown)).toEqual([6, 7.5, 9]);
    const saved = read("marks.csv");
    expect(await totals(grown)).toEqual([6, 7.5, 9]);
    expect(read("marks.csv")).toEqual(saved);
    expect(objectsOf(saved)[2]).toMatchObject({
      marker: "ta-1",
      note: "",
      answer: expect.stringContaining("√"),
    });
    expect(objectsOf(read("grades.csv"))[1]).toMatchObject({
      total: "7.5",
      score: "6",
      why: "1.5",
      unmarked: "0",
    });
    expect(JSON.parse(read("students/student-002/results.json").toString()).score).toBe(9);
    expect(read("students/student-001/feedback.html").toString()).toContain("Très bien");
  });

  test("a mark outlives its student's absence, and stays with the answer that it was given for", async () => {
    await totals(pair, sheetOf("student,question,mark\nstudent-001,why,2\n"));
    fs.rmSync(path.join(out, "students/student-001"), { recursive: true });
    await totals([pair[1]]);
    expect(said).toContain('kept but not counted: no submission is from "student-001"');
    expect(await totals([record("student-001", { manual: [written("Something else.")] })])).toEqual([6, 6]);
    expect(said).toContain("student-001, why: the answer changed after it was marked");
    expect(await totals(pair)).toEqual([8, 6]);
    expect(read("marks.csv").toString()).not.toContain("does not count");
  });

  const withCode = (status, code) => [record("a", { tests: [result("attention", 4, status, { code })] })];

  test.each([
    ["once it has counted", true],
    ["before it has counted", false],
  ])("an override of failed code ends with that code, %s", async (_, isCounted) => {
    await totals(withCode("failed", "wrong"));
    fs.appendFileSync(path.join(out, "marks.csv"), "attention,a,3,Nearly.\n");
    if (isCounted) expect(await totals(withCode("failed", "wrong"))).toEqual([3]);
    expect(await totals(withCode("passed", "right"))).toEqual([4]);
    expect(said).toContain("a, attention: the answer changed after it was marked");
    expect(read("students/a/feedback.html").toString()).toContain("was for other code, and no longer counts");
  });

  test("an override in a sheet that is merged at every run does not move to new code", async () => {
    const sheet = sheetOf("student,question,mark\na,attention,3\n");
    expect(await totals(withCode("failed", "wrong"), sheet)).toEqual([3]);
    expect(await totals(withCode("passed", "right"), sheet)).toEqual([4]);
    expect(await totals(withCode("passed", "right"), sheet)).toEqual([4]);
  });

  test("a backup that can't be written leaves the earlier one", async () => {
    await totals(pair);
    await totals(pair, sheetOf("student,question,mark\nstudent-001,why,2\n"));
    const before = [read("marks.csv"), read("marks.csv.bak")];
    const { writeFileSync } = fs;
    const full = vi.spyOn(fs, "writeFileSync").mockImplementation((file, data) => {
      if (!before[0].equals(Buffer.from(data))) return writeFileSync(file, data);
      throw Object.assign(new Error(), { code: "ENOSPC" });
    });
    const more = sheetOf("student,question,mark\nstudent-002,why,2\n");
    await expect(totals(pair, more)).rejects.toThrow(/marks.csv.bak: the disk is full/);
    full.mockRestore();
    expect([read("marks.csv"), read("marks.csv.bak")]).toEqual(before);
  });

  test("no answer can make the sheet unreadable", async () => {
    const answers = [
      '"An open quote\nand more',
      "x = 1;\n".repeat(2800),
      "nul \0, lone \ud800, \ufffd",
      "sep=;\r",
    ];
    const records = [...answers, ...Array(4).fill(answers[1])].map((answer, i) =>
      record(`student-00${i}`, { manual: [written(answer)] }),
    );
    await totals(records, sheetOf("student,question,mark\nstudent-000,why,1\n"));
    expect((await totals(records))[0]).toBe(7);
    expect(said).not.toContain("changed");
  });

  test("a student number that lost its zeros is still found", async () => {
    expect(await totals([record("007")], sheetOf("student,question,mark\n7,why,1\n"))).toEqual([7]);
  });

  test.each([
    ["student-001,why,20", /row 2: the mark 20 for why is more than its 2 points/],
    ["student-001,masks,-1", /below 0/],
    ["student-001,why,1/2", /row 2: "1\/2" is not a number/],
    ["student-001,why,1\nstudent-001,why,2", /row 2 and .* row 3 give student-001 two marks/],
  ])("%s is refused, and nothing is written", async (rows, message) => {
    await expect(totals(pair, sheetOf(`student,question,mark\n${rows}\n`))).rejects.toThrow(message);
    expect(fs.readdirSync(out).filter((name) => name.endsWith(".csv"))).toEqual([]);
  });

  const append = (text) => fs.appendFileSync(path.join(out, "marks.csv"), text);

  test.each(["", ",,,,"])("the manual's short rows count when appended, padded with %j", async (padding) => {
    await totals(pair);
    const rows = [
      "attention,student-002,3,Right idea.",
      "adjustment,student-001,-5,",
      "why,student-001,1.5,Good.",
      "days-late,student-002,2,",
      "masks,student-002,,Neat.",
    ];
    append(rows.map((row) => `${row}${padding}\n`).join(""));
    const regrade = async () =>
      (await handBackRecords(out, pair, withLate({ percentPerDay: 10 }))).map(({ total }) => total);
    expect(await regrade()).toEqual([2.5, 7.2]);
    expect(read("students/student-002/feedback.html").toString()).toMatch(/Neat\.[^]*Right idea\./);
    expect(said).not.toMatch(/not counted|renewed|changed/);
    await totals([record("student-000"), ...pair]);
    expect(objectsOf(read("marks.csv"))).toContainEqual(
      expect.objectContaining({ question: "attention", answer: "", mark: "3", comment: "Right idea." }),
    );
    expect(await regrade()).toEqual([6, 2.5, 7.2]);
  });

  test.each(["attention,student-002,3,4", "attention,student-002,3,Good,2", "why,student-001,two,Good."])(
    "the doubtful row %s is refused, and stays",
    async (row) => {
      await totals(pair);
      append(`${row}\n`);
      await expect(totals(pair)).rejects.toThrow(/row 5 has .* Put the mark under mark/);
      expect(read("marks.csv").toString()).toContain(row);
    },
  );

  test("whatever else was typed outlives a rewrite", async () => {
    await totals(pair, sheetOf("question,student,mark,note\nwhy,student-001,1,Ask again\n"));
    append("attention;student-002;3;Nearly.\nmasks,student-001,three\n,,First note\n,,Second note\n");
    append("adjustment,student-002,,,1,One.\nadjustment,student-002,,,1,Two.\n");
    fs.writeFileSync(path.join(out, "marks.csv"), `Autumn term\n${read("marks.csv").subarray(3)}`);
    await totals([record("student-001", { manual: [written("Something else.")] }), pair[1]]);
    const typed = [
      "Autumn term",
      "Ask again",
      "3;Nearly.",
      "three",
      "First note",
      "Second note",
      "One.\nTwo.",
    ];
    expect(typed.filter((text) => !read("marks.csv").includes(text))).toEqual([]);
    expect(said).toMatch(/row 6 is kept but not counted.*\n.*row 7 is kept but not counted/);
  });

  test("what is typed over our cells, or replaced from another sheet, is reported and backed up", async () => {
    await totals(pair);
    editSheet((rows) => ([rows[1]["out of"], rows[2].answer] = ["1", "Too short"]));
    await totals(pair, sheetOf("question,student,mark\nwhy,student-001,1\n"));
    expect(said).toMatch(/renewed: 2, such as .*row/);
    expect(read("marks.csv.bak").toString()).toContain("Too short");
    const other = sheetOf("question,student,mark\nwhy,student-001,2\n");
    expect(await totals(pair, { ...other, replaceMarks: true })).toEqual([8, 6]);
    expect(said).toMatch(/student-001, why: 1 .*marks.csv, row 3.* is now 2 .*assistant.csv, row 2/);
  });

  test("a sheet without its header is refused before grading", () => {
    expect(() => checkHandBack(out, COURSE, sheetOf("a,b\n1,2\n"))).toThrow("needs a header");
  });
});

test("files of an earlier run are not left to pass for this one's", async () => {
  const [gradebook] = sheetOf("Name,Grade\nstudent-001,\n").marks;
  await totals([record("student-001", { model: model(20) })], { gradebook });
  expect([said.includes("out of date"), fs.readdirSync(out).includes("leaderboard.html")]).toEqual([
    false,
    true,
  ]);
  await totals(pair);
  expect(said).toMatch(/gradebook.csv is from an earlier run.*--gradebook/);
  expect(fs.readdirSync(out)).not.toContain("leaderboard.html");
});

test("the class report has figures for each written question and its rubric", async () => {
  const records = ["a", "b", "c"].map((name) => record(name)).concat(record("d", { manual: [written("")] }));
  const rows = "why,,1.5,Names saturation,r1\nwhy,,-0.5,Too long,r2\nwhy,a,,,r1\nwhy,b,,,r1 r2\n";
  await totals(records, sheetOf(`question,student,mark,comment,rubric\n${rows}`));
  expect(read("report.html").toString()).toMatch(
    /100%: Names saturation \(\+1\.5\).*50%: Too long \(−0\.5\).*1\.3 \/ 2.*2 of 3.*25%/,
  );
  expect(read("students/b/feedback.html").toString()).toContain("Names saturation (+1.5)\nToo long (−0.5)");
});

test("feedback shows every question without TeX, Markdown or advice about Jupyter", async () => {
  const manual = KIT.lessons.flatMap(({ questions }) => questions.map(({ id }) => written("Yes.", id)));
  await totals([record("student-001", { manual })]);
  const paragraphs = read("students/student-001/feedback.html")
    .toString()
    .match(/<p>.*?<\/p>/gs);
  expect(
    paragraphs.filter((text) => /[$\\_`*]|double-click/.test(text.replace(/<code>.*?<\/code>/g, ""))),
  ).toEqual([]);
  expect(paragraphs.join()).toMatch(/<em>les<\/em>[^]*division by √d\./);
});

test("the class's figures count mistakes by exercise, and rank ties alike", () => {
  const wrong = (id, mistake) => result(id, 4, "failed", { mistake });
  const grades = [
    record("a", { tests: [result("masks", 6), wrong("heads", "swapped")], model: model(20.04) }),
    record("b", { tests: [result("masks", 6, "missing"), wrong("heads", "swapped")], model: model(31) }),
    record("c", {
      tests: [{ ...wrong("masks", "swapped"), maxScore: 6 }, result("heads", 4)],
      model: model(19.96),
    }),
    record("d", { tests: [result("masks", 6), result("heads", 4, "timeout")] }),
    record("e", { tests: [result("masks", 6, "missing")], refused: "Unsafe." }),
  ].map((one) => finalGrade(one, COURSE));
  expect(exerciseFigures(grades)).toMatchObject([
    { test: { id: "masks" }, meanScore: 2.4, passed: 0.4, wrong: 0.2, missing: 0.4 },
    { test: { id: "heads" }, meanScore: 1, passed: 0.25, wrong: 0.75, missing: 0 },
  ]);
  expect(mistakeFigures(grades, KIT).map(({ test, students }) => [test.id, students])).toEqual([
    ["heads", 2],
    ["masks", 1],
    ["heads", 1],
  ]);
  expect(leaderboard(grades).map(({ rank, student }) => `${rank}${student}`)).toEqual(["1b", "2a", "2c"]);
});

test("failures with no name are grouped by what they did or by their line, and old records by their words", () => {
  const failures = [
    { symptoms: ["same result", "one line"] },
    { symptoms: ["an error", "another line"] },
    { symptoms: ["same result", "another line"] },
    { symptoms: ["something else"] },
    { message: "It throws." },
    { message: "It throws." },
  ];
  const grades = failures.map((more, i) =>
    finalGrade(record(`s${i}`, { tests: [result("heads", 4, "failed", more)] }), COURSE),
  );
  expect(mistakeFigures(grades, KIT).map(({ students }) => students)).toEqual([3, 2, 1]);
});

describe("students' text", () => {
  const TAG = `</title></script><img src=x onerror="document.title='ran'">`;
  const withText = (text) =>
    record(text, {
      tests: [result("masks", 6, "error", { message: `\`${text}\` ${text}`, mistake: "quoted" })],
      manual: [written(text)],
      model: { ...model(12), message: text },
      notes: [text],
    });

  test("is never a formula", async () => {
    const records = ["=1+1", "+A1", "-2+3", "@SUM(A1)", "\t=1"].map(withText);
    await totals(records);
    for (const file of ["grades.csv", "marks.csv"]) {
      const cells = decodeTable(read(file), file).rows.flat();
      expect(cells).toContain("'=1+1");
      expect(cells.filter((cell) => /^\s*[=+\-@]/.test(cell))).toEqual([]);
    }
    editSheet((rows) => rows.slice(1).forEach((row) => (row.mark = "1")));
    expect(await totals(records)).toEqual([5, 5, 5, 5, 5]);
  });

  testWith("chromium")("stays text in a browser, where the report draws its plots offline", async () => {
    await totals([withText(TAG), ...pair]);
    const browser = await chromium.launch({ executablePath: CHROMIUM });
    try {
      const page = await (
        await browser.newContext({ offline: true, viewport: { width: 390, height: 844 } })
      ).newPage();
      await page.goto(pathToFileURL(path.join(out, "report.html")).href);
      await page.locator(".js-plotly-plot .bars").nth(1).waitFor({ state: "attached" });
      expect(await page.locator("table").first().innerText()).toMatch(
        /2\s+The attention\s+The scores are not scaled/,
      );
      expect(await page.locator('img[src="x"]').count()).toBe(0);
      expect(await page.evaluate("document.documentElement.scrollWidth")).toBe(390);
      expect((await page.locator(".xtick text").first().boundingBox()).height).toBeGreaterThan(11);
      expect(read("leaderboard.html").toString()).toMatch(/&lt;img(?![^]*student-001)/);
      await page.getByRole("link", { name: TAG }).first().click();
      await page.waitForURL(/feedback\.html$/);
      expect(decodeURIComponent(page.url())).toContain(studentFolder(TAG));
      expect(await page.title()).toBe(`Feedback for ${TAG}`);
      expect(await page.locator("blockquote").innerText()).toBe(TAG);
      expect(await page.locator("img, script").count()).toBe(0);
    } finally {
      await browser.close();
    }
  });
});
