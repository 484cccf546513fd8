import fc from "fast-check";
import iconv from "iconv-lite";
import fs from "node:fs";
import path from "node:path";
import { describe, expect, test, vi } from "vitest";
import { editCells } from "../../../lab/classroom/reports/edit-cells";
import { decodeTable } from "../../../lab/shared/node/csv";
import { scratch } from "../../support/cli";
import { COURSE, handBackRecords, record } from "./records";

// The class report is slow to draw, and is no part of a gradebook.
vi.mock("../../../lab/classroom/reports/class-report", async () => ({
  reportPage: () => "",
  leaderboardPage: () => undefined,
}));

const file = path.join(scratch(), "gradebook.csv");

/** Each student has 6 of 12 points. */
async function fill(content, students, options = {}, course = COURSE, out = scratch()) {
  fs.writeFileSync(file, content);
  const said = vi
    .spyOn(console, "error")
    .mockImplementation(() => {})
    .mockClear();
  const records = students.map((one) => (typeof one === "string" ? record(one) : one));
  await handBackRecords(out, records, course, { gradebook: file, ...options });
  const bytes = fs.readFileSync(path.join(out, "gradebook.csv"));
  return { bytes, text: bytes.toString(), said: said.mock.calls.join("\n") };
}
const from = (system, id, name, student = name) => record(student, { lms: { system, id, name } });

const canvas = (
  first = "",
  second = "",
) => `Student,ID,SIS User ID,SIS Login ID,Section,Quiz (7),Translator (8),Current Score
,,,,,,Manual Posting,
    Points Possible,,,,,10.00,25.00,(read only)
"Élève, Un",101,0042,eleve1@example.org,"A",9.50,${first},95.00
"Élève, Deux",102,0043,eleve2@example.org,"A",8.00,${second},80.00
`;

const TRANSLATOR = { gradebookColumn: "translator" };

describe("Canvas", () => {
  test.each([
    ["utf-8", false, "\n"],
    ["utf-8", true, "\r\n"],
    ["utf-16le", true, "\r\n"],
    ["utf-16be", true, "\n"],
    ["windows-1252", false, "\r\n"],
  ])("in %s, only the grade's bytes change", async (encoding, addBOM, lineEnd) => {
    const saved = (text) => iconv.encode(text.replaceAll("\n", lineEnd), encoding, { addBOM });
    const { bytes, said } = await fill(saved(canvas()), [from("canvas", "102", "renamed")], TRANSLATOR);
    expect(bytes).toEqual(saved(canvas("", "12.5")));
    expect(said).toContain('1 of 2 rows of the column "Translator (8)"');
    expect(said).toContain("scaled from 12 points to the gradebook's 25");
    expect(said).toContain("Élève, Un");
  });

  test.each([
    "eleve1",
    "ELEVE1@example.org",
    "0042",
    "101",
    "Un Élève",
    "eleve_un",
    "Élève, Un".normalize("NFD"),
  ])("a folder called %s finds its row", async (name) =>
    expect((await fill(canvas(), [name], TRANSLATOR)).text).toBe(canvas("12.5")),
  );

  test("whoever is in doubt is listed and not filled in", async () => {
    const { text, said } = await fill(
      canvas(),
      ["eleve1", "0042", "A", "student-009", from("canvas", "102", undefined, "anon-102")],
      TRANSLATOR,
    );
    expect(text).toBe(canvas());
    expect(said).toMatch(/Élève, Un \(Canvas 101\): fits (eleve1, 0042|0042, eleve1)/);
    expect(said).toMatch(
      /not matched to a row.*\n {2}0042\n {2}A\n {2}anon-102\n {2}eleve1\n {2}student-009/,
    );
  });

  test("a namesake with another id is another person", async () => {
    const students = [from("canvas", "999", "eleveun"), from("canvas", "102", "elevedeux")];
    expect((await fill(canvas(), students, TRANSLATOR)).text).toBe(canvas("", "12.5"));
  });

  test("the instructor chooses among several assignments", async () => {
    await expect(fill(canvas("1"), ["eleve1"])).rejects.toThrow(
      /--gradebook-column one of:\n {2}Quiz \(7\)\n {2}Translator \(8\)/,
    );
    const { text, said } = await fill(canvas("1"), ["eleve1"], { gradebookColumn: "translator" });
    expect(text).toBe(canvas("12.5"));
    expect(said).toContain("held a grade already");
    await expect(fill(canvas(), ["eleve1"], { gradebookColumn: "essay" })).rejects.toThrow(
      'no columns like "essay"',
    );
    await expect(fill(canvas(), ["eleve1"], { gradebookColumn: "current" })).rejects.toThrow("computes");
  });

  const term = { ...COURSE, assignment: "tensors", assignments: [{ name: "tensors" }, { name: "text" }] };
  const sheet = (headers, ...rows) =>
    [
      `Student,ID,SIS User ID,SIS Login ID,Section,${headers}`,
      ...rows.map((cells, i) => `s${i},${i + 1},,,A,${cells}`),
    ].join("\n");

  test.each(["N/A", "EX"])("the assignment's own column is filled, and %s stays in it", async (cell) => {
    const headers = "Tensors (1),Final exam (2)";
    const { text } = await fill(sheet(headers, ",", `${cell},`), ["s0", "s1"], {}, term);
    expect(text).toBe(sheet(headers, "6,", `${cell},`));
  });

  test.each([
    ["Lab 1 (1),Final exam (2)", ["3,", ","], COURSE],
    ["Lab 1 (1),Final exam (2)", ["N/A,", ","], COURSE],
    ["Final exam (2)", ["", ""], term],
    ["mtlab text (2),Tensors quiz (3)", [",", ","], term],
  ])("among %s no column is certain", async (headers, rows, course) => {
    await expect(fill(sheet(headers, ...rows), ["s0"], {}, course)).rejects.toThrow("--gradebook-column");
  });

  test("the column is remembered, wherever it then stands", async () => {
    const out = scratch();
    await fill(sheet("Lab (1),Exam (2)", ","), ["s0"], { gradebookColumn: "lab" }, COURSE, out);
    const { text } = await fill(sheet("Exam (2),Lab (1)", ",5"), ["s0"], {}, COURSE, out);
    expect(text).toBe(sheet("Exam (2),Lab (1)", ",6"));
  });

  test("a gradebook without the assignment gets a column", async () => {
    const lines = [
      "Student,ID,SIS User ID,SIS Login ID,Section",
      "Points Possible,,,,",
      "a,1,,x,A",
      "b,2,,y,A",
    ];
    expect((await fill(lines.join("\n"), ["x"])).text).toBe(
      lines.map((line, i) => `${line},${["mtlab", 12, 6, ""][i]}`).join("\n"),
    );
  });
});

