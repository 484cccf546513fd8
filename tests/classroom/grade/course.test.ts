// The whole course, end to end: every exercise and the targets.
import { beforeAll, describe, expect, test } from "vitest";
import { grade, handIn } from "./command";
import { cellOf, faultsOf, lesson, startingWith } from "./notebooks";
import { KIT } from "../../support/catalog";

const TARGETS = ["perplexity", "greedy-bleu", "beam-bleu"];
const WITH_TOOLS = KIT.exercises.filter(({ forbidden }) => forbidden.length > 0);

/** All answered notebooks, after `change(notebooksByLesson)`. */
function everyLesson(change) {
  const notebooks = Object.fromEntries(KIT.lessons.map(({ id }) => [id, lesson(id)]));
  change(notebooks);
  return Object.fromEntries(Object.entries(notebooks).map(([id, notebook]) => [`${id}.ipynb`, notebook]));
}

function callingTheKit(notebooks) {
  for (const { id, lesson, functions, forbidden } of WITH_TOOLS) {
    const alias = `kit_${functions[0]}`;
    const cell = cellOf(startingWith({ [functions[0]]: `${alias}();` }, notebooks[lesson]), id);
    cell.source = `import { ${forbidden[0]} as ${alias} } from "mtlab";\n${cell.source}`;
  }
}

describe("the notebooks", () => {
  let records;
  beforeAll(() => {
    const others = handIn({
      "broken-heads": everyLesson((all) =>
        startingWith({ splitHeads: "process.exit(1);" }, all["04-attention"]),
      ),
      "wrong-greedy": everyLesson((all) =>
        startingWith({ greedySearch: "return decoder.maxLengths.map(() => [9]);" }, all["07-decoding"]),
      ),
      "calls-the-kit": everyLesson(callingTheKit),
    });
    const course = `version: 1\nlessons: [${KIT.lessons.map(({ number }) => number)}]`;
    ({ records } = grade(["solutions", "notebooks", others, "--jobs", "1"], { course }));
  });

  test("of solutions/ get full marks, on a test for each exercise and target", () => {
    const { tests, score, maxScore, manual, notes } = records.solutions;
    expect([faultsOf(records.solutions), notes]).toEqual([{}, []]);
    expect(tests.map(({ id }) => id)).toEqual(KIT.exercises.map(({ id }) => id));
    expect([score, maxScore > tests.length]).toEqual([maxScore, true]);
    expect(tests.filter(({ value }) => value > 1).map(({ id }) => id)).toEqual(TARGETS);
    expect(manual.filter(({ answer }) => answer !== "")).toHaveLength(
      KIT.lessons.flatMap(({ questions }) => questions).length,
    );
  });

  test("of notebooks/ get nothing", () => {
    const { tests, score, maxScore, manual } = records.notebooks;
    expect([score, maxScore]).toEqual([0, records.solutions.maxScore]);
    expect(new Set([...tests.map(({ status }) => status), ...manual.map(({ answer }) => answer)])).toEqual(
      new Set(["missing", ""]),
    );
  });

  test("with one fault lose that exercise and the targets that rest on it, and no more", () => {
    expect(Object.keys(faultsOf(records["broken-heads"]))).toEqual(["heads", ...TARGETS]);
    expect(faultsOf(records["wrong-greedy"])).toEqual({ "greedy-search": "failed", "greedy-bleu": "failed" });
    expect(records["wrong-greedy"].tests.find(({ id }) => id === "greedy-bleu").message).toContain(
      "did not pass: greedy-search",
    );
  });

  test("that call the kit's own tools earn nothing for those exercises", () => {
    expect(WITH_TOOLS.flatMap(({ forbidden }) => forbidden)).toContain("corpusBleu");
    const refused = records["calls-the-kit"].tests.filter(
      ({ score, message }) => score === 0 && message.includes("may not use"),
    );
    expect(refused.map(({ id }) => id)).toEqual(WITH_TOOLS.map(({ id }) => id));
  });
});
