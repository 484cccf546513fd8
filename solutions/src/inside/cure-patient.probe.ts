import type { Treatment } from "mtlab";
import { patients, probesOf, type Exercise } from "mtlab/authoring";
import { ward } from "./cases.probe";

const probe = probesOf<typeof import("./cure-patient")>();

type Pairs = patients.Condition["pairs"];

const WELL = "well";

function stateOfData(before: Pairs, after: Pairs): string {
  const right = patients.patientCorpus().pairs.map(({ source, target }) => [String(source), String(target)]);
  const [sources, targets] = (["source", "target"] as const).map(
    (side) => new Set(before.map((it) => String(it[side]))),
  );
  const lines = new Set(right.map((pair) => pair.join("|")));
  const kept = after.map(({ source, target }) => `${source}|${target}`);
  if (kept.some((line) => !lines.has(line))) return "has wrong pairs";
  const atHand = right.filter(([source, target]) => sources.has(source) && targets.has(target));
  return new Set(kept).size < 0.9 * atHand.length ? "has lost good pairs" : WELL;
}

/** Which layers are off is not said, since the answer is to find them. */
function stateOf(factors: Record<string, number>, limit: number, [low, high]: string[]): string {
  const all = Object.values(factors);
  const faults = [all.some((it) => it < 1 / limit) && low, all.some((it) => it > limit) && high];
  return faults.filter(Boolean).join(" and ") || WELL;
}

export const exercise: Exercise = {
  title: "The cure",
  points: 5,
  probes: [
    probe({
      name: "curePatient",
      cases: ward,
      run: ({ curePatient }, { seed }) => curePatient(patients.admitPatient(seed), patients.faultOf(seed)),
      interpret(treatment, { input: { seed } }) {
        const before = patients.conditionOf(seed);
        const { pairs, volumes, rates, endBonus } = patients.afterTreatment(before, treatment as Treatment);
        return {
          data: stateOfData(before.pairs, pairs),
          model: stateOf(volumes, 5, ["has a faint part", "has a loud part"]),
          optimizer: stateOf(rates, 2, ["has a slow layer", "has a fast layer"]),
          search: endBonus > 1 ? "ends early" : endBonus < -1 ? "ends late" : WELL,
        };
      },
    }),
  ],
};
