// "One line has been changed, and this is what the check says. Which line?"
import type { Random } from "../../shared/random";
import { describe } from "../diagnosis/diagnose";
import { examine } from "../diagnosis/examine";
import { leavesOf } from "../diagnosis/relation";
import { dealt, drawKey, MAX_OPTIONS, mixed, type Plant, type Planted } from "./planted";
import type { Question } from "./question";
import type { Slip } from "./slips";
import type { Specimen } from "./specimen";

const TRIES_FOR_A_LINE = 6;

const optionFor = ({ line }: Slip): string => `Line ${line}`;
const effectOf = ({ failure }: Planted): string =>
  JSON.stringify(failure.observations.map((seen) => leavesOf(seen)));

const lengthOf = (code: string, line: number): number => code.split("\n")[line - 1].trim().length;

/** The best slip on each of a few lines. Two that have the same effect could each be mended on the other's line. */
async function onEachLine(
  { code }: Specimen,
  slips: Slip[],
  plant: Plant,
  random: Random,
): Promise<Planted[]> {
  // Many slips leave something out, so the shortest line would be a good guess if a slip could make it the shortest.
  const keepsOrder = (slip: Slip, other: Slip): boolean =>
    lengthOf(slip.code, slip.line) > lengthOf(code, other.line) ===
    lengthOf(code, slip.line) > lengthOf(code, other.line);
  const chosen: Planted[] = [];
  const effects = new Set<string>();
  const lines = dealt(slips, ({ line }) => line, random);
  for (const [i, own] of lines.entries()) {
    if (!chosen.every((it) => keepsOrder(it, own[0]))) continue;
    const rivals = [...chosen, ...lines.slice(i + 1).map(([first]) => first)].slice(0, MAX_OPTIONS - 1);
    const discreet = own.filter((slip) => rivals.every((other) => keepsOrder(slip, other)));
    const found: Planted[] = [];
    for (const slip of mixed(discreet, random).slice(0, TRIES_FOR_A_LINE)) {
      const planted = await plant(slip);
      if (planted) found.push(planted);
      if (planted?.worth === 2) break;
    }
    const isShared = found.some((it) => chosen.some((other) => effectOf(other) === effectOf(it)));
    const [best] = found.filter((it) => !effects.has(effectOf(it))).sort((a, b) => b.worth - a.worth);
    if (!best || isShared) continue;
    for (const it of found) effects.add(effectOf(it));
    if (chosen.push(best) === MAX_OPTIONS) break;
  }
  return chosen.sort((a, b) => a.line - b.line);
}

/** What the exercise's own check says, short of naming the mistake or quoting a line, which may be the reference's. */
async function symptomOf({ entry }: Specimen, { check, subject, failure }: Planted): Promise<string> {
  const whole = (await examine(check, check.expected, subject)) ?? failure;
  const observations = whole.observations.map((seen) => ({ ...seen, line: undefined }));
  const { message, details } = describe(entry, check, { ...check, mistakes: [] }, { ...whole, observations });
  return [message, ...details].join(" ");
}

export async function bug(
  specimen: Specimen,
  slips: Slip[],
  plant: Plant,
  random: Random,
): Promise<Question | undefined> {
  // The symptom names a function, so all the options lie in what that function runs.
  const [own] = dealt(slips, ({ check }) => check, random);
  const lines = own ? await onEachLine(specimen, own, plant, random) : [];
  // A function of a line or two has no lines to choose from, so the student writes the mended one.
  const drawn = drawKey(lines, random);
  const slip =
    drawn ?? dealt(lines, ({ worth }) => worth, random).sort(([a], [b]) => b.worth - a.worth)[0]?.[0];
  if (!slip)
    return (
      own &&
      bug(
        specimen,
        slips.filter((it) => !own.includes(it)),
        plant,
        random,
      )
    );
  return {
    kind: "bug",
    exercise: specimen.entry.id,
    prompt: [
      "This code passed its check until one line was changed. Now the check says:",
      await symptomOf(specimen, slip),
      drawn ? "Which line is wrong?" : "Find the wrong line, and write it as it should be.",
    ].join("\n\n"),
    code: slip.code,
    options: drawn ? lines.map(optionFor) : [],
    key: drawn ? optionFor(slip) : specimen.code.split("\n")[slip.line - 1].trim(),
    reason: slip.reason,
  };
}
