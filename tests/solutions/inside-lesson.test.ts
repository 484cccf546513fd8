// The grader compares a diagnosis with the reference's, so the reference must find the fault that was really drawn.
import { beforeAll, expect, test } from "vitest";
import { referenceFunctions } from "../../lab/authoring/evaluate";
import { hiddenTests } from "../../lab/classroom/diagnosis/hidden-cases";
import { localSubject } from "../../lab/classroom/diagnosis/observe";
import { admitPatient, faultOf, FAULTS } from "../../lab/classroom/probe/patient";
import { useBackend } from "../../lab/tensor";
import { KIT, SOURCES } from "../support/catalog";

// Set MTLAB_SEED to try the patients of other secret seeds.
const seed = process.env.MTLAB_SEED ?? "test";

beforeAll(() => useBackend("wasm"));

async function graded(id: string) {
  const entry = KIT.exercise(id);
  const reference = localSubject(await referenceFunctions(SOURCES, [entry]));
  const [{ cases, expected }] = await hiddenTests(entry, { reference, seed });
  return { faults: cases.map(({ input }) => faultOf((input as { seed: number }).seed)), expected };
}

test("the grader draws every fault, in no fixed order, and the reference finds each", async () => {
  const { faults, expected } = await graded("diagnose-patient");
  expect(new Set(faults)).toEqual(new Set(FAULTS));
  expect(faults.slice(0, FAULTS.length)).not.toEqual(faults.slice(-FAULTS.length));
  expect(expected).toEqual(faults);
});

test("the reference leaves every patient well", async () => {
  const { faults, expected } = await graded("cure-patient");
  expect(expected).toEqual(
    faults.map(() => ({ data: "well", model: "well", optimizer: "well", search: "well" })),
  );
});

test.each([
  [undefined, /is an object/],
  [{ rate: {} }, /no "rate"/],
  [{ rates: { "decoderLayers.3": 2 } }, /name "decoderLayers.3". They may name targetEmbedding/],
  [{ volumes: { encoderNorm: NaN } }, /"encoderNorm" NaN/],
  [{ pairs: [{ source: [5] }] }, /each with a source and a target/],
  [{ endBonus: "2" }, /no finite number/],
])("the treatment %j is refused with its reason", (treatment, reason) => {
  expect(() => admitPatient(1).treated(treatment as never)).toThrow(reason);
});
