// `mtlab publish` as a student meets it: in a released copy, which has no reference, and then from a plain file server.
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { beforeAll, expect, test } from "vitest";
import { launch, serveFolder } from "../../../bench/support/browser";
import { everydaySentences } from "../../../lab/text/corpus";
import { findLeaks } from "../../classroom/release/leaks";
import { KIT } from "../../support/catalog";
import { mtlab, ROOT, scratch } from "../../support/cli";
import { answered, edit, insert, save, unwrite } from "../../support/notebooks";
import { CHROMIUM, testWith } from "../../support/outside";

const root = scratch();
const [copy, out] = [path.join(root, "copy"), path.join(root, "www", "mon été")];
const at = (...parts) => path.join(copy, ...parts);
const read = (name) => fs.readFileSync(path.join(out, name), "utf8");
const inCopy = (...args) =>
  spawnSync(process.execPath, [at("lab/bin/mtlab.js"), ...args, "--backend", "wasm"], {
    cwd: copy,
    encoding: "utf8",
  });
const publish = (...args) => inCopy("publish", ...args, "--data", "few");
const pairs = everydaySentences().slice(0, 8);
const FOURTEEN_WORDS = "Mon frère a acheté une voiture rouge pour aller travailler en ville chaque matin.";

/** This student's greedy search stops after two tokens, by a constant from a cell of their own. */
const decoding = () =>
  insert(
    edit(
      answered("07-decoding"),
      "greedy-search",
      /return (generate.*);/,
      "return generate(decoder, (row) => largest(row, 1)[0]).map((ids) => ids.slice(0, MOST));",
    ),
    "const MOST = 2;",
    "greedy-search",
  );

beforeAll(() => {
  fs.writeFileSync(path.join(root, "course.yaml"), "lessons: [5, 6, 7, 8]\nallowPublishing: true\n");
  expect(mtlab(["release", copy], { cwd: root }).status).toBe(0);
  fs.symlinkSync(fs.realpathSync(path.join(ROOT, "node_modules")), at("node_modules"), "junction");
  for (const id of ["05-transformer", "06-training", "08-beam-search"])
    save(at("notebooks"), `${id}.ipynb`, answered(id));
  save(at("notebooks"), "07-decoding.ipynb", decoding());
  fs.mkdirSync(at("few"));
  fs.writeFileSync(at("few/test.fr"), pairs.map(({ source }) => source).join("\n"));
  fs.writeFileSync(at("few/test.en"), pairs.map(({ target }) => target).join("\n"));
  fs.cpSync(path.join(ROOT, "data/model"), at("runs/first/model"), { recursive: true });
  fs.copyFileSync(path.join(ROOT, "tests/fixtures/v1/run/metrics.jsonl"), at("runs/first/metrics.jsonl"));
  fs.writeFileSync(at("about.txt"), "\ufeffI wrote <b>this</b>.\r\n\r\n<script>alert(1)</script>");
  const { status, stdout, stderr } = publish(out, "--title", "A & <i>B</i>");
  expect([status, stdout.trim()], stderr).toEqual([0, path.join(out, "index.html")]);
});

test("the page has the score of mtlab bleu, says whose work it is, and holds only the answers that it runs", () => {
  const { stdout } = mtlab(["translate", "--backend", "wasm", "--input-file", at("few/test.fr")]);
  const { score, signature } = JSON.parse(
    mtlab(["bleu", at("few/test.en"), "--json"], { input: stdout }).stdout,
  );
  expect(read("index.html")).toContain(`BLEU ${score.toFixed(2)}</b> on the 8 test sentences`);
  expect(read("index.html")).toContain(signature);
  expect(read("index.html")).toMatch(
    /weights are those that come with the course.*supplied the code of these lessons: Attention\./,
  );

  expect(new Set(findLeaks(out).map(({ kind, file }) => `${kind} in ${file}`))).toEqual(
    new Set(["answer in answers.json"]),
  );
  const needed = ["transformer", "start-cache", "decode-step", "greedy-search", "beam-search"].flatMap(
    (id) => [id, ...KIT.exercise(id).needs],
  );
  expect(new Set(JSON.parse(read("answers.json")).answers.map(({ id }) => id))).toEqual(new Set(needed));
});

