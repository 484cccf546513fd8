// What a student is told about a mistake that nobody listed.
import { beforeAll, expect, test } from "vitest";
import { verdictHtml } from "../../../lab/classroom/check/render";
import { diagnose, diagnoseWithCause } from "../../../lab/classroom/diagnosis/diagnose";
import { hiddenTests, runHiddenTests } from "../../../lab/classroom/diagnosis/hidden-cases";
import { localSubject, remoteSubject } from "../../../lab/classroom/diagnosis/observe";
import { Interrupted } from "../../../lab/classroom/cells/current";
import { todo } from "../../../lab/classroom/probe/todo";
import { tf, useBackend } from "../../../lab/tensor";
import { referenceFunctions } from "../../../lab/authoring/evaluate";
import { KIT, SOURCES } from "../../support/catalog";

let right;
beforeAll(async () => {
  await useBackend("wasm");
  right = await referenceFunctions(SOURCES, [
    { topic: "attention", id: "self-and-cross-attention" },
    { topic: "attention", id: "masks" },
  ]);
});

const subject = (changes) => localSubject({ ...right, ...changes });
const told = (verdict) => [verdict.message, ...verdict.details].join("\n");

test("an unlisted mistake gets no name, but the smallest case and the worst element", async () => {
  const attention = (q, k, v, mask) => right.attention(q, k, v, mask).mul(q.shape[1] > 1 ? 1.01 : 1);
  const verdict = await diagnose(KIT.exercise("attention"), subject({ attention }));
  expect(verdict.mistake).toBeUndefined();
  expect(verdict.message).toBe(
    "`attention` is right for one head and no mask, but goes wrong for two heads and no mask.",
  );
  expect(told(verdict)).toMatch(/At the worst, `result\[0, \d, \d, \d\]` is -?[\d.]+, and should be/);
  expect(told(verdict)).toContain("Right so far: `attentionWeights`");
  expect(verdict.example.input).toContain("float32 [1, 2, 3, 5]");
});

test.each([
  ["A future token changed the past", (mask, v) => (mask?.rank === 2 ? v.mean(2, true) : 0)],
  ["Padding changed the result", (mask, v) => (mask?.rank === 4 ? v.mean(2, true) : 0)],
  ["its place in the batch", (mask, v) => tf.range(0, v.shape[0]).reshape([-1, 1, 1, 1])],
])("a broken property is named: %s", async (sentence, extra) => {
  const attention = (q, k, v, mask) => right.attention(q, k, v, mask).add(extra(mask, v));
  expect((await diagnose(KIT.exercise("attention"), subject({ attention }))).message).toContain(sentence);
});

test.each([
  [() => undefined, "is undefined, and should be a tensor"],
  [(x) => x.arraySync(), "is an array, and should be a tensor"],
  [(x) => x.expandDims(0).expandDims(0), "has shape [1, 1, 1, 3, 2], and should have [1, 1, 3, 2]"],
  [(x, heads) => right.splitHeads(x, heads).mul(NaN), "is NaN"],
  [(x, heads) => tf.tidy(() => [right.splitHeads(x, heads).clone(), x.dispose()][0]), "disposes a tensor"],
  [(x) => x.reshape([7]), "A reshape keeps the number of values"],
  [(x, heads, loop = []) => (loop.push(loop), loop), "contains itself"],
])("a result of the wrong kind is described (%#)", async (splitHeads, sentence) => {
  expect(told(await diagnose(KIT.exercise("heads"), subject({ splitHeads })))).toContain(sentence);
});

test("an unfinished or wrong earlier exercise is named as the cause", async () => {
  const unfinished = subject({ keysAndValues: () => todo("splitHeads") });
  expect(await diagnoseWithCause(KIT.exercise("multi-head-attention"), unfinished)).toMatchObject({
    status: "blocked",
    cause: "heads",
  });
  const wrong = subject({ splitHeads: (x) => x, keysAndValues: (x) => ({ keys: x, values: x }) });
  expect(await diagnoseWithCause(KIT.exercise("multi-head-attention"), wrong)).toMatchObject({
    status: "blocked",
    cause: "heads",
  });
  const own = subject({ keysAndValues: (x) => ({ keys: x, values: x }) });
  expect(await diagnoseWithCause(KIT.exercise("multi-head-attention"), own)).toMatchObject({
    status: "failed",
  });
});

test("the stop button passes through a check, which leaves no tensor behind", async () => {
  const before = tf.memory().numTensors;
  const splitHeads = () => {
    throw new Interrupted("stop");
  };
  await expect(diagnose(KIT.exercise("heads"), subject({ splitHeads }))).rejects.toThrow(Interrupted);
  expect(tf.memory().numTensors).toBe(before);
});

test("an answer that has learned the public cases fails the hidden ones, and can't report them", async () => {
  const seen = new Set();
  const key = (x) => x.toString(true) + x.dataSync();
  await diagnose(
    KIT.exercise("heads"),
    subject({ splitHeads: (x, heads) => (seen.add(key(x)), right.splitHeads(x, heads)) }),
  );
  const splitHeads = (x, heads) => {
    if (!seen.has(key(x))) throw new Error(`secret ${x.dataSync()}`);
    return right.splitHeads(x, heads);
  };
  const hidden = await hiddenTests(KIT.exercise("heads"), { reference: subject({}), seed: "s" });
  const verdict = await runHiddenTests(hidden, subject({ splitHeads }));
  expect(verdict).toEqual({
    id: "heads",
    status: "error",
    details: [],
    message: "`splitHeads` passes the public check, but throws for other inputs.",
  });
});

test.each([
  '""',
  "null",
  '{"kind":"passed"}',
  '{"kind":"result"}',
  '{"kind":"result","result":{"$":"Map","of":3}}',
  '{"kind":"result","result":{"dtype":"float32","shape":[1,1,3,2],"values":[]}}',
  '{"kind":"result","result":{"dtype":"float32","shape":[0,-1,"a",{"toString":1}],"values":[1,{"valueOf":1,"toString":1}]}}',
])("a garbled reply from the sandbox is a failure, not a crash: %s", async (reply) => {
  expect(["failed", "error"]).toContain(
    (
      await diagnose(
        KIT.exercise("heads"),
        remoteSubject(async () => JSON.parse(reply)),
      )
    ).status,
  );
});

test("a student's error message stays text in the notebook", async () => {
  const splitHeads = () => {
    throw new Error("<script>alert(1)</script> `<b>`");
  };
  const html = verdictHtml(await diagnose(KIT.exercise("heads"), subject({ splitHeads })), "Heads");
  expect(html).toContain("&lt;script&gt;");
  expect(html).not.toMatch(/<script>|<b><\/code>/);
});

test("a function's name in place of its exercise's gets the right one", () => {
  expect(() => KIT.exercise("causalMask")).toThrow(/called "masks"/);
});
