// `mtlab quiz` on a class that the real grader has graded.
import fs from "node:fs";
import path from "node:path";
import { beforeAll, expect, test } from "vitest";
import { canvasZip, moodleXml, spellingsOf } from "../../../lab/classroom/quiz/lms-formats";
import { isKey } from "../../../lab/classroom/questions/question";
import { readQuiz } from "../../../lab/classroom/records/quiz";
import { mtlab, ROOT, scratch } from "../../support/cli";
import { judge, testWith } from "../../support/outside";
import { handIn } from "../grade/command";
import { writeTree } from "../grade/files";
import { cellOf, edited, lesson, startingWith } from "../grade/notebooks";
import { question } from "./folder";

const home = scratch();
const run = (...args) => mtlab(args, { cwd: home, env: { MTLAB_SEED: "a test's seed" } });
const read = (name) => fs.readFileSync(path.join(home, name), "utf8");
const mixOf = ({ questions }) => questions.map(({ kind }) => kind).sort();
const MARK = 'void "</div><b>own";';

function quiz(...flags) {
  const { status, stdout, stderr } = run("quiz", "grades", "--out", "quiz", "--json", ...flags);
  expect(status, stderr).toBe(0);
  return { stderr, sheets: Object.fromEntries(JSON.parse(stdout).map((sheet) => [sheet.student, sheet])) };
}

let first, grades;
beforeAll(() => {
  const names = ["paddingMask", "attention", "splitHeads", "multiHeadAttention", "selfAttention"];
  const own = startingWith(Object.fromEntries(names.map((name) => [name, MARK])));
  // Its one answer passes, and ends the process when a question watches it.
  const { source } = cellOf(
    startingWith({
      attention:
        'if (typeof $see !== "undefined") for (;;) new Array(2e7).fill(0.5).forEach((_, i, all) => i || (kept = [kept, all]));',
    }),
    "attention",
  );
  const bad = edited(
    (it) => (cellOf(it, "attention").source = `let kept;\n${source}`),
    lesson("04-attention", "notebooks"),
  );
  writeTree(home, { "course.yaml": "lessons: [4]\n", "pairs.csv": "group,student\nx,a\nx,b\n" });
  expect(run("grade", handIn({ a: own, bad }), "--groups", "pairs.csv").status).toBe(0);
  grades = read("grades/grades.csv");
  first = quiz("--questions", "3");
});

test("a group's members get different sheets of one mix on their own code, and bad code costs them nothing", () => {
  const { a, b, bad } = first.sheets;
  expect(Object.keys(a)).toEqual(["student", "questions"]);
  for (const it of [...a.questions, ...b.questions]) {
    expect(Object.keys(it)).toEqual(["kind", "exercise", "prompt", "code", "options", "key"]);
    expect(it.code).toContain(MARK);
    expect(it.options.filter((option) => option === it.key)).toHaveLength(Math.sign(it.options.length));
  }
  expect([mixOf(a), mixOf(b)]).toEqual([
    ["bug", "expose", "predict"],
    ["bug", "expose", "predict"],
  ]);
  expect(new Set(a.questions.map(({ exercise }) => exercise)).size).toBe(3);
  expect(a.questions).not.toEqual(b.questions);
  expect(grades).toMatch(/^bad,4,/m);
  expect(bad.questions).toEqual([]);
  expect(first.stderr).toMatch(/no due date[^]*No sheet yet.*: bad/);
  expect(read("grades/grades.csv")).toBe(grades);
});

test("a sheet shows the code as text, and the key lies apart", () => {
  const [{ id, questions }] = readQuiz(path.join(home, "quiz")).sheets;
  for (const page of [read("quiz/sheets/a.html"), read("quiz/sheets.html")]) {
    expect(page).toContain(id);
    expect(page).toContain("&lt;/div&gt;&lt;b&gt;own");
    expect(page).not.toContain("should read");
  }
  expect(questions.some(({ reason }) => reason.includes("should read"))).toBe(true);
  expect(read("quiz/key.html")).toMatch(new RegExp(`${id}[^]*should read`));
});