testWith("chromium")(
  "under a sub-path, a phone runs the student's code, and long figures scroll in type of 11 px",
  async () => {
    const [served, browser] = [await serveFolder(root), await launch(CHROMIUM)];
    try {
      const page = await browser.newPage({ viewport: { width: 390, height: 844 } });
      page.setDefaultTimeout(120_000);
      const faults = [];
      page.on("pageerror", ({ message }) => faults.push(message));
      page.on("requestfailed", (request) => faults.push(request.url()));
      page.on("response", (response) => response.ok() || faults.push(response.url()));
      await page.goto(`${served.url}www/${encodeURI("mon été")}/`);
      await page.fill("[name=text]", FOURTEEN_WORDS);
      await page.waitForSelector('form[aria-busy="false"]');
      expect(await page.textContent("#translation")).toMatch(/^My brother bought a red car .* morning/);
      expect(await page.textContent("#greedy")).toBe("Greedy search: My brother");
      expect([await page.title(), await page.textContent("h1")]).toEqual(["A & <i>B</i>", "A & <i>B</i>"]);
      expect((await page.locator("#about p").allTextContents()).slice(0, 2)).toEqual([
        "I wrote <b>this</b>.",
        "<script>alert(1)</script>",
      ]);
      expect(await page.locator("#curves figure > svg").count()).toBe(3);

      for (const picture of ["attention", "tree"]) {
        await page.check(`[value=${picture}]`);
        await page.waitForSelector('form[aria-busy="false"]');
        const seen = await page.locator(`#${picture}`).evaluate((box) => {
          box.scrollTo(1e4, 1e4);
          const texts = [...box.querySelectorAll("text"), ...document.querySelectorAll("#curves text")];
          const sizes = texts.map(
            (it) =>
              parseFloat(getComputedStyle(it).fontSize) *
              Math.hypot(it.getScreenCTM().a, it.getScreenCTM().b),
          );
          return {
            smallest: Math.min(...sizes),
            scrolled: box.scrollLeft + box.scrollTop,
            width: document.documentElement.scrollWidth,
          };
        });
        expect(seen.smallest).toBeGreaterThan(10.99);
        expect(seen.scrolled).toBeGreaterThan(0);
        expect(seen.width).toBeLessThanOrEqual(390);
        if (process.env.MTLAB_SCREENSHOTS)
          await page.screenshot({
            path: path.join(process.env.MTLAB_SCREENSHOTS, `published-${picture}.png`),
            fullPage: true,
          });
      }
      expect(faults).toEqual([]);
    } finally {
      await browser.close();
      served.close();
    }
  },
);

test("code that the page couldn't run is named, and the earlier page stays", () => {
  const before = read("answers.json");
  save(at("notebooks"), "07-decoding.ipynb", unwrite(decoding(), "start-cache", "startCache"));
  expect(publish(out).stderr).toMatch(
    /startCache is not written yet.*\n.*"start-cache" in 07-decoding\.ipynb/,
  );
  save(
    at("notebooks"),
    "07-decoding.ipynb",
    insert(
      edit(decoding(), "greedy-search", "MOST", "sep.length"),
      'import { sep } from "node:path";',
      "greedy-search",
    ),
  );
  expect(
    inCopy("demo", "--using", "notebooks", "--export", path.join(root, "slides"), "--live").stderr,
  ).toMatch(/greedy-search.*imports "node:path"/);
  expect([read("answers.json"), fs.existsSync(path.join(root, "slides"))]).toEqual([before, false]);
});

test("it writes over nobody's files, and guesses no run", () => {
  expect(publish(".").stderr).toMatch(/no page that mtlab wrote/);
  fs.writeFileSync(at("few/index.html"), "my home page");
  expect(publish("few").stderr).toMatch(/no page that mtlab wrote/);
  fs.cpSync(at("runs/first"), at("runs/second"), { recursive: true });
  expect(publish(out)).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(/several runs.*first.*second/),
  });
});

test("a graded course must allow it, and one for self-study does", () => {
  const isRefused = () => /doesn't allow publishing/.test(publish("about.txt").stderr);
  for (const [text, expected] of [
    ["lessons: all", true],
    ["selfStudy: true", false],
  ]) {
    fs.writeFileSync(at("course.yaml"), text);
    expect(isRefused(), text).toBe(expected);
  }
  fs.rmSync(at("course.yaml"));
  expect(isRefused()).toBe(true);
  expect(mtlab(["publish", "README.md"]).stderr).toMatch(/README.md is a file/);
});
