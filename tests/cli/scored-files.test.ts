// `mtlab bleu` as a command, beside sacreBLEU's.
import iconv from "iconv-lite";
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { gzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { mtlab, scratch } from "../support/cli";
import { JUDGE, testWith } from "../support/outside";

const cwd = scratch();
const REFERENCE = "Le café est très chaud.\nIl pleut sur la ville.\nNous partons demain matin à l’aube.\n";
const SYSTEM = "Le café est très froid.\nIl pleut sur la mer.\nNous partons demain matin à l’aube.\n";

function save(files) {
  for (const [name, content] of Object.entries(files)) fs.writeFileSync(path.join(cwd, name), content);
}
const bleu = (args, input?) => mtlab(["bleu", ...args], { cwd, input });

testWith("judges")("prints sacreBLEU's line, whatever quirks the files have", () => {
  save({
    ref: REFERENCE,
    marked: `\ufeff${SYSTEM.replaceAll("\n", "\r\n")}`,
    stray: SYSTEM.replace("sur ", "sur\r").normalize("NFD").trim(),
    "other.gz": gzipSync(SYSTEM.replace("Le café est très froid.", "").replace("mer", "ville\u2028 ")),
  });
  const cases = [
    [["ref", "-i", "marked"]],
    [["marked", "-i", "stray", "--tokenize", "none"]],
    [["ref", "other.gz", "-i", "stray", "--lowercase"]],
    [["ref"], `\ufeff${SYSTEM.replace("\n", "\r")}`],
  ];
  for (const [args, input] of cases) {
    const theirs = spawnSync(JUDGE, ["-m", "sacrebleu", ...args, "-f", "text", "-w", "2", "--no-color"], {
      cwd,
      input,
      encoding: "utf8",
    });
    expect(theirs.stdout).toMatch(/^BLEU/);
    expect(bleu(args, input).stdout).toBe(theirs.stdout.replace("\r\n", "\n"));
  }
});

test("files that sacreBLEU refuses score as clean ones do", () => {
  save({
    ref: REFERENCE,
    mac: REFERENCE.replaceAll("\n", "\r"),
    wide: iconv.encode(REFERENCE, "utf-16le", { addBOM: true }),
    western: iconv.encode(SYSTEM, "windows-1252"),
  });
  const score = (args, input?) => JSON.parse(bleu([...args, "--json"], input).stdout).score;
  const clean = score(["ref"], SYSTEM);
  expect(clean).toBeGreaterThan(50);
  expect([score(["wide", "-i", "western"]), score(["mac"], SYSTEM)]).toEqual([clean, clean]);
});

test("unequal files give both counts, and unseen differences give warnings", () => {
  save({ ref: REFERENCE });
  const { status, stderr } = bleu(["ref"], `${SYSTEM}\n`);
  expect([status, stderr]).toEqual([
    1,
    expect.stringMatching(/standard input has 4 lines but ref has 3\. Empty lines count/),
  ]);
  expect(bleu(["ref"], `\ufeff${SYSTEM.replace("’", "'")}`).stderr).toMatch(
    /byte-order mark[^]*ref has curly apostrophes/,
  );
});

test("--baseline compares two systems on the chosen metric", () => {
  save({ ref: REFERENCE, system: SYSTEM });
  const result = JSON.parse(
    bleu(["ref", "--baseline", "system", "--metric", "chrf", "--json"], REFERENCE).stdout,
  );
  expect(result).toMatchObject({ name: "chrF2", score: 100, system: { margin: 0 } });
  expect(result.baseline.score).toBeLessThan(100);
});

testWith("judges")("several systems and metrics get sacreBLEU's scores, in the order given", () => {
  save({ ref: REFERENCE, "lr=1": SYSTEM, b: SYSTEM.replace("Il pleut sur", "Sur il pleut") });
  const args = ["ref", "-i", "lr=1", "b", "-m", "bleu", "chrf", "ter"];
  const theirs = spawnSync(JUDGE, ["-m", "sacrebleu", ...args, "-f", "json", "-w", "4"], {
    cwd,
    encoding: "utf8",
  });
  const listed = (args) =>
    JSON.parse(bleu([...args, "--json"]).stdout).map(({ system, name, score }) => [
      system,
      name,
      score.toFixed(4),
    ]);
  const expected = JSON.parse(theirs.stdout).flatMap(({ system, ...scores }) =>
    Object.entries(scores).map((it) => [system, ...it]),
  );
  expect(listed(args)).toEqual(expected);
  expect(listed(["ref", "-i", "lr=1", "-i", "b", "-m", "bleu", "-m", "chrf", "ter"])).toEqual(expected);
});

test("a table has each system's mean and deviation, and its difference from the baseline", () => {
  save({ ref: "a b c d\n", one: "a b c x\n", two: "a b x x\n", three: "a x x x\n" });
  const table = (format) =>
    bleu([
      "ref",
      "--baseline",
      "three",
      "-i",
      "a_b|5%=one,two",
      "-m",
      "ter",
      "--format",
      format,
    ]).stdout.replace(/ +/g, " ");
  expect(table("markdown")).toContain("| a\\_b\\|5% | 2 | 37.50 ± 17.68 | -37.50 [-50.00, -25.00] |");
  expect(table("latex")).toContain(
    "a\\_b\\textbar{}5\\% & 2 & 37.50 $\\pm$ 17.68 & $-$37.50 [$-$50.00, $-$25.00] &",
  );
  // Each metric has a block of its own, so that the table fits a page.
  const blocks = bleu(["ref", "--baseline", "three", "-i", "one", "-m", "chrf", "ter"]).stdout.split("\n\n");
  expect(blocks.slice(0, 2).map((block) => block.split(/\s+/, 2)[1])).toEqual(["chrF2", "TER"]);
  expect(blocks[1]).toMatch(/^one +25.00 +-50.00 \[/m);
  expect(bleu(["ref", "--baseline", "three", "-i", "one", "-m", "ter"]).stdout).toMatch(/system is better/);
  expect(bleu(["ref", "-i", "x=one,one"]).status).toBe(2);
});

test("a flag with two values is refused, in any spelling and in a subcommand", () => {
  const calls = [
    ["bleu", "ref", "--baseline", "a", "--baseline=b"],
    ["train", "--n_layers", "1", "--n-layers", "2"],
    ["kernel", "install", "--prefix", "a", "--prefix", "b"],
  ];
  for (const args of calls)
    expect(mtlab(args, { cwd })).toMatchObject({
      status: 2,
      stderr: expect.stringMatching(/is given twice, as/),
    });
  expect(mtlab(["release", "out", "--lessons", "1", "--lessons", "2", "--help"], { cwd }).status).toBe(0);
});
