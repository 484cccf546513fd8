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
import { written } from "./written";

const MAX_TRIES = 40;
const MAX_CHARACTERS = 200;

/** Every way to take three of `count` cases. */
function triples(count: number): number[][] {
  const all = Array.from({ length: count }, (_, i) => i);
  return all.flatMap((a) => all.slice(a + 1).flatMap((b) => all.slice(b + 1).map((c) => [a, b, c])));
}

function optionFor(wrong: boolean[]): string {
  const numbers = wrong.flatMap((isWrong, i) => (isWrong ? i + 1 : []));
  if (numbers.length === 0) return "On none of them";
  return numbers.length === wrong.length ? "On all three" : `Only on ${numbers.join(" and ")}`;
}

/** The same cases with other random numbers. The unchanged answer says what is right for them. */
async function redrawn({ entry, code, subject }: Specimen, check: Check): Promise<Check> {
  const test = (await drawTests(entry, "again"))[check.index];
  return { ...check, ...test, expected: await expectedOutputs(test, subject(code)) };
}

export async function expose(
  specimen: Specimen,
  slips: Slip[],
  plant: Plant,
  random: Random,
): Promise<Question | undefined> {
  for (const own of dealt(slips, ({ check }) => check, random)) {
    const { check } = own[0];
    const whole = check.cases.map(({ input }) => written(input, "values", MAX_CHARACTERS));
    const choices = shuffled(triples(Math.min(check.cases.length, 10)), random);
    const again = await redrawn(specimen, check);
    /** For each slip and case, whether it goes wrong. Undefined where that hangs on numbers that are not shown. */
    const outcomes = new Map<Planted, (boolean | undefined)[]>();
    const optionsOn = (cases: number[]): Map<string, Planted> => {
      const known = [...outcomes].filter(([, wrong]) => cases.every((i) => wrong[i] !== undefined));
      known.sort(([a], [b]) => a.worth - b.worth);
      return new Map(known.map(([slip, wrong]) => [optionFor(cases.map((i) => wrong[i] as boolean)), slip]));
    };
    for (const slip of choices.length > 0 ? mixed(own, random).slice(0, MAX_TRIES) : []) {
      const planted = await plant(slip);
      if (!planted) continue;
      const { right } = planted.failure;
      const other = right.includes(true) ? (await failureOf(again, planted.subject))?.right : right;
      outcomes.set(
        planted,
        right.map((isRight, i) => (whole[i] || isRight === (other?.[i] ?? true) ? !isRight : undefined)),
      );
      if (choices.some((cases) => optionsOn(cases).size >= MAX_OPTIONS)) break;
    }
    const [cases] = choices.sort((a, b) => optionsOn(b).size - optionsOn(a).size);
    const options = cases ? shuffled(optionsOn(cases), random).slice(0, MAX_OPTIONS) : [];
    const [key, slip] = drawKey(options, random) ?? [];
    if (!key || !slip) continue;
    const inputs = cases.map((i, place) => {
      const { about, input } = check.cases[i];
      const shown = whole[i] ?? written(input, "shapes", MAX_CHARACTERS);
      return `${place + 1}. ${about[0].toUpperCase()}${about.slice(1)}${shown ? `: ${quoted(shown)}` : "."}`;
    });
    const before = quoted(specimen.code.split("\n")[slip.line - 1]);
    return {
      kind: "expose",
      exercise: specimen.entry.id,
      prompt: `Line ${slip.line} has been changed. It was ${before}\n\nOn which of these inputs does ${quoted(check.probe.name)} now throw, or give another result?\n\n${inputs.join("\n")}`,
      code: slip.code,
      line: slip.line,
      options: options.map(([text]) => text).sort(),
      key,
      reason: slip.reason,
    };
  }
  return undefined;
}
