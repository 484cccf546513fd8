// Lesson 9 tells students that their BLEU is the real one.
import { expect, test } from "vitest";
import { recorded } from "../../lab/classroom/course/recorded";
import { everydaySentences } from "../../lab/text/corpus";
import { corpusBleu } from "../../lab/translation/metrics";
import { referenceFunctions } from "../../lab/authoring/evaluate";
import { SOURCES } from "../support/catalog";

test("the lesson's BLEU equals the kit's on the shipped model's translations", async () => {
  const { bleu } = await referenceFunctions(SOURCES, [{ topic: "evaluation", id: "corpus-bleu" }]);
  const references = everydaySentences().map((pair) => pair.target);
  const systems = Object.values(recorded("09-evaluation", "translations"));
  expect(systems).toHaveLength(3);
  for (const hypotheses of systems) {
    const { score } = corpusBleu(hypotheses, [references]);
    expect(score).toBeGreaterThan(0);
    expect(bleu(hypotheses, references)).toBeCloseTo(score, 9);
  }
});
