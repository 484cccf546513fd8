// `mtlab demo` as a lecturer meets it: the real command, and Chromium with no network.
import { spawn } from "node:child_process";
import { once } from "node:events";
import fs from "node:fs";
import http from "node:http";
import path from "node:path";
import { pathToFileURL } from "node:url";
import { chromium } from "playwright-core";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { codeCell, makeNotebook, markdownCell } from "../../../lab/classroom/notebook/write";
import { exportDemos } from "../../../lab/tools/demo/export";
import { BIN, mtlab, ROOT, scratch } from "../../support/cli";
import { answered, edit, save } from "../../support/notebooks";
import { CHROMIUM, testWith } from "../../support/outside";

const QUESTION = {
  text: "Il pleut.",
  beamSize: 2,
  lengthPenalty: 1,
  kind: "cross",
  layer: 0,
  head: 0,
  width: 1200,
};
const servers = [];
let browser;
let url;

afterAll(async () => {
  servers.forEach((server) => server.kill());
  await browser?.close();
});

async function startDemo(...flags) {
  const server = spawn(process.execPath, [BIN, "demo", "--port", "0", "--backend", "wasm", ...flags], {
    cwd: ROOT,
  });
  servers.push(server);
  let errors = "";
  server.stderr.on("data", (chunk) => (errors += chunk));
  const [printed] = await Promise.race([once(server.stdout, "data"), once(server, "close")]);
  expect(String(printed), errors).toMatch(/^http:\/\/127\.0\.0\.1:\d+\/\n$/);
  return String(printed).trim();
}

async function ask(change, { headers = {}, to = url } = {}) {
  const request = http.request(`${to}analysis`, { method: "POST", headers });
  request.end(typeof change === "string" ? change : JSON.stringify({ ...QUESTION, ...change }));
  const [response] = await once(request, "response");
  return { status: response.statusCode, ...JSON.parse(Buffer.concat(await response.toArray()).toString()) };
}

/** A page that may load only what lies under `home`. `faults` collects its errors, dialogs and other requests. */
async function open(address, home) {
  browser ??= await chromium.launch({ executablePath: CHROMIUM });
  const page = await browser.newPage({ viewport: { width: 1280, height: 720 } });
  page.setDefaultTimeout(120_000);
  const faults = [];
  page.on("pageerror", (error) => faults.push(error.message));
  page.on("console", (message) => message.type() === "error" && faults.push(message.text()));
  page.on("dialog", (dialog) => (faults.push("a dialog"), dialog.dismiss()));
  await page.route(
    ({ href }) => !href.startsWith(home),
    (route) => (faults.push(route.request().url()), route.abort()),
  );
  await page.goto(address);
  return { page, faults };
}

describe("the live page", () => {
  beforeAll(async () => void (url = await startDemo()));

  testWith("chromium")("follows what is typed and chosen, and keeps a typed script as text", async () => {
    const { page, faults } = await open(url, url);
    const settled = () => page.waitForSelector('form[aria-busy="false"]');
    const labels = (selector) => page.locator(selector).allTextContents();
    await settled();

    await page.fill("[name=text]", "Le chat dort.");
    await settled();
    const subwords = await labels("#subwords span");
    expect(subwords.join("")).toBe("▁Le▁chat▁dort.");
    const translation = await page.textContent("#translation");
    expect(translation).toMatch(/cat/);
    expect(await labels("#attention text")).toEqual(expect.arrayContaining([...subwords, "▁cat"]));
    expect((await labels("#tree text")).join()).toContain("cat");

    await page.selectOption("[name=kind]", "encoder");
    await page.selectOption("[name=head]", "1");
    await page.check("[value=tree]");
    await page.fill("[name=step]", "1");
    await settled();
    expect(await labels("#attention text")).not.toContain("▁cat");
    expect(await page.locator("#tree g > rect").count()).toBe(1 + 4);

    await page.fill("[name=text]", "</script><script>alert(1)</script><b>");
    await settled();
    expect((await labels("#subwords span")).join("")).toContain("alert");
    expect(await page.locator("main b, main script").count()).toBe(0);
    expect(faults).toEqual([]);

    await page.fill("[name=text]", " ");
    await settled();
    expect(await page.textContent("#message")).toBe("Type a sentence.");
    await page.close();
  });

  testWith("chromium")("fits each picture on a 1280×720 screen, in type that can be read", async () => {
    const { page } = await open(url, url);
    const long = "Les chaussettes de l'archiduchesse sont-elles sèches, archi-sèches ?";
    for (const [text, least] of [
      ["Mon frère a acheté une voiture rouge.", 15],
      [long, 9],
    ]) {
      await page.fill("[name=text]", text);
      for (const picture of ["attention", "tree"]) {
        await page.check(`[value=${picture}]`);
        await page.waitForSelector('form[aria-busy="false"]');
        const svg = page.locator(`#${picture} > svg`);
        const { x, y, width, height } = await svg.boundingBox();
        expect([x + width <= 1280, y + height <= 720]).toEqual([true, true]);
        expect(height).toBeCloseTo(Number(await svg.getAttribute("height")), 0);
        expect(Number(await svg.getAttribute("font-size"))).toBeGreaterThanOrEqual(least);
      }
    }
    await page.close();
  });

  test("translates what an audience types as a sentence, and says which", async () => {
    for (const text of ["je t'aime", "JE T'AIME"])
      expect(await ask({ text })).toMatchObject({
        translation: "I love you.",
        note: expect.stringContaining("“Je t'aime”"),
      });
    expect(await ask({ text: "Je t'aime." })).not.toHaveProperty("note");
  });

  test("answers only to this computer's names, from its own page", async () => {
    expect(await ask({}, { headers: { host: "localhost:9000" } })).toMatchObject({ status: 200 });
    for (const headers of [
      { host: "example.org" },
      { host: "localhost.example.org" },
      { origin: "http://example.org" },
    ])
      expect(await ask({}, { headers })).toMatchObject({ status: 403 });
  });

  test("says what it can't show, and goes on", async () => {
    const refusal = (pattern) => ({ status: 400, error: expect.stringMatching(pattern) });
    expect(await ask({ text: "oui ".repeat(70) })).toEqual(refusal(/up to 60/));
    expect(await ask({ text: "a".repeat(100_000) })).toEqual(refusal(/too much text/));
    expect(await ask({ layer: 99 })).toEqual(refusal(/layer/));
    expect(await ask("{")).toEqual(refusal(/not JSON/));
    expect(await ask({ text: "Merci. Il pleut." })).toMatchObject({
      note: expect.stringMatching(/the first/),
    });
    expect(await ask({ text: "猫 🐈" })).toMatchObject({ subwords: expect.arrayContaining(["<unk>"]) });
  });

  test("shows a student's own code on a model of their choice, bugs included", async () => {
    const folder = scratch();
    fs.cpSync(path.join(ROOT, "data/model"), path.join(folder, "mon modèle"), { recursive: true });
    for (const id of ["05-transformer", "07-decoding", "08-beam-search"])
      save(folder, `${id}.ipynb`, answered(id));
    save(
      folder,
      "04-attention.ipynb",
      edit(answered(), "masks", "key.lessEqual(query)", 'tf.ones([length, length], "bool")'),
    );
    const to = await startDemo("--using", folder, "--model-file", path.join(folder, "mon modèle"));
    const [right, wrong] = [await ask({ kind: "decoder" }), await ask({ kind: "decoder" }, { to })];
    expect(wrong.translation).toBe(right.translation);
    expect(wrong.attention).not.toBe(right.attention);
    const encoder = { kind: "encoder", withGreedy: true };
    expect(await ask(encoder, { to })).toEqual({
      ...(await ask(encoder)),
      greedy: expect.stringMatching(/rain/),
    });
  });

  test("names a port that is taken", () => {
    const { status, stderr } = mtlab(["demo", "--backend", "wasm", "--port", new URL(url).port]);
    expect([status, stderr]).toEqual([1, expect.stringContaining("is in use")]);
  });
});

