// BLEU, chrF, TER and the bootstrap against sacreBLEU itself.
import fc from "fast-check";
import { expect, test } from "vitest";
import { seededRandom } from "../../../lab/shared/random";
import { readLines } from "../../../lab/shared/text";
import { everydaySentences } from "../../../lab/text/corpus";
import { corpusBleu, corpusChrf, pairedBootstrap, sentenceBleu } from "../../../lab/translation/metrics";
import { fixed, formatScore } from "../../../lab/translation/metrics/format";
import { scoreSystems } from "../../../lab/translation/metrics/systems";
import { terMetric } from "../../../lab/translation/metrics/ter";
import { bleuMetric } from "../../../lab/translation/metrics/bleu";
import { judge, shared, testWith } from "../../support/outside";

const PIECES = [
  ..."a a b b the The cat 1 2.5 3,000 4-5 . . , - ' \" ( ) $ / \\ é e\u0301 ß İ Σ 😀 中 ٣ &amp; &quot; &lt; &amp;gt; <skipped>".split(
    " ",
  ),
  ...[
    "-\n",
    "\n",
    "\r",
    "\t",
    "\x1c",
    "\x85",
    "\xa0",
    "\u200b",
    "\u202f",
    "\u2028",
    "\u3000",
    "\ufeff",
    "\u180e",
  ],
];
const piece = fc.oneof(fc.constantFrom(...PIECES), fc.constantFrom(" ", " a ", " b "));
/** A sentence and variations of it, so that long n-grams match too. */
const versions = fc
  .array(fc.tuple(piece, piece, fc.nat(8)), { maxLength: 25, size: "max" })
  .map((slots) =>
    [0, 1, 2, 3].map((version) =>
      slots.map(([usual, other, which]) => (which === version ? other : usual)).join(""),
    ),
  );

testWith("judges")("scores equal sacreBLEU's on awkward text", () => {
  const cases = fc
    .sample(
      fc.tuple(
        fc.array(versions, { minLength: 1, maxLength: 4 }),
        fc.integer({ min: 1, max: 3 }),
        fc.boolean(),
      ),
      { seed: 1, numRuns: 400 },
    )
    .map(([sentences, count, lowercase]) => [
      sentences.map((all) => all[0]),
      [1, 2, 3].slice(0, count).map((i) => sentences.map((all) => all[i])),
      lowercase,
    ]);
  cases.push(
    [[""], [[""]], false],
    [["a"], [[""]], false],
    [[""], [["a"]], false],
    [["a b"], [["a"], ["a b c"]], false],
  );
  const expected = judge(
    `from sacrebleu import BLEU, CHRF
def scores(hyps, refs, lc):
    for m in BLEU(lc), BLEU(lc, tokenize="none"), CHRF(lowercase=lc), CHRF(lowercase=lc, word_order=2):
        yield m, m.corpus_score(hyps, refs)
    m = BLEU(lc, effective_order=True)
    yield m, m.sentence_score(hyps[0], [r[0] for r in refs])
print(json.dumps([[[s.name, s.score, s.format(signature=str(m.get_signature()))] for m, s in scores(*case)] for case in given]))`,
    cases,
  );
  cases.forEach(([hypotheses, references, lowercase], i) => {
    const results = [
      corpusBleu(hypotheses, references, { lowercase }),
      corpusBleu(hypotheses, references, { lowercase, tokenize: "none" }),
      corpusChrf(hypotheses, references, { lowercase }),
      corpusChrf(hypotheses, references, { lowercase, wordOrder: 2 }),
      sentenceBleu(
        hypotheses[0],
        references.map((lines) => lines[0]),
        { lowercase },
      ),
    ];
    expected[i].forEach(([name, score, line], j) => {
      expect(results[j].score, JSON.stringify(cases[i])).toBeCloseTo(score, 9);
      expect(formatScore(name, results[j])).toBe(line);
    });
  });
  expect(expected.filter(([[, score]]) => score > 0 && score < 99).length).toBeGreaterThan(200);
});

testWith("shared", "judges")("scores equal sacreBLEU's on a WMT14 system", () => {
  const [hypotheses, references] = ["newstest2014.uedin-wmt14.3122.en-de", "newstest2014-ref.en-de"].map(
    (name) => readLines(shared("corpora/wmt14", name), { compose: false }),
  );
  const [bleu, chrf] = judge(
    "import sacrebleu as s\nprint(json.dumps([s.corpus_bleu(*given).score, s.corpus_chrf(*given).score]))",
    [hypotheses, [references]],
  );
  expect(corpusBleu(hypotheses, [references]).score).toBeCloseTo(bleu, 9);
  expect(corpusChrf(hypotheses, [references]).score).toBeCloseTo(chrf, 9);
  expect([bleu.toFixed(4), chrf.toFixed(4)]).toEqual(["20.1043", "53.3775"]);
});

