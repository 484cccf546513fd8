// Lesson 18 claims that its answers do what PyTorch does. This holds them to what solutions/src/pytorch/record.py recorded.
import fs from "node:fs";
import path from "node:path";
import { beforeAll, expect, test } from "vitest";
import { sha256 } from "../../lab/shared/hash";
import { tf, useBackend } from "../../lab/tensor";
import { mapValues } from "../../lab/translation/model/weights";
import * as answers from "../../solutions/src";
import { record } from "../../solutions/src/pytorch/18-pytorch.record";
import { ROOT } from "../support/cli";

const recorded = record();
const tensors = (name) => mapValues(recorded[name] as Record<string, number[]>, (rows) => tf.tensor(rows));
const ROUNDED = { atol: 1e-3 };

beforeAll(() => useBackend("wasm"));

test("the lesson's Python is what was run", () => {
  const lesson = fs.readFileSync(path.join(ROOT, "solutions/src/pytorch/18-pytorch.md"), "utf8");
  const code = [/^```python\n([^]*?)^```$/gm, /^\| `\w+` \| `(.+?)` \|/gm].flatMap((pattern) =>
    [...lesson.matchAll(pattern)].map(([, text]) => text),
  );
  expect(sha256(code.join(""), 16), "Run solutions/src/pytorch/record.py again").toBe(recorded.codeHash);
});

test("attention with converted weights and masks is nn.MultiheadAttention, and converts back", () => {
  const [state, { tokens, padding }, { hidden, attended }] = ["attend", "masked", "byHead"].map(tensors);
  const weights = answers.attentionFromTorch(state, "attend");
  const mask = answers.maskFromTorch([2, 2, 4, 4], hidden.toBool(), padding.toBool());
  expect(answers.selfAttention(tokens, weights, 2, mask)).toBeAllclose(attended, ROUNDED);
  expect(mapValues(answers.attentionToTorch(weights, "attend"), (x) => x.arraySync())).toEqual(
    mapValues(state, (x) => x.arraySync()),
  );
});

test("the loss is F.cross_entropy, and the replay is SGD", () => {
  const { scores, labels, loss } = tensors("loss");
  expect(answers.torchCrossEntropy(scores, labels.toInt(), -100, 0.2)).toBeAllclose(loss, ROUNDED);
  const { calls, weights } = recorded.replay as { calls: answers.TorchCall[]; weights: number[] };
  expect(answers.replayCalls(calls, 0, (w, batch) => w - (batch + 1), 0.1, 0.5)).toBeAllclose(
    weights,
    ROUNDED,
  );
});

test("the checkpoint gives PyTorch's logits", () => {
  const { source, target, logits } = tensors("batch");
  const model = answers.modelFromTorch(tensors("checkpoint"), 2, true);
  expect(answers.transformer(model, source.toInt(), target.toInt())).toBeAllclose(logits, ROUNDED);
});
