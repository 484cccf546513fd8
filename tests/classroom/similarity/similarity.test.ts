import fc from "fast-check";
import fs from "node:fs";
import path from "node:path";
import { describe, expect, test } from "vitest";
import { writeSimilarity } from "../../../lab/classroom/reports/similarity-page";
import { compareClass, PUBLISHED } from "../../../lab/classroom/similarity/compare-class";
import { readTable } from "../../../lab/shared/node/csv";
import { scratch } from "../../support/cli";
import { cellOf, lesson } from "../grade/notebooks";
import { record, result } from "../reports/records";
import { cellsOf, CLASS, EXERCISES, QUESTION, reformatted, renamed, reordered, withCopies } from "./class";
import { KIT } from "../../support/catalog";

const LESSON = "03-subwords";
const recordOf = (student, cells, answer = "") =>
  record(student, {
    tests: cells.map((code, i) => result(EXERCISES[i], 2, "passed", { lesson: LESSON, code })),
    manual: [{ id: QUESTION, lesson: LESSON, maxScore: 2, answer }],
  });
const recordsOf = (students) => [...students].map(([name, one]) => recordOf(name, cellsOf(one), one.written));
const HONEST = recordsOf(withCopies([]));

function ranked(records) {
  const { authors, pairs } = compareClass(records, KIT);
  return pairs.map(({ a, b }) => `${authors[a].name} ${authors[b].name}`);
}

test("among 40 students, any five disguised copies are the top five pairs", () => {
  expect(CLASS).toHaveLength(40);
  fc.assert(
    fc.property(fc.shuffledSubarray([...CLASS.keys()], { minLength: 5, maxLength: 5 }), (sources) => {
      expect(
        ranked(recordsOf(withCopies(sources)))
          .slice(0, 5)
          .sort(),
      ).toEqual(sources.map((source) => `student-${source} copy-of-${source}`).sort());
    }),
    { seed: 1, numRuns: 10 },
  );
});

test("a copy of the published solutions is found, and so is one of a written answer alone", () => {
  const published = EXERCISES.map((id) => renamed(reformatted(cellOf(lesson(LESSON), id).source)));
  const copiers = [
    recordOf("reader", published),
    recordOf("writer", [], `Well. ${CLASS[10].written.toUpperCase()}`),
  ];
  expect(
    ranked([...HONEST, ...copiers])
      .slice(0, 2)
      .sort(),
  ).toEqual([`${PUBLISHED} reader`, "student-10 writer"]);
});

test("what was handed out is no evidence", () => {
  const stubs = EXERCISES.map((id) => cellOf(lesson(LESSON, "notebooks"), id).source);
  expect(ranked(["a", "b"].map((name) => recordOf(name, stubs)))).toEqual([]);
});

test("a shared mistake raises a pair's score", () => {
  const score = (change) => {
    const pair = [1, 34].map((i) => recordOf(`student-${i}`, cellsOf(CLASS[i])));
    for (const { tests } of pair) Object.assign(tests[0], change);
    return compareClass(pair, KIT).pairs[0].score;
  };
  expect(score({ status: "failed", mistake: "overwritten" })).toBeGreaterThan(score({}));
});

const PASTED = EXERCISES.map((id) => cellOf(lesson(LESSON), id).source);
const many = (count, make) => Array.from({ length: count }, (_, i) => make(`copier-${i}`, i));
const withPublished = (records) => ranked(records).filter((pair) => pair.startsWith(PUBLISHED));

/** The published answers to these exercises of a lesson, by default all. */
function pasting(name, id, only?) {
  const notebook = lesson(id);
  const exercises = KIT.lessons
    .find((entry) => entry.id === id)!
    .exercises.filter(({ kind }) => kind === "exercise");
  const ids = only ?? exercises.map((exercise) => exercise.id);
  return record(name, {
    tests: ids.map((one) => result(one, 2, "passed", { lesson: id, code: cellOf(notebook, one).source })),
    manual: [],
  });
}

