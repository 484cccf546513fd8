import fc from "fast-check";
import { expect } from "vitest";
import { tf } from "../../../lab/tensor";
import { BOS } from "../../../lab/text/tokenizer/special";
import { createDecoder } from "../../../lab/translation/model/decoder";
import { assembleModel } from "../../../lab/translation/model/weights";
import * as slots from "../../../solutions/src";
import { onEachBackend, tinyModel } from "../../support/models";

const SOURCES = [[4, 5, 6], [7], [8, 9]];

onEachBackend((test) => {
  test("after any selections, and after a restart, each row says what its sentence and tokens say alone", () => {
    const { config, weights } = tinyModel();
    const model = assembleModel(config, weights);
    const alone = ({ sentence, tokens }) => {
      const decoder = createDecoder(slots, model, [SOURCES[sentence]]);
      const [logProbs] = tokens.map((token) => decoder.step([token])).at(-1);
      return (decoder.dispose(), logProbs);
    };
    const before = tf.memory().numTensors;
    const decoder = createDecoder(slots, model, SOURCES);
    const selections = fc.array(fc.array(fc.nat(), { minLength: 1, maxLength: 6 }), {
      minLength: 1,
      maxLength: 3,
    });
    const property = fc.property(fc.array(selections, { minLength: 3, maxLength: 3 }), (steps) => {
      decoder.restart();
      let rows = SOURCES.map((_, sentence) => ({ sentence, tokens: [] }));
      for (const [step, selects] of steps.entries()) {
        for (const draws of selects) {
          const picks = draws.map((draw) => draw % rows.length);
          decoder.select(picks);
          rows = picks.map((row) => rows[row]);
        }
        rows = rows.map((row, i) => ({ ...row, tokens: [...row.tokens, step === 0 ? BOS : 4 + i] }));
        expect(decoder.step(rows.map(({ tokens }) => tokens.at(-1)))).toBeAllclose(rows.map(alone), {
          atol: 1e-4,
        });
      }
    });
    fc.assert(property, { seed: 1, numRuns: 15 });
    decoder.dispose();
    expect(tf.memory().numTensors).toBe(before);
  });
});
