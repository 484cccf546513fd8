import fs from "node:fs";
import path from "node:path";
import { pathToFileURL } from "node:url";
import iconv from "iconv-lite";
import { chromium } from "playwright-core";
import { beforeEach, describe, expect, test, vi } from "vitest";
import { lessons } from "../../lab/course/catalog";
import { studentFolder } from "../../lab/grade/store";
import { decodeTable, formatTable } from "../../lab/io/table";
import { finalGrade } from "../../lab/results/final-grade";
import { checkHandBack, handBack } from "../../lab/results/hand-back";
import { exerciseFigures, leaderboard, mistakeFigures } from "../../lab/results/statistics";
import { scratch } from "../support/cli";
import { CHROMIUM, testWith } from "../support/outside";
import { COURSE, model, objectsOf, record, result, written } from "./records";

let out, said;
beforeEach(() => {
  [out, said] = [scratch(), ""];
  vi.spyOn(console, "error").mockImplementation((line) => (said += `${line}\n`));
});

const read = (...parts) => fs.readFileSync(path.join(out, ...parts));
const totals = async (records, options) =>
  (await handBack(out, records, COURSE, options)).map(({ total }) => total);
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
    const [{ id, prompt }] = lessons().flatMap(({ questions }) => questions);
    const manual = [written("First.", id), written("Second.")];
    await totals(["student-001", "student-002"].map((student) => record(student, { manual })));
    const rows = objectsOf(read("marks.csv"));
    expect(rows.map((row) => [row.question, row.student])).toEqual(
      [id, "why"].flatMap((question) =>
        ["", "student-001", "student-002"].map((student) => [question, student]),
      ),
    );
    expect(rows[0].answer).toContain(prompt);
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

  test("a mark outlives its student's absence, and is flagged when the answer changes", async () => {
    await totals(pair, sheetOf("student,question,mark\nstudent-001,why,2\n"));
    await totals([pair[1]]);
    expect(said).toContain('kept but not counted: no submission is from "student-001"');
    expect(await totals([record("student-001", { manual: [written("Something else.")] })])).toEqual([8]);
    expect(said).toContain("student-001, why: The answer changed after it was marked");
    editSheet((rows) => (rows[1].note = ""));
    said = "";
    await totals([record("student-001", { manual: [written("Something else.")] })]);
    expect(said).not.toContain("changed");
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
    expect(fs.readdirSync(out)).toEqual([]);
  });

  test("a sheet without its header is refused before grading", () => {
    expect(() => checkHandBack(out, sheetOf("a,b\n1,2\n"))).toThrow("needs a header");
  });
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
    { test: { id: "masks" }, meanScore: 3, passed: 0.5, wrong: 0.25, missing: 0.25 },
    { test: { id: "heads" }, meanScore: 1, passed: 0.25, wrong: 0.75, missing: 0 },
  ]);
  expect(mistakeFigures(grades).map(({ test, students }) => [test.id, students])).toEqual([
    ["heads", 2],
    ["masks", 1],
  ]);
  expect(leaderboard(grades).map(({ rank, student }) => `${rank}${student}`)).toEqual(["1b", "2a", "2c"]);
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
      const page = await (await browser.newContext({ offline: true })).newPage();
      await page.goto(pathToFileURL(path.join(out, "report.html")).href);
      await page.locator(".js-plotly-plot .bars").nth(1).waitFor({ state: "attached" });
      expect(await page.locator("table").first().innerText()).toMatch(
        /2\s+The attention\s+The scores are not scaled/,
      );
      expect(await page.locator('img[src="x"]').count()).toBe(0);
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
