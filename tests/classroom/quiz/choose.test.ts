// The choice of a sheet's questions, and when it may show the reference's.
import fc from "fast-check";
import { expect, test } from "vitest";
import { loadCourseFile } from "../../../lab/classroom/course/course-file";
import { chooseQuestions } from "../../../lab/classroom/quiz/choose";
import { whyStillOpen } from "../../../lab/classroom/quiz/closing";
import { exercisesIn } from "../../../lab/classroom/quiz/make-sheet";
import { seededRandom } from "../../../lab/shared/random";
import { KIT } from "../../support/catalog";
import { question } from "./folder";

const ENTRIES = exercisesIn(KIT, [4]);
const KINDS = ["bug", "predict", "expose"];
const planOf = (kinds) => kinds.map((kind) => ({ kind, lesson: "04-attention" }));
const asking =
  (has, more = () => ({})) =>
  async ({ id }, kind, round, own) =>
    round === 0 && has(id, kind, own)
      ? question({ kind, exercise: id, isOwn: Boolean(own), code: id, hidden: [], ...more(id) })
      : undefined;

test("a sheet has the plan's mix on its own code whenever that can be had, with one question on an exercise", async () => {
  const five = (item) => fc.array(item, { minLength: 5, maxLength: 5 });
  const cases = [five(fc.constantFrom(...KINDS)), five(fc.subarray(KINDS)), fc.nat()];
  const property = fc.asyncProperty(...cases, async (kinds, further, seed) => {
    const has = (id, kind, own) => {
      const place = ENTRIES.findIndex((entry) => entry.id === id);
      return !own || [kinds[place], ...further[place]].includes(kind);
    };
    const sources = ENTRIES.flatMap((entry) => [{ entry, own: {} }, { entry }]);
    const sheet = await chooseQuestions(planOf(kinds), sources, asking(has), seededRandom(seed));
    expect(sheet.map(({ kind }) => kind).sort()).toEqual(kinds.toSorted());
    expect(sheet.map(({ exercise, isOwn }) => isOwn && exercise)).toEqual(ENTRIES.map(({ id }) => id));
  });
  await fc.assert(property, { seed: 1, numRuns: 300 });
});

test("no question shows the line that another has changed, though the sheet is then short", async () => {
  const shared = (id) => (id === "heads" ? { hidden: ["x.relu()"] } : { code: "return x .relu();" });
  const sources = ENTRIES.filter(({ id }) => /^(heads|masks)$/.test(id)).map((entry) => ({ entry, own: {} }));
  const sheet = await chooseQuestions(
    planOf(["bug", "bug"]),
    sources,
    asking(() => true, shared),
    seededRandom(1),
  );
  expect(sheet).toHaveLength(1);
});

const DUE = "2030-03-01T12:00:00Z";
const LATER = "2030-03-10T12:00:00Z";
const courseWith = (late, extensions = []) => {
  const course = loadCourseFile();
  return { ...course, assignment: "one", extensions, late: { ...course.late, due: DUE, ...late } };
};

test.each([
  ["a due date", courseWith({}), [], DUE],
  ["grace", courseWith({ graceMinutes: 30 }), [], "2030-03-01T12:30Z"],
  [
    "an extension and slip days",
    courseWith({ slipDays: 2 }, [{ assignment: "one", due: LATER }]),
    [],
    "2030-03-12T12:00Z",
  ],
  ["another assignment's extension", courseWith({}, [{ assignment: "two", due: LATER }]), [], DUE],
  ["Moodle's extension", courseWith({}), [{ extendedTo: LATER }], LATER],
  ["a penalty", courseWith({ percentPerDay: 20, maxPercent: 50, slipDays: 1 }), [], "2030-03-05T12:00Z"],
])("with %s, the reference stays secret to the last moment", (_, course, handIns, end) => {
  expect(whyStillOpen(course, handIns, false, new Date(end))).toContain(end.slice(0, 10));
  expect(whyStillOpen(course, handIns, false, new Date(Date.parse(end) + 1))).toBeUndefined();
});

test("--closed stands in for a due date and ends the late days, but overrules no deadline", () => {
  const now = new Date("2030-03-02T12:00Z");
  for (const course of [courseWith({ due: null }), courseWith({ percentPerDay: 10 })]) {
    expect(whyStillOpen(course, [], false, now)).toContain("--closed");
    expect(whyStillOpen(course, [], true, now)).toBeUndefined();
  }
  expect(() => whyStillOpen(courseWith({ slipDays: 2 }), [], true, now)).toThrow("on time until 2030-03-03");
});