test("a later run keeps every sheet and answer, and adds one on the reference once the assignment is over", () => {
  const marked = read("quiz/answers.csv").replace(/^(a,\w+),/m, "$1,right");
  writeTree(home, {
    "quiz/answers.csv": marked,
    "course.yaml": "lessons: [4]\nlate: { due: 2000-01-01T12:00Z }\n",
  });
  const { a, b, bad } = quiz("--oral").sheets;
  expect([a, b]).toEqual([first.sheets.a, first.sheets.b]);
  expect(mixOf(bad)).toEqual(mixOf(a));
  expect(read("quiz/answers.csv")).toContain(marked);
  expect(read("quiz/oral/bad.html")).toMatch(/from the course&#39;s answer[^]*Listen for/);

  const refused = run("quiz", "grades", "--out", "quiz", "--questions", "4");
  expect([refused.status, refused.stderr]).toEqual([2, expect.stringContaining("made with --questions 3")]);
});

test.each(["v1/grades", "v2/term/grades/attention"])(
  "the folder %s, which has no notebooks, is told what to do",
  (name) => {
    const { status, stderr } = run("quiz", path.join(ROOT, "tests/fixtures", name), "--out", "old");
    expect([status, stderr]).toEqual([1, expect.stringContaining("mtlab grade on the submissions again")]);
    expect(fs.existsSync(path.join(home, "old"))).toBe(false);
  },
);

/** Each question as other people's readers give it back: its text, its options and the right ones. */
const READ_BANK = `
import html, re, zipfile, qti2latex as qti, xml.etree.ElementTree as ET
from moodle_xml_parser.parser import parse_file
text = lambda source: html.unescape(re.sub(r"</?(pre|p|code|strong|ul|ol|li)>", "", source))
groups = []
with zipfile.ZipFile(given + "/canvas-qti.zip") as package:
    for file in qti.findall_anyns(ET.fromstring(package.read("imsmanifest.xml")), "file"):
        assessment = qti.child_anyns(ET.fromstring(package.read(file.get("href"))), "assessment")
        for section in qti.child_anyns(assessment, "section"):
            drawn, points, items = qti.get_group(section)
            groups.append({"drawn": drawn, "items": [{
                "type": qti.guess_type(qti.get_qti_metadata(item), item),
                "text": text(qti.get_item_stem(item)),
                "options": [text(option) for _, option in qti.get_choices(item)],
                "right": [text(dict(qti.get_choices(item)).get(it, html.escape(it))) for it in qti.get_correct_idents(item)],
            } for item in items]})
moodle = [{
    "text": text(it.text_pre_parse),
    "options": [text(option.answer) for option in it.options],
    "right": [text(option.answer) for option in it.options if option.score_fraction == 100],
} for it in parse_file(given + "/moodle.xml")["multichoice"]]
print(json.dumps({"groups": groups, "moodle": moodle}))`;

function expectReadBack(folder, questions) {
  const { groups, moodle } = judge(READ_BANK, folder);
  const exercises = [...new Set(questions.map(({ exercise }) => exercise))];
  expect(groups.map(({ drawn, items }) => [drawn, items.length])).toEqual(
    exercises.map((id) => [1, questions.filter(({ exercise }) => exercise === id).length]),
  );
  const plain = (text) => text.replaceAll("`", "");
  function expectSame(item, { code, options, key }) {
    for (const line of code.split("\n")) expect(item.text).toContain(line);
    expect(item.options).toEqual(options.map(plain));
    expect(item.right.sort()).toEqual(options.length > 0 ? [plain(key)] : spellingsOf(key).sort());
  }
  groups.flatMap(({ items }) => items).forEach((item, i) => expectSame(item, questions[i]));
  const choices = questions.filter(({ options }) => options.length > 0);
  expect(moodle).toHaveLength(choices.length);
  moodle.forEach((item, i) => expectSame(item, choices[i]));
}

testWith("judges")("other people's readers give back the bank's questions, keys and groups", () => {
  const { status, stdout, stderr } = run("quiz", "--bank", "--variants", "2", "--json");
  expect(status, stderr).toBe(0);
  const [{ questions }] = JSON.parse(stdout);
  expect(questions.length).toBeGreaterThanOrEqual(8);
  expectReadBack(path.join(home, "quiz-bank"), questions);

  const odd = [
    question({ code: 'if (a < b && c) "<b>é</b>";', options: ["`a < b`", "`x & y`", "z"], key: "`x & y`" }),
    question({ options: [], key: '["<s>", "a b"]' }),
  ];
  const bank = new Map([["04-attention", new Map([["masks", odd]])]]);
  expectReadBack(
    writeTree(scratch(), { "moodle.xml": moodleXml(bank), "canvas-qti.zip": canvasZip("A & B", bank) }),
    odd,
  );
});

test("an LMS accepts a written key in its usual spellings, and Moodle finds no wildcard in it", () => {
  expect(spellingsOf("[2, 3]")).toEqual(["[2, 3]", "(2, 3)", "2, 3", "[2,3]", "(2,3)", "2,3"]);
  for (const key of ['["ab", "c"]', "[[1], [2]]", "-0.5"])
    expect(spellingsOf(key).filter((spelling) => !isKey({ key }, spelling))).toEqual([]);
  expect(moodleXml(new Map([["l", new Map([["e", [question({ options: [], key: "*" })]]])]]))).toContain(
    "<text>\\*</text>",
  );
});
