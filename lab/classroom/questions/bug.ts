// "One line has been changed, and this is what the check says. Which line?"
import ts from "@tslab/typescript-for-tslab";
import type { Random } from "../../shared/random";
import { describe } from "../diagnosis/diagnose";
import { examine } from "../diagnosis/examine";
import { leavesOf } from "../diagnosis/relation";
import { methodCall } from "../locate/code";
import { quoted } from "./listing";
import { dealt, drawKey, MAX_OPTIONS, mixed, type Plant, type Planted } from "./planted";
import type { Question } from "./question";
import type { Slip } from "./slips";
import type { Specimen } from "./specimen";

const TRIES_FOR_A_PLACE = 5;

const lineOf = ({ line }: Slip): string => `Line ${line}`;

/** A function of a line or two has too few lines to choose from, so its places are the arguments of its calls. */
function argumentOf({ node, line, code, what }: Slip): string | undefined {
  const argument = ts.findAncestor(
    node,
    (it) => it.parent && ts.isCallExpression(it.parent) && it.parent.expression !== it,
  );
  const call = argument?.parent as ts.CallExpression | undefined;
  if (!call || node !== argument || !/belongs$/.test(what)) return undefined;
  const name = (methodCall(call)?.name ?? call.expression).getText();
  const isClear = code.split("\n")[line - 1].split(`${name}(`).length === 2;
  return isClear
    ? `Line ${line}, argument ${call.arguments.findIndex((it) => it === argument) + 1} of ${quoted(name)}`
    : undefined;
}

/** Two slips that do the same could each be mended in the other's place. */
const effectOf = ({ failure }: Planted): string =>
  JSON.stringify(failure.observations.map((seen) => leavesOf(seen)));

/** The best slip for each of a few places. */
async function bestOf(places: Slip[][], plant: Plant, random: Random): Promise<Planted[]> {
  const chosen: Planted[] = [];
  const effects = new Set<string>();
  for (const slips of places) {
    const found: Planted[] = [];
    for (const slip of mixed(slips, random).slice(0, TRIES_FOR_A_PLACE)) {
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
  return chosen;
}

/** What the exercise's own check says, short of naming the mistake. */
async function symptomOf({ entry }: Specimen, { check, subject, failure }: Planted): Promise<string> {
  const whole = (await examine(check, check.expected, subject)) ?? failure;
  const { message, details } = describe(entry, check, { ...check, mistakes: [] }, whole);
  return [message, ...details].join(" ");
}

export async function bug(
  specimen: Specimen,
  slips: Slip[],
  plant: Plant,
  random: Random,
): Promise<Question | undefined> {
  for (const placeOf of [lineOf, argumentOf]) {
    // The symptom names a function, so all the options lie in what that function runs.
    for (const own of dealt(slips.filter(placeOf), ({ check }) => check, random)) {
      const places = dealt(own, placeOf, random);
      const chosen = places.length >= 3 ? await bestOf(places, plant, random) : [];
      const key = drawKey(chosen, random);
      if (!key) continue;
      return {
        kind: "bug",
        exercise: specimen.entry.id,
        prompt: `This code passed its check until one line was changed. Now the check says:\n\n${await symptomOf(specimen, key)}\n\nWhere is the slip?`,
        code: key.code,
        options: chosen.sort((a, b) => a.line - b.line || a.node.pos - b.node.pos).map(placeOf) as string[],
        key: placeOf(key) as string,
        reason: key.reason,
      };
    }
  }
  return undefined;
}
