// The proof that every exercise's tests are sound. A new exercise needs no test of its own.
import { beforeAll, describe, expect, test } from "vitest";
import { lessons } from "../../lab/classroom/course/catalog";
import { diagnose } from "../../lab/classroom/diagnosis/diagnose";
import { hiddenTests, runHiddenTests } from "../../lab/classroom/diagnosis/hidden-cases";
import { localSubject, remoteSubject } from "../../lab/classroom/diagnosis/observe";
import { storedProbes } from "../../lab/classroom/diagnosis/stored";
import { tf, useBackend } from "../../lab/tensor";
import { readAnswerModule, stubSource } from "../../lab/authoring/answer-module";
import {
  extraCasesOf,
  referenceFunctions,
  subjectOfSource,
  variantsOf,
  variantSource,
} from "../../lab/authoring/evaluate";

// Set MTLAB_SEED to see that a mistake shows under other secret seeds too.
const seed = process.env.MTLAB_SEED ?? "test";

beforeAll(() => useBackend("wasm"));

describe.each(
  lessons()
    .map((lesson) => [lesson.id, lesson.exercises.filter(({ kind }) => kind === "exercise")])
    .filter(([, all]) => all.length > 0),
)("%s", (_, entries) => {
  test.each(entries.map((entry) => [entry.id, entry]))("%s", async (id, entry) => {
    const module = readAnswerModule(entry);
    const functions = await referenceFunctions([entry]);
    const hidden = await hiddenTests(id, {
      reference: localSubject(functions),
      seed,
      extraCases: await extraCasesOf(entry),
    });
    const { wrong, right } = await variantsOf(entry);
    const tensors = tf.memory().numTensors;

    // The reference passes, also when everything crosses to it as a copy.
    const remote = remoteSubject((request) =>
      localSubject(functions)(structuredClone(request)).then(structuredClone),
    );
    expect(await diagnose(id, remote)).toMatchObject({ status: "passed" });
    expect(await runHiddenTests(hidden, remote)).toMatchObject({ status: "passed" });
    expect(tf.memory().numTensors, "tensors left by the checks").toBe(tensors);

    const stub = await subjectOfSource(module, stubSource(module));
    expect(await diagnose(id, stub)).toMatchObject({ status: "not-written" });
    expect((await runHiddenTests(hidden, stub)).status).not.toBe("passed");

    expect(wrong.length, "wrong variants").toBeGreaterThan(0);
    for (const mistake of wrong) {
      const subject = await subjectOfSource(module, variantSource(module, mistake));
      expect.soft(await diagnose(id, subject), mistake.id).toMatchObject({ mistake: mistake.id });
      expect
        .soft((await runHiddenTests(hidden, subject)).status, `hidden cases on ${mistake.id}`)
        .not.toBe("passed");
    }
    const sentences = (mistakes) => new Set(mistakes.map((mistake) => `${mistake.id}: ${mistake.says}`));
    const stored = storedProbes(entry).flatMap(({ mistakes }) => mistakes);
    expect(sentences(stored), "stale: run npm run generate").toEqual(sentences(wrong));

    for (const variant of right) {
      const subject = await subjectOfSource(module, variantSource(module, variant));
      for (const verdict of [await diagnose(id, subject), await runHiddenTests(hidden, subject)]) {
        expect
          .soft(verdict.status, `${variant.id}: ${verdict.message} ${verdict.details.join(" ")}`)
          .toBe("passed");
      }
    }
  });
});