describe("Moodle", () => {
  test("a grading worksheet in a language that we don't know, with a title, semicolons and decimal commas", async () => {
    const sheet = (grade) =>
      `Kurssi MT101\n\nTunniste;"Koko nimi";Tila;Arvosana;Enimmäisarvosana;Palaute\n` +
      `"Osallistuja 31";"Opiskelija Yksi";Palautettu;;15,00;\n"Osallistuja 32";"Opiskelija Yksi";Palautettu;${grade};15,00;"a\n""b"""\n`;
    expect((await fill(sheet(""), [from("moodle", "32", "Opiskelija Yksi")])).text).toBe(sheet("7,5"));
  });

  test("a worksheet whose columns were moved is still scaled to its maximum", async () => {
    const sheet = (grade) =>
      `Maximum Grade,Full name,Grade,Identifier\n100,Student One,${grade},Participant 31\n`;
    expect((await fill(sheet(""), [from("moodle", "31", "Student One")])).text).toBe(sheet("50"));
  });

  test("the gradebook's export has no participant ids, so names count", async () => {
    const sheet = (grade) =>
      `"First name"\t"Last name"\t"ID number"\t"Email address"\t"Assignment: Lab (Real)"\t"Course total (Real)"\n` +
      `Student\tOne\t\tone@example.org\t${grade}\t-\nStudent\tTwo\t\ttwo@example.org\t-\t-\n`;
    expect((await fill(sheet("-"), [from("moodle", "31", "Student One")])).text).toBe(sheet("6"));
  });
});

describe("a column that holds other grades", () => {
  const plain = "Student ID,Name,Midterm\nstudent-001,One,71\nstudent-002,Two,\n";
  const widened = "Student ID,Name,Midterm,mtlab\nstudent-001,One,71,6\nstudent-002,Two,,\n";

  test("is kept in a plain list, which gets a column that the next run finds again", async () => {
    expect((await fill(plain, ["student-001"])).text).toBe(widened);
    expect((await fill(widened.replace(",6", ",1"), ["student-001"])).text).toBe(widened);
    expect((await fill(plain, ["student-001"], { gradebookColumn: "Midterm" })).text).toBe(
      plain.replace("71", "6"),
    );
  });

  test.each(["Quiz (7)", "Grade", "Assignment: Quiz (Real)"])(
    "is not guessed if it is called %s",
    async (name) => {
      const sheet = plain.replace("Midterm", name);
      await expect(fill(sheet, ["student-001"])).rejects.toThrow(
        /holds grades already[^]*mtlab \(adds a column/,
      );
      const added = (await fill(sheet, ["student-001"], { gradebookColumn: "mtlab" })).text;
      expect(added).toBe(widened.replace("Midterm", name));
      expect((await fill(added, ["student-001"])).text).toBe(added);
    },
  );

  test("does not lend its maximum to ours", async () => {
    const { text } = await fill("Name,Midterm,Max\nstudent-001,71,100\n", ["student-001"]);
    expect(text).toBe("Name,Midterm,Max,mtlab\nstudent-001,71,100,6\n");
  });
});

test("a file that is no gradebook is refused", async () => {
  await expect(fill("", ["a"])).rejects.toThrow("lists no students");
  await expect(fill("Student,ID\n", ["a"])).rejects.toThrow("lists no students");
});

test("an edit changes one cell of any table, however it is quoted", () => {
  const cell = fc.tuple(fc.string({ unit: fc.constantFrom(...'ab é,"\n'), maxLength: 4 }), fc.boolean());
  const spell = ([text, quoted]) =>
    quoted || /[,"\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
  const rows = fc.array(fc.array(cell, { minLength: 3, maxLength: 3 }), { minLength: 1, maxLength: 5 });
  const property = fc.property(
    rows,
    fc.nat(),
    fc.nat(2),
    fc.constantFrom("", "\r\n"),
    (cells, n, column, end) => {
      const bytesOf = () =>
        Buffer.from(["x,y,z", ...cells.map((row) => row.map(spell).join(","))].join("\r\n") + end);
      const [before, row] = [bytesOf(), n % cells.length];
      const edited = editCells(before, decodeTable(before, "table"), [{ row: row + 1, column, value: 7 }]);
      cells[row][column] = ["7", spell(cells[row][column]).startsWith('"')];
      expect(edited.toString()).toBe(bytesOf().toString());
    },
  );
  fc.assert(property, { seed: 1, numRuns: 300 });
});
