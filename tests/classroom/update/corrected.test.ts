// A fault in the code that we hand out costs nothing, whether the student has updated or not.
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { readProgram } from "../../../lab/classroom/answers/extract";
import { lessonAnswers } from "../../../lab/classroom/answers/lesson-answers";
import { linkAnswer } from "../../../lab/classroom/answers/link";
import { describeChanges, mergeLesson } from "../../../lab/classroom/update/merge-lesson";
import { mergeLines } from "../../../lab/classroom/update/merge-lines";
import { isAnswerCell } from "../../../lab/classroom/update/unmerge";
import { codeCell, makeNotebook } from "../../../lab/classroom/notebook/write";
import { stubOfCell } from "../../../lab/authoring/answer-module";
import { extendHistory } from "../../../lab/authoring/history";
import { lesson } from "../grade/notebooks";
import { KIT } from "../../support/catalog";

const BODY = "  return 10 * clip(shifted);";
const RIGHT = {
  setup: 'import { basename } from "path";',
  helper: "const LIMIT = 50;\nconst clip = (x: number) => Math.min(x, LIMIT);",
  scale: `const OFFSET = 2;

function double(x: number): number {
  return 2 * x;
}

function scale(x: number, step = 1): number {
  const shifted = double(x) + OFFSET + step * basename("a/b").length;
  // BEGIN SOLUTION
${BODY}
  // END SOLUTION
}`,
};
const LESSON = {
  cells: Object.keys(RIGHT),
  exercises: [{ id: "scale", lesson: "99-scale", kind: "exercise", functions: ["scale"], catalog: KIT }],
};

/** The answered lesson with these faults, each `[cell, right text, wrong text]`. */
function solved(...faults) {
  const sources = { ...RIGHT };
  for (const [id, right, wrong] of faults) {
    expect(sources[id]).toContain(right);
    sources[id] = sources[id].replace(right, wrong);
  }
  const metadata = (id) => (id === "scale" ? { nbgrader: { grade_id: id, solution: true } } : {});
  return Object.entries(sources).flatMap(([id, source]) =>
    source ? { ...codeCell(source, metadata(id)), id } : [],
  );
}
const mapped = (cells, change) => cells.map((cell) => ({ ...cell, source: change(cell.source, cell) }));
const blank = (cells) =>
  makeNotebook(mapped(cells, (text, cell) => (isAnswerCell(cell) ? stubOfCell(text) : text)));
const work = (cells, body = BODY) =>
  mapped(blank(cells).cells, (text) => text.replace(/ *\/\/ TODO.*\n.*/, body));
const historyOf = (...versions) =>
  versions.slice(1).reduce((history, now, i) => extendHistory(history, versions[i], now), {});
const update = (cells, before, history = {}) =>
  mergeLesson(makeNotebook(cells), blank(solved()), blank(before), history);
const answerIn = (cells, history) => lessonAnswers({ cells }, readProgram({ cells }, LESSON), history, [])[0];

/** Whether each reading is right, in the order in which the grader tries them. */
async function outcomes(cells, history = {}) {
  const saved = answerIn(cells, history);
  if (!saved) return [];
  const first = saved.corrected ?? saved;
  const results = [];
  for (const reading of [first, ...(first.others ?? [])]) {
    const { scale } = await linkAnswer(reading, {});
    results.push(await (async () => scale(3) === 90 && scale(99) === 500)().catch(() => false));
  }
  return results;
}

const FAULTS = {
  "a constant": [["scale", "OFFSET = 2", "OFFSET = 3"]],
  "a helper": [["scale", "2 * x", "x * x"]],
  "the line above the student's": [["scale", "+ OFFSET", "- OFFSET"]],
  "a signature": [["scale", "step = 1", "step = 0"]],
  "a function's name": [["scale", "function scale", "function scal"]],
  "a missing line": [["scale", "const OFFSET = 2;\n\n", ""]],
  "a line too many": [["scale", "  const shifted", "  x++;\n  const shifted"]],
  "a syntax error": [["scale", "OFFSET = 2", "OFFSET = = 2"]],
  "an import": [["setup", "basename", "dirname"]],
  "a helper's cell": [["helper", "50", "5"]],
  "a missing cell": [["helper", RIGHT.helper, ""]],
};

describe.each(Object.entries(FAULTS))("correcting %s", (name, faults) => {
  const faulty = solved(...faults);
  const history = historyOf(faulty, solved());

  test("arrives with an update, once, also in cells with remarks", async () => {
    const remarked = (cells) => mapped(cells, (text) => `// Mine.\n${text}`);
    const { notebook } = update(remarked(work(faulty)), faulty);
    const expected = mapped(work(solved()), (text, { id }) =>
      faulty.some((cell) => cell.id === id) ? `// Mine.\n${text}` : text,
    );
    const linesOf = (cells) => cells.map(({ source }) => source.split("\n").sort());
    expect(linesOf(notebook.cells)).toEqual(linesOf(expected));
    expect(await outcomes(notebook.cells)).toContain(true);
    expect(linesOf(update(notebook.cells, faulty).notebook.cells)).toEqual(linesOf(expected));
  });

  if (faults[0][0] === "scale")
    test("arrives in an answer that an earlier update left as it was", () => {
      expect(update(work(faulty), solved(), history).notebook.cells.at(-1).source).toBe(
        work(solved()).at(-1).source,
      );
      expect(update(work(solved()), solved(), history).changes).toEqual([]);
    });

  test("counts without one, and passes no wrong answer", async () => {
    expect(await outcomes(work(faulty))).not.toContain(true);
    expect((await outcomes(work(faulty), history))[0]).toBe(true);
    for (const cells of [faulty, solved()])
      expect(await outcomes(work(cells, "  return clip(shifted);"), history)).not.toContain(true);
    expect(await outcomes(work(solved()), history)).toEqual([true]);
  });
});

