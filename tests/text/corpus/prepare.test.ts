import fc from "fast-check";
import fs from "node:fs";
import path from "node:path";
import { gzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { everydaySentences, readPairs, sentenceKey } from "../../../lab/text/corpus";
import { PARTS } from "../../../lab/text/corpus/pairs";
import { prepareCorpus } from "../../../lab/text/corpus/prepare";
import { splitBySize, startGroups } from "../../../lab/text/corpus/split";
import { mtlab, scratch } from "../../support/cli";

const PAIRS = everydaySentences().slice(0, 100);
const tsv = (pairs) => `fr\ten\n${pairs.map(({ source, target }) => `${source}\t${target}\n`).join("")}`;

function saved(name, content) {
  const file = path.join(scratch(), name);
  fs.writeFileSync(file, content);
  return file;
}

async function prepare(content, options = {}) {
  const out = scratch();
  const report = await prepareCorpus([saved("corpus.txt", content)], out, options);
  return { report, ...Object.fromEntries(PARTS.map((part) => [part, readPairs(out, part, "fr", "en")])) };
}

test("every row is kept or counted, with its reason and its line", async () => {
  const bad = [
    "seul\t",
    "…\t!",
    `${"mot ".repeat(30)}\tlong`,
    "oui\tyes",
    "un mot\ta word that is very much longer than that",
    "a\tb\tc",
    "nothing",
  ];
  const { report, train, valid, test } = await prepare(`${tsv([...PAIRS, PAIRS[0]])}${bad.join("\n")}`, {
    minWords: 2,
    maxWords: 20,
    maxRatio: 3,
  });
  expect(report.dropped.map(({ reason, lines }) => [reason, lines])).toEqual([
    ["repeats an earlier pair", [102]],
    ["a side is empty", [103]],
    ["a side has no letter or digit", [104]],
    ["fewer than 2 words", [105, 106]],
    ["a side is over 3 times as long as the other", [107]],
    ["more cells than the other rows", [108]],
    ["fewer cells than the other rows", [109]],
  ]);
  expect([report.read, report.pairs]).toEqual([108, { train: 90, valid: 5, test: 5 }]);
  expect(new Set([...train, ...valid, ...test])).toEqual(new Set(PAIRS));
});

test("a subset changes only the training part, and another seed changes the split", async () => {
  const [all, some, other] = [
    await prepare(tsv(PAIRS)),
    await prepare(gzipSync(tsv(PAIRS)), { subset: 30 }),
    await prepare(tsv(PAIRS), { seed: 2 }),
  ];
  expect([some.train.length, some.valid, some.test]).toEqual([30, all.valid, all.test]);
  expect(other.test).not.toEqual(all.test);
});

test("no sentence is in two parts, however it is spelled", () => {
  const sentence = fc
    .tuple(fc.nat(150), fc.constantFrom("mot %.", "Mot % !", "ＭＯＴ%"))
    .map(([n, form]) => form.replace("%", String(n)));
  fc.assert(
    fc.property(
      fc.array(fc.record({ source: sentence, target: sentence }), { minLength: 50, maxLength: 70 }),
      (pairs) => {
        const groups = startGroups();
        pairs.forEach(groups.add);
        const { parts } = splitBySize(groups, { validSize: 2, testSize: 3 });
        const heldOut = [...parts.keys()].filter((i) => parts[i] && parts[i] !== "train");
        expect(heldOut).toHaveLength(5);
        for (const i of heldOut) {
          const sharing = pairs.filter(
            (pair, j) =>
              parts[j] &&
              ["source", "target"].some((side) => sentenceKey(pair[side]) === sentenceKey(pairs[i][side])),
          );
          expect(sharing).toEqual([pairs[i]]);
        }
      },
    ),
    { seed: 1, numRuns: 50 },
  );
});

test("line breaks and colour codes inside a sentence don't reach the files", async () => {
  const lines = PAIRS.map(({ source, target }) =>
    JSON.stringify({
      translation: { fr: source.replace(" ", "\r\n"), en: target.replace(" ", "\u2028\x1b[32m\t") },
    }),
  );
  const { train, valid, test } = await prepare(lines.join("\n"));
  expect(new Set([...train, ...valid, ...test])).toEqual(new Set(PAIRS));
});

test("a corpus that is too small, or is of one language, is refused", async () => {
  await expect(prepare(tsv(PAIRS.slice(0, 2)))).rejects.toThrow(/Bring more pairs/);
  await expect(
    prepare(PAIRS.map(({ source }) => source).join("\n"), { sourceLang: "fr", targetLang: "en" }),
  ).rejects.toThrow(/one column/);
});

test("neither an earlier corpus nor the input is lost", async () => {
  const out = scratch();
  const input = saved("a.tsv", tsv(PAIRS));
  await prepareCorpus([input], out);
  await expect(prepareCorpus([input], out)).rejects.toThrow(/--force/);
  await expect(
    prepareCorpus(
      ["fr", "en"].map((lang) => path.join(out, `train.${lang}`)),
      out,
      { force: true },
    ),
  ).rejects.toThrow(/replace your own/);
  await expect(
    prepareCorpus([saved("a.fr", "un\ndeux\n"), saved("a.en", "one\n")], out, { force: true }),
  ).rejects.toThrow(/2 lines but .* 1 line/);
  expect([fs.readdirSync(out).length, readPairs(out, "train", "fr", "en").length]).toEqual([6, 90]);
});

test("the command reports in words, and refuses a wrong call with 2", () => {
  const cwd = scratch();
  const { stdout } = mtlab(["data", saved("mes phrases.tsv", tsv(PAIRS)), "--max_words", "10"], { cwd });
  expect(stdout).toMatch(/Read 100 rows[^]*more than 10 words \(lines 17, 18,/);
  expect(fs.readdirSync(path.join(cwd, "data", "mes phrases"))).toHaveLength(6);
  const wrong = mtlab(["data", "tatoeba", "--from", cwd, "--subset", "5"], { cwd });
  expect([wrong.status, wrong.stderr]).toEqual([
    2,
    expect.stringContaining("--subset is for your own files"),
  ]);
});
