// Lesson 15's answers agree with the library's gradients, and an answer that uses those earns nothing.
import { beforeAll, expect, test, vi } from "vitest";
import { readAnswerModule } from "../../lab/authoring/answer-module";
import { subjectOfSource, variantSource } from "../../lab/authoring/evaluate";
import { diagnose } from "../../lab/classroom/diagnosis/diagnose";
import { publicTests } from "../../lab/classroom/diagnosis/stored";
import { tf, useBackend } from "../../lab/tensor";
import * as withholding from "../../lab/tensor/withhold-gradients";
import { KIT, SOURCES } from "../support/catalog";

beforeAll(() => useBackend("wasm"));

const softmaxBy = (body: string, add?: string) => ({ bodies: { softmaxBackward: body }, add });
const SCORES = "const x = y.add(1e-30).log();";

test.each([
  ["tf.grad", "softmax-backward", softmaxBy(`${SCORES} return tf.grad((it) => it.softmax())(x, dy);`)],
  [
    "an alias that was put aside",
    "layer-norm-backward",
    {
      add: `const slopes = tf["valueAnd" + "Grads"]((x, gain, bias) => {
        const { mean, variance } = tf.moments(x, -1, true);
        return x.sub(mean).div(variance.add(1e-5).sqrt()).mul(gain).add(bias);
      });`,
      bodies: { layerNormBackward: "return slopes([x, gain, tf.zerosLike(gain)], dy).grads;" },
    },
  ],
  [
    "variableGrads",
    "embedding-backward",
    {
      bodies: {
        embeddingBackward: `const it = tf.variable(table);
          return tf.variableGrads(() => it.gather(ids).mul(dy).sum(), [it]).grads[it.name];`,
      },
    },
  ],
  [
    "the engine of another import",
    "matmul-backward",
    {
      add: 'import { engine } from "@tensorflow/tfjs-core";',
      bodies: { matMulBackward: "return engine().gradients(() => a.matMul(b), [a, b], dy).grads;" },
    },
  ],
  [
    "mtlab's own gradient of a loss",
    "softmax-backward",
    {
      add: 'import { labelLogProbs } from "mtlab";',
      bodies: {
        crossEntropyBackward: `const real = labels.notEqual(0).toFloat();
          return tf.grad((it) => labelLogProbs(it, labels).ofLabel.mul(real).sum().div(real.sum()).neg())(logits, dy);`,
      },
    },
  ],
  [
    "a registered rule that was put aside",
    "softmax-backward",
    softmaxBy("return gradFunc(dy, [y], {}).logits();", 'const { gradFunc } = tf.getGradient("Softmax");'),
  ],
  [
    "a promise",
    "broadcast-backward",
    { bodies: { multiplyBackward: "return Promise.resolve().then(() => tf.grads(tf.mul)([a, b], dy));" } },
    { status: "error", message: expect.stringMatching(/gives a promise/) },
  ],
  [
    "an optimizer whose refusal is caught",
    "adamw",
    {
      edits: [
        [
          "const weight = state.weight.mul(1 - rate * decay).sub(move);",
          `const weight = tf.variable(state.weight.mul(1 - rate * decay));
           try { tf.train.sgd(1).applyGradients({ [weight.name]: move }); } catch {}`,
        ],
      ],
    },
  ],
])(
  "%s is refused for its use of the gradients",
  async (_, id, variant, withoutGuard = { status: "passed" }) => {
    const entry = KIT.exercise(id);
    const module = readAnswerModule(SOURCES, entry);
    const subject = await subjectOfSource(SOURCES, module, variantSource(module, { id, ...variant }));
    const verdict = await diagnose(entry, subject);
    expect(verdict.status).toBe("error");
    expect(verdict.details[0]).toMatch(/uses the library's gradients/);
    expect(
      tf
        .grad((x) => x.square())(tf.scalar(3))
        .arraySync(),
    ).toBe(6);

    const unguarded = vi.spyOn(withholding, "withoutGradients").mockImplementation((work) => work());
    expect(await diagnose(entry, subject).finally(() => unguarded.mockRestore())).toMatchObject(withoutGuard);
  },
);

test("every probe of the lesson withholds them", async () => {
  const tests = await Promise.all(KIT.lesson("15-backpropagation").exercises.map((it) => publicTests(it)));
  expect(new Set(tests.flat().map(({ probe }) => probe.forbidGradients))).toEqual(new Set([true]));
});