const faulty = solved(...FAULTS["a constant"]);
const history = historyOf(faulty, solved());
const retyped = (to) => mapped(work(faulty), (text) => text.replace("const OFFSET = 3;", to));

test("corrections in a row reach a notebook of any age, also one that undoes another", async () => {
  const versions = [
    solved(...FAULTS["a constant"], ...FAULTS["a helper's cell"]),
    solved(["scale", "OFFSET = 2", "OFFSET = 4"], ...FAULTS["a line too many"]),
    solved(...FAULTS["a helper"]),
    solved(),
  ];
  for (const cells of versions) expect((await outcomes(work(cells), historyOf(...versions)))[0]).toBe(true);
});

test("the grader finds our line where it was moved, copied, reformatted or commented on", async () => {
  const notebooks = [
    [codeCell("const OFFSET = 3;"), ...retyped("")],
    [...blank(faulty).cells, codeCell(work(faulty).at(-1).source)],
    work(faulty).map(({ source }) => codeCell(source)),
    retyped("const OFFSET =\n    3"),
    retyped("const OFFSET = 3; // Why three?"),
  ];
  for (const cells of notebooks) expect((await outcomes(cells, history))[0]).toBe(true);
});

test("a line that the student changed stays theirs, right or wrong, and the update says so", async () => {
  const { notebook, changes } = update(retyped("const OFFSET = 7;"), faulty);
  expect(notebook.cells.at(-1).source).toContain("const OFFSET = 7;");
  expect(describeChanges(changes).join("\n")).toMatch(
    /yourself: scale\n.*= 3;\n.*now has: const OFFSET = 2;/,
  );
  expect(await outcomes(notebook.cells, history)).toEqual([false]);
  expect(await outcomes(retyped("const OFFSET = 1 + 1;"), history)).toEqual([true]);
});

test("an answer that made up for our fault passes after the update too, but a new one like it doesn't", async () => {
  const body = "  return 10 * clip(shifted - 1);";
  for (const cells of [work(faulty, body), update(work(faulty, body), faulty).notebook.cells])
    expect(await outcomes(cells, history)).toContain(true);
  expect(await outcomes(work(solved(), body), history)).toEqual([false]);
});

test("a correction that the student has taken back is not made again", () => {
  const { cells } = update(work(faulty), faulty).notebook;
  const undone = mapped(cells, (text) => text.replace("OFFSET = 2", "OFFSET = 3"));
  expect(update(undone, solved(), history).changes).toEqual([]);
});

test("outside `corrected`, an answer is the student's own text whatever the history", () => {
  for (const cells of [work(faulty), update(work(faulty), faulty).notebook.cells])
    expect(answerIn(cells, history)).toEqual({ ...answerIn(cells, {}), corrected: expect.any(Object) });
});

test("an import that the lesson drops is kept for the student who uses it", async () => {
  const before = solved(["setup", "basename", "basename, sep"], ...FAULTS["a constant"]);
  const own = work(before, "  return 10 * sep.length * clip(shifted);");
  expect(await outcomes(update(own, before).notebook.cells)).toEqual([true]);
  expect((await outcomes(own, historyOf(before, solved())))[0]).toBe(true);
});

test("a correction that would break the student's code is left out, and the others are made", () => {
  const before = "const A = 1;\nfunction f(x) {\n  // TODO\n}";
  const own = "const A = 1;\nfunction f(x) {\n  const y = x;\n}";
  for (const now of [before.replace("(x)", "(z)"), before.replace("{\n", "{\n  const y = 0;\n")]) {
    const { source, conflicts } = mergeLines(own, before, now.replace("1", "2"));
    expect([source, conflicts.length]).toEqual([own.replace("1", "2"), 1]);
  }
});

test("in every exercise, a fault in any given line is mended and the student's lines stay", () => {
  const cells = KIT.lessons.flatMap(({ id }) => {
    const stubs = lesson(id, "notebooks").cells;
    return lesson(id)
      .cells.filter((cell) => cell.cell_type === "code" && isAnswerCell(cell))
      .map(({ id, source }) => ({ answer: source, stub: stubs.find((cell) => cell.id === id).source }));
  });
  for (const { answer, stub } of cells) expect(stubOfCell(answer)).toBe(stub);
  fc.assert(
    fc.property(fc.constantFrom(...cells), fc.nat(), ({ answer, stub }, number) => {
      const isUnique = (line) => [stub, answer].every((text) => text.split(line).length === 2);
      const given = stub.split("\n").filter((line) => /\w/.test(line) && isUnique(line));
      const line = given[number % given.length];
      const spoil = (text) => text.replace(line, () => `${line} // wrong`);
      expect(mergeLines(spoil(answer), spoil(stub), stub)).toEqual({ source: answer, conflicts: [] });
    }),
    { seed: 1, numRuns: 60 },
  );
});

test("the history holds no answer, not even one that was given by mistake", () => {
  const leaky = solved(["scale", "  // BEGIN", `${BODY}\n  // BEGIN`], ...FAULTS["a constant"]);
  expect(JSON.stringify(historyOf(leaky, solved()))).not.toMatch(/10 \*|SOLUTION/);
  expect(historyOf(solved(), solved(["scale", BODY, "  return 0;"]))).toEqual({});
  expect(extendHistory(history, solved(), solved())).toEqual(history);
});