testWith("shared", "judges")("TER equals sacreBLEU's, sentence by sentence", () => {
  const [hypotheses, references] = ["newstest2014.uedin-wmt14.3122.en-de", "newstest2014-ref.en-de"].map(
    (name) => readLines(shared("corpora/wmt14", name), { compose: false }).slice(0, 150),
  );
  // Few words give many ties, and long sentences reach the search's limits.
  const words = (maxLength) =>
    fc.array(fc.constantFrom(..."abcdeF"), { maxLength, size: "max" }).map((it) => it.join(" "));
  const cases = [
    ...hypotheses.map((line, i) => [line, references[i]]),
    ...fc.sample(versions, { seed: 1, numRuns: 100 }),
    ...fc.sample(fc.tuple(words(14), words(14)), { seed: 1, numRuns: 300 }),
    ...fc.sample(fc.tuple(words(70), words(70)), { seed: 1, numRuns: 6 }),
    ["a", `${"b ".repeat(120)}a`],
    ["", ""],
    ["a b", ""],
  ];
  const expected = judge(
    `from sacrebleu import TER
ter = TER()
print(json.dumps([[ter.corpus_score([hyp], [[ref] for ref in refs]).score, str(ter.get_signature())] for hyp, *refs in given]))`,
    cases,
  );
  cases.forEach(([line, ...refs], i) => {
    const [{ score, signature }] = scoreSystems(
      [{ name: "", runs: [[line]] }],
      refs.map((ref) => [ref]),
      terMetric(),
    );
    expect([score, signature], JSON.stringify(cases[i])).toEqual([
      expect.closeTo(expected[i][0], 9),
      expected[i][1],
    ]);
  });
});

const TARGETS = everydaySentences().map(({ target }) => target);

function withErrors(rate, seed) {
  const random = seededRandom(seed);
  return TARGETS.map((sentence) => sentence.replace(/\w+/g, (word) => (random() < rate ? "x" : word)));
}

testWith("judges")("the paired bootstrap agrees with sacreBLEU's within sampling error", () => {
  const [baseline, ...systems] = [
    withErrors(0.2, 1),
    withErrors(0.2, 2),
    withErrors(0.18, 3),
    withErrors(0.1, 4),
  ];
  const expected = judge(
    `from sacrebleu import BLEU
from sacrebleu.significance import PairedTest
systems = [(str(i), lines) for i, lines in enumerate(given[0])]
signatures, results = PairedTest(systems, {"BLEU": BLEU(references=[given[1]])}, None, test_type="bs", n_samples=4000)()
print(json.dumps([[r.p_value, float(r.mean), float(r.ci), str(signatures["BLEU"])] for r in results["BLEU"][1:]]))`,
    [[baseline, ...systems], TARGETS],
  );
  systems.forEach((system, i) => {
    const [pValue, mean, margin, signature] = expected[i];
    const ours = pairedBootstrap(baseline, system, [TARGETS], { samples: 4000 });
    expect(Math.abs(ours.pValue - pValue)).toBeLessThan(0.04);
    expect(Math.abs(ours.system.mean - mean)).toBeLessThan(0.15);
    expect(Math.abs(ours.system.margin / margin - 1)).toBeLessThan(0.1);
    expect(ours.signature).toBe(signature);
  });
  expect(expected.map(([pValue]) => pValue < 0.05)).toEqual(expect.arrayContaining([true, false]));
});

test("the interval of a difference is paired, and widens with the spread between runs", () => {
  const base = withErrors(0.2, 1);
  const differenceOf = (runs) =>
    scoreSystems(
      [[base], runs].map((runs) => ({ name: "", runs })),
      [TARGETS],
      bleuMetric(),
      {},
    )[1].comparison;
  const slightly = differenceOf([base.map((line, i) => (i % 30 === 0 ? TARGETS[i] : line))]);
  expect(slightly.difference.low).toBeGreaterThan(0);
  expect(slightly.difference.high - slightly.difference.low).toBeLessThan(slightly.baseline.margin);
  const steady = differenceOf([2, 3, 4].map((seed) => withErrors(0.14, seed))).difference;
  const erratic = differenceOf([0.04, 0.14, 0.26].map((rate) => withErrors(rate, 2))).difference;
  expect([steady.low > 0, erratic.low > 0, erratic.score > 5]).toEqual([true, false, true]);
});

test("a system does not differ from itself", () => {
  expect(pairedBootstrap(withErrors(0.2, 1), withErrors(0.2, 1), [TARGETS]).pValue).toBe(1);
});

test("a case worked out on paper", () => {
  const { score } = corpusBleu(["a b c d x"], [["a b c d e f"]]);
  expect(score).toBeCloseTo(100 * Math.exp(1 - 6 / 5) * ((4 / 5) * (3 / 4) * (2 / 3) * (1 / 2)) ** 0.25, 9);
  expect([fixed(6.25, 1), fixed(6.75, 1), fixed(0.15, 1), fixed(0.45, 1)]).toEqual([
    "6.2",
    "6.8",
    "0.1",
    "0.5",
  ]);
});

test("references in the wrong shape get a message", () => {
  expect(() => corpusBleu(["a"], ["a"])).toThrow(/pass \[references\]/);
  expect(() => corpusBleu(["a", "b"], [["a"], ["b"]])).toThrow(/2 translations but 1 references/);
});
