// "This line has been changed. On which of these inputs does the result go wrong?"
import { shuffled, type Random } from "../../shared/random";
import { expectedOutputs } from "../diagnosis/examine";
import { drawTests } from "../diagnosis/stored";
import type { Check } from "../locate/search";
import { quoted } from "./listing";
import { dealt, drawKey, MAX_OPTIONS, mixed, type Plant, type Planted } from "./planted";
import type { Question } from "./question";
import type { Slip } from "./slips";
import { failureOf, type Specimen } from "./specimen";
import { outline } from "./written";

const MAX_TRIES = 30;
const MAX_CASES = 10;
const MAX_CHARACTERS = 400;
const FURTHER_DRAWS = 2;

/** For each case, whether a slip goes wrong. Undefined where that hangs on the luck of the numbers. */
type Outcomes = Map<Planted, (boolean | undefined)[]>;

/** Gives a slip's outcomes, from the check's own cases and from the same ones with other random numbers. */
async function outcomesFor({ entry, code, subject }: Specimen, check: Check) {
  const others: Check[] = [];
  for (let draw = 0; draw < FURTHER_DRAWS; draw++) {
    const { cases } = (await drawTests(entry, "expose", draw))[check.index];
    const test = { ...check, cases: cases.slice(0, check.cases.length) };
    others.push({ ...test, expected: await expectedOutputs(test, subject(code)) });
  }
  return async (slip: Planted): Promise<(boolean | undefined)[]> => {
    let wrong: (boolean | undefined)[] = slip.failure.right.map((isRight) => !isRight);
    for (const other of wrong.includes(false) ? others : []) {
      const right = (await failureOf(other, slip.subject))?.right;
      wrong = wrong.map((it, i) => (it === (right?.[i] === false) ? it : undefined));
    }
    return wrong;
  };
}

/** Each answer that some slip makes true for these cases, such as "1, 3", with the best such slip. */
function answersOn(cases: number[], outcomes: Outcomes): [string, Planted][] {
  const sure = [...outcomes].filter(([, wrong]) => cases.every((i) => wrong[i] !== undefined));
  const answers = sure
    .sort(([a], [b]) => a.worth - b.worth)
    .map(([slip, wrong]): [string, Planted] => [
      cases.flatMap((i, place) => (wrong[i] ? place + 1 : [])).join(", "),
      slip,
    ]);
  return [...new Map(answers)];
}

const isMixed = ([answer]: [string, Planted]): boolean => answer !== "" && answer !== "1, 2, 3";

const optionFor = (answer: string): string =>
  ({ "": "On none of them", "1, 2, 3": "On all three" })[answer] ?? `Only on ${answer.replace(",", " and")}`;

async function exposeOn(
  specimen: Specimen,
  slips: Slip[],
  plant: Plant,
  random: Random,
): Promise<Question | undefined> {
  const [{ check }] = slips;
  const inputs = check.cases.slice(0, MAX_CASES).map(({ input }) => outline(input, MAX_CHARACTERS));
  const shown = shuffled(inputs.keys(), random).filter((i) => inputs[i]);
  const triples = shown.flatMap((a, i) =>
    shown.slice(0, i).flatMap((b, j) => shown.slice(0, j).map((c) => shuffled([a, b, c], random))),
  );
  if (triples.length === 0) return undefined;
  const outcomesOf = await outcomesFor(specimen, check);
  const outcomes: Outcomes = new Map();
  const met = new Map<string, number>();
  for (const candidate of mixed(slips, random).slice(0, MAX_TRIES)) {
    const slip = await plant(candidate);
    if (!slip || (met.get(`${slip.failure.right}`) ?? -1) >= slip.worth) continue;
    met.set(`${slip.failure.right}`, slip.worth);
    outcomes.set(slip, await outcomesOf(slip));
    if (triples.some((cases) => answersOn(cases, outcomes).length >= MAX_OPTIONS)) break;
  }
  const merit = (cases: number[]): number =>
    Math.min(MAX_OPTIONS, answersOn(cases, outcomes).length) +
    Number(answersOn(cases, outcomes).some(isMixed)) / 2;
  const [cases] = triples.sort((a, b) => merit(b) - merit(a));
  const answers = shuffled(answersOn(cases, outcomes), random).slice(0, MAX_OPTIONS);
  // With too few answers for options, the student writes the numbers down.
  const drawn = drawKey(answers, random);
  const [answer, slip] = drawn ?? answers.find(isMixed) ?? [];
  if (answer === undefined || !slip) return undefined;

  const list = cases.map(
    (i, place) => `${place + 1}. For ${check.cases[i].about}: ${quoted(inputs[i] as string)}`,
  );
  const change = `Line ${slip.line} has been changed. It was ${quoted(specimen.code.split("\n")[slip.line - 1])}`;
  const asked = `On which of these three tests does ${quoted(check.probe.name)} now go wrong?${drawn ? "" : " Write their numbers."}`;
  return {
    kind: "expose",
    exercise: specimen.entry.id,
    prompt: [change, asked, list.join("\n")].join("\n\n"),
    code: slip.code,
    line: slip.line,
    options: drawn ? answers.map(([it]) => optionFor(it)).sort() : [],
    key: drawn ? optionFor(answer) : answer,
    reason: slip.reason,
  };
}

export async function expose(
  specimen: Specimen,
  slips: Slip[],
  plant: Plant,
  random: Random,
): Promise<Question | undefined> {
  for (const own of dealt(slips, ({ check }) => check, random)) {
    const question = await exposeOn(specimen, own, plant, random);
    if (question) return question;
  }
  return undefined;
}
