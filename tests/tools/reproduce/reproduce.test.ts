import fs from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { readRecorded, shippedModelHash } from "../../../lab/tools/reproduce/recorded-figures";
import { mtlab, ROOT, scratch } from "../../support/cli";
import { judge, shared, testWith } from "../../support/outside";

test("the recorded figures are of the shipped model", () => {
  expect(readRecorded().modelSha256).toBe(shippedModelHash());
});

testWith("native")("code that differs from the reference's makes it fail", () => {
  const folder = scratch();
  for (const name of fs.readdirSync(path.join(ROOT, "solutions")).filter((file) => file.endsWith(".ipynb"))) {
    const notebook = fs.readFileSync(path.join(ROOT, "solutions", name), "utf8");
    fs.writeFileSync(path.join(folder, name), notebook.replaceAll("1e-5", "0.05"));
  }
  const { status, stdout } = mtlab(["reproduce", "--using", folder, "--json"], { cwd: folder });
  expect([status, JSON.parse(stdout).agrees]).toEqual([1, false]);
});

testWith(
  "shared",
  "judges",
  "native",
)("on Tatoeba's test part sacreBLEU confirms the recorded figures and their order", () => {
  const data = scratch();
  expect(mtlab(["data", "tatoeba", "--from", shared("corpora"), "--out", data]).status).toBe(0);
  const translate = (...args) =>
    mtlab(["translate", "--input-file", path.join(data, "test.fr"), ...args])
      .stdout.split("\n")
      .slice(0, -1);
  const outputs = ["random", "greedy", "beam_search"].map((search) => translate("--search", search));
  const some = fs
    .readFileSync(path.join(data, "test.fr"), "utf8")
    .split("\n")
    .filter((_, i) => i % 10 === 0)
    .slice(0, 200);
  expect(
    mtlab(["translate", "--beam-size", "1", "--", ...some])
      .stdout.split("\n")
      .slice(0, -1),
  ).toEqual(outputs[1].filter((_, i) => i % 10 === 0).slice(0, 200));
  const [sampling, greedy, beam4] = judge(
    `import sacrebleu
references = open(given[0]).read().splitlines()
print(json.dumps([sacrebleu.corpus_bleu(lines, [references]).score for lines in given[1]]))`,
    [path.join(data, "test.en"), outputs],
  );
  const recorded = readRecorded().figures.tatoeba;
  expect([sampling, greedy, beam4]).toBeAllclose([recorded.sampling, recorded.greedy, recorded.beam4], {
    atol: 0.2,
  });
  expect(beam4).toBeGreaterThanOrEqual(48);
  expect(beam4).toBeGreaterThan(greedy);
  expect(greedy).toBeGreaterThan(sampling);
});
