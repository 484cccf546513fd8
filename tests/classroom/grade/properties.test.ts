// What must hold for every term. All of grading is real but the hidden tests: an answer passes if it was begun.
import fc from "fast-check";
import fs from "node:fs";
import path from "node:path";
import { beforeEach, expect, test, vi } from "vitest";
import { gradeClass } from "../../../lab/classroom/grade/grade-class";
import { totalTerm } from "../../../lab/classroom/reports/term";
import { scratch } from "../../support/cli";
import { byGit, byUploads, LAYOUTS, promised, STUDENTS, terms, work, writeCourse } from "./terms";
import { KIT } from "../../support/catalog";

const exam = vi.hoisted(() => ({ answers: undefined, rest() {} }));
vi.mock("../../../lab/classroom/grade/exam", async (original) => ({
  ...(await original()),
  createExam: ({ answers }) => Object.assign(exam, { answers }),
}));
vi.mock("../../../lab/classroom/grade/hidden-suite", () => ({
  runHiddenSuite(report) {
    for (const { id } of KIT.exercises)
      report(id, { status: exam.answers.get(id)?.stubs.length === 0 ? "passed" : "missing", message: "" });
  },
}));
// These take most of a small run's time, and no grade depends on them.
vi.mock("../../../lab/classroom/reports/class-report", () => ({
  reportPage: () => "",
  leaderboardPage: () => undefined,
}));
vi.mock("../../../lab/classroom/reports/similarity-page", () => ({ writeSimilarity: () => [] }));
vi.mock("../../../lab/classroom/records/setup-hash", async (original) => ({
  ...(await original()),
  kitHash: () => "kit",
  setupHash: () => "setup",
}));

beforeEach(() => {
  vi.stubEnv("MTLAB_SEED", "a test's seed");
  vi.spyOn(console, "error").mockImplementation(() => {});
});

/** For a longer search, set SEED and TIMES. */
const holds = (numRuns, ...parts) =>
  fc.assert(fc.asyncProperty(...parts), {
    seed: Number(process.env.SEED ?? 24),
    numRuns: numRuns * Number(process.env.TIMES ?? 1),
    endOnFailure: true,
  });

function begin(term) {
  const home = scratch();
  writeCourse(home, term);
  const course = path.join(home, "course.yaml");
  const grade = ({ path: given, ...run }) =>
    gradeClass([given], {
      ...run,
      course,
      roster: path.join(home, "list.csv"),
      out: path.join(home, "grades", run.assignment),
      jobs: 1,
    });
  async function totals(runs = []) {
    for (const run of runs) expect((await grade(run)).failures).toEqual([]);
    const { totals } = await totalTerm([path.join(home, "grades")], { course });
    const percentsOf = (one) => Object.values(one.assignments).map((it) => (it === "missing" ? 0 : it));
    return Object.fromEntries(totals.map((one) => [one.student, percentsOf(one)]));
  }
  return { home, grade, totals };
}

/** What is handed back, less the times of runs. */
const sheetsIn = (home, names) =>
  fs
    .readdirSync(path.join(home, "grades"), { recursive: true })
    .filter((name) => names.test(name))
    .sort()
    .map((name) => [
      name,
      fs.readFileSync(path.join(home, "grades", name), "utf8").replace(/^2\S{19},/gm, ""),
    ]);

test("one repository for the term gives the promised totals, whichever assignment is graded first", () =>
  holds(8, terms, fc.boolean(), async (term, isReversed) => {
    const { home, totals } = begin(term);
    const runs = byGit(home, term);
    expect(await totals(isReversed ? runs.reverse() : runs)).toEqual(promised(term));
  }));

test("so do downloads in any layout, graded in any order, and a second run changes nothing", () =>
  holds(
    12,
    terms,
    fc.constantFrom(...Object.keys(LAYOUTS)),
    fc.boolean(),
    fc.gen(),
    async (term, layout, isZipped, pick) => {
      const { home, totals } = begin(term);
      const runs = byUploads(home, term, layout, isZipped);
      const shuffled = pick(fc.shuffledSubarray, runs, { minLength: runs.length });
      expect(await totals(shuffled)).toEqual(promised(term));
      const last = ["part1", "part2"].map((name) => runs.findLast((run) => run.assignment === name));
      expect(await totals(last)).toEqual(promised(term));
      const before = sheetsIn(home, /\.(csv|html)$/);
      await totals(last);
      expect(sheetsIn(home, /\.(csv|html)$/)).toEqual(before);
    },
  ));

test("a run that is killed at any write, and run again, leaves what an unbroken one does", () =>
  holds(1, terms, async (term) => {
    const { home, grade, totals } = begin(term);
    const runs = byUploads(home, term).filter(({ assignment }) => assignment === "part1");
    const [grades, saved] = [path.join(home, "grades"), path.join(home, "saved")];
    const rename = fs.renameSync;
    fs.mkdirSync(grades);
    for (const run of [runs[0], runs.at(-1)]) {
      fs.rmSync(saved, { recursive: true, force: true });
      fs.cpSync(grades, saved, { recursive: true });
      await totals([run]);
      const unbroken = sheetsIn(home, /part1.*\.(csv|html)$|roster/);
      for (let writes = 0, isKilled = true; isKilled; writes++) {
        fs.rmSync(grades, { recursive: true });
        fs.cpSync(saved, grades, { recursive: true });
        let left = writes;
        const spy = vi.spyOn(fs, "renameSync").mockImplementation((from, to) => {
          if (--left < 0) throw new Error("killed");
          rename(from, to);
        });
        await grade(run).catch(() => {});
        spy.mockRestore();
        isKilled = left < 0;
        await totals([run]);
        expect(sheetsIn(home, /part1.*\.(csv|html)$|roster/), `write ${writes}`).toEqual(unbroken);
      }
    }
  }));

test("other work for one assignment changes no other grade but by slip days, and none if it is excused", () =>
  holds(6, terms, work, fc.nat(1), async (term, other, k) => {
    const changed = structuredClone(term);
    changed.work[1][k] = { ...other, isExcused: term.work[1][k].isExcused };
    const results = [];
    for (const one of [term, changed]) {
      const { home, totals } = begin(one);
      const all = await totals(byUploads(home, one));
      const own = all[STUDENTS[1]];
      if (!term.work[1][k].isExcused) own.splice(k, term.slipDays > 0 ? 2 : 1);
      results.push(all);
    }
    expect(results[1]).toEqual(results[0]);
  }));
