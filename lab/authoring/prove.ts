// Proves an exercise's tests: its answer passes, its stub fails, and each listed mistake is caught and named.
import type { ExerciseEntry } from "../classroom/course/catalog";
import type { Sources } from "../classroom/course/sources";
import { diagnose } from "../classroom/diagnosis/diagnose";
import { hiddenTests, runHiddenTests } from "../classroom/diagnosis/hidden-cases";
import { localSubject, remoteSubject, type Subject } from "../classroom/diagnosis/observe";
import { tf } from "../tensor";
import { readAnswerModule, stubSource } from "./answer-module";
import { referenceFunctions, subjectOfSource, variantsOf, variantSource } from "./evaluate";

/** Gives a sentence for each thing that does not hold. The hidden cases are drawn from `seed`. */
export async function prove(sources: Sources, entry: ExerciseEntry, seed: string): Promise<string[]> {
  const module = readAnswerModule(sources, entry);
  const reference = localSubject(await referenceFunctions(sources, [entry]));
  const hidden = await hiddenTests(entry, { reference, seed });
  const { wrong, right } = await variantsOf(sources, entry);
  const faults: string[] = [];
  async function mustPass(what: string, subject: Subject): Promise<void> {
    for (const { status, message, details } of [
      await diagnose(entry, subject),
      await runHiddenTests(hidden, subject),
    ])
      if (status !== "passed") faults.push(`${what} does not pass: ${[message, ...details].join(" ")}`);
  }
  async function mustFailHidden(what: string, subject: Subject): Promise<void> {
    if ((await runHiddenTests(hidden, subject)).status === "passed")
      faults.push(`${what} passes the hidden cases. Draw cases that always show it.`);
  }

  const tensors = tf.memory().numTensors;
  // In the grader, every input and result crosses to another process as a copy.
  await mustPass(
    "The answer",
    remoteSubject((request) => reference(structuredClone(request)).then(structuredClone)),
  );
  if (tf.memory().numTensors !== tensors) faults.push("The probes leave tensors behind.");

  await mustFailHidden("The stub", await subjectOfSource(sources, module, stubSource(module)));
  for (const region of module.regions.filter(({ owner }) => owner)) {
    const subject = await subjectOfSource(sources, module, stubSource({ ...module, regions: [region] }));
    if ((await diagnose(entry, subject)).status !== "not-written")
      faults.push(`The check does not see that ${region.owner} is not written. Call it in a probe.`);
  }
  for (const mistake of wrong) {
    const subject = await subjectOfSource(sources, module, variantSource(module, mistake));
    const verdict = await diagnose(entry, subject);
    if (verdict.mistake !== mistake.id || !verdict.message.endsWith(mistake.says))
      faults.push(`The check does not name the mistake "${mistake.id}". It says: ${verdict.message}`);
    await mustFailHidden(`The mistake "${mistake.id}"`, subject);
  }
  for (const variant of right)
    await mustPass(
      `The right variant "${variant.id}"`,
      await subjectOfSource(sources, module, variantSource(module, variant)),
    );
  return faults;
}