describe("the export", () => {
  test("shows a beam that finds the reference where greedy search doesn't, and no progress bar", () => {
    const pages = exportDemos(scratch()).map((file) => fs.readFileSync(file, "utf8"));
    expect(pages[4]).toMatch(/>The butter found the sun\.<[^]*>The butter melted in the sun\.</);
    expect(pages.filter((page) => /Translating.*100%/.test(page))).toHaveLength(0);
  });

  testWith("chromium")("opens from disk with no network, and its sliders move", async () => {
    const folder = path.join(scratch(), "mes démos");
    const { status, stdout } = mtlab(["demo", "--export", folder]);
    expect(status).toBe(0);
    const [index, ...demos] = stdout.trim().split("\n");
    expect(demos).toHaveLength(7);
    const { page, faults } = await open(pathToFileURL(index).href, pathToFileURL(folder).href);
    for (const i of demos.keys()) {
      await page.locator("ol a, nav a:not(:first-child)").nth(i).click();
      await page.waitForURL(pathToFileURL(demos[i]).href);
      await page.waitForSelector(".js-plotly-plot .main-svg");
      const steps = page.locator(".mtlab-steps").first();
      const label = () => steps.locator(".mtlab-step:visible > p").first().textContent();
      const before = await label();
      await steps.locator("input").fill("1");
      expect(await label()).not.toBe(before);
    }
    // On a phone, a figure scrolls where its type would fall below 11 px.
    await page.setViewportSize({ width: 390, height: 844 });
    await page.goto(pathToFileURL(demos[2]).href);
    await page.waitForSelector('.js-plotly-plot[style*="scale"]');
    const size = await page
      .locator(".ytick text")
      .first()
      .evaluate((it) => parseFloat(getComputedStyle(it).fontSize) * it.getScreenCTM().a);
    expect(size).toBeGreaterThan(10.99);
    expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(390);
    expect(faults).toEqual([]);
  });

  test("keeps a notebook's text as text, and replaces only its own pages", () => {
    const [source, folder] = [scratch(), scratch()];
    const notebook = makeNotebook([markdownCell("# A <script>\n\nB <script>"), codeCell('"</pre><script>"')]);
    save(source, "a.ipynb", notebook);
    expect(() => exportDemos(folder, source)).toThrow(/Run all its cells/);

    notebook.cells[1].outputs = [{ output_type: "stream", name: "stdout", text: ["<script>"] }];
    save(source, "a.ipynb", notebook);
    exportDemos(folder, source);
    const pages = exportDemos(folder, source);
    for (const page of pages) expect(fs.readFileSync(page, "utf8")).not.toContain("<script");

    fs.writeFileSync(pages[0], "my course's home page");
    expect(() => exportDemos(folder, source)).toThrow(/is no exported demo/);
    expect(fs.readFileSync(pages[0], "utf8")).toBe("my course's home page");
    expect(() => exportDemos(pages[0], source)).toThrow(/is a file/);
    expect(() => exportDemos(folder, scratch())).toThrow(/no demo notebooks/);
  });
});