describe("the published solutions", () => {
  const disguised = (name, i) =>
    recordOf(
      name,
      PASTED.map((code) => (i % 2 ? renamed(reformatted(code)) : code)),
    );

  test.each([
    [1, 0],
    [2, 0],
    [60, 0],
    [60, 40],
    [300, 40],
  ])("are paired first with all %i who paste them, beside %i who don't", (count, honest) => {
    const { authors, pairs } = compareClass([...HONEST.slice(0, honest), ...many(count, disguised)], KIT);
    expect(pairs.slice(0, count).map(({ a, score }) => [a, score])).toEqual(Array(count).fill([0, 1]));
    const rest = pairs.slice(count);
    expect(rest.filter(({ a }) => a === 0 || authors[a].name.startsWith("copier"))).toEqual([]);
  });

  test("are found in one long answer, in a written one, in a lesson of short ones, and reordered", () => {
    const written = compareClass(HONEST.slice(0, 1), KIT).authors[0].answers.find(
      ({ id }) => id === QUESTION,
    )!.text;
    for (const copiers of [
      many(60, (name, i) => recordOf(name, cellsOf(CLASS[i % 40]).with(1, renamed(reformatted(PASTED[1]))))),
      many(60, (name) => recordOf(name, [], written)),
      many(60, (name) => pasting(name, "01-tensors")),
      [recordOf("copier", PASTED.map(reordered))],
    ])
      expect(withPublished([...HONEST, ...copiers]).sort()).toEqual(
        copiers.map(({ student }) => `${PUBLISHED} ${student}`).sort(),
      );
  });

  test("are not paired with honest work, even alone, nor with short answers that are the same", () => {
    for (const records of [HONEST, ...HONEST.map((one) => [one])]) expect(withPublished(records)).toEqual([]);
    const short = (name) => pasting(name, "05-transformer", ["residual"]);
    for (const count of [1, 60]) expect(withPublished(many(count, short))).toEqual([]);
  });
});

test("identical work scores 1, unless it is very short", () => {
  for (const [i, one] of HONEST.slice(0, 5).entries())
    for (const others of [[one], HONEST])
      expect(compareClass([...others, { ...HONEST[i], student: "twin" }], KIT).pairs[0].score).toBe(1);
  const brief = many(2, (name) =>
    recordOf(name, ["return pieces.filter(Boolean).length;"], "It does not matter."),
  );
  expect(compareClass(brief, KIT).pairs[0].score).toBeLessThan(0.3);
});

test("a ring of 70 that shares one unpublished answer is found", () => {
  const ring = many(70, (name) => recordOf(name, [renamed(cellsOf(CLASS[3])[0])]));
  expect(
    ranked([...HONEST, ...ring])
      .slice(0, 70)
      .sort(),
  ).toEqual(ring.map(({ student }) => `student-3 ${student}`).sort());
});

test("the reports begin with the published solutions, and no ring crowds out a pair", () => {
  const ring = many(120, (name) => ({ ...HONEST[3], student: `ring-${name}` }));
  const records = [...recordsOf(withCopies([7])), ...ring, ...many(60, (name) => recordOf(name, PASTED))];
  const out = scratch();
  writeSimilarity(out, records.map((one) => ({ ...one, submission: one.student })) as never, KIT);
  const [, ...rows] = readTable(path.join(out, "similarity.csv")).rows;
  expect(rows.findIndex((row) => row[1] !== PUBLISHED)).toBe(60);
  const page = fs.readFileSync(path.join(out, "similarity.html"), "utf8");
  expect(page.match(/(?<=<h2>)[^<]+/g)).toEqual([
    "60 of 221 submissions match the published solutions",
    `121 submissions share a long answer in ${LESSON}`,
    "Other pairs",
  ]);
  expect(page.split("Other pairs")[1].match(/<summary>.*/)![0]).toContain("copy-of-7 and student-7");
});
