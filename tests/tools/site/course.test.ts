// One student's way through the course's site, in Chromium or in the browser that MTLAB_BROWSER names.
import { zipSync } from "fflate";
import fs from "node:fs";
import path from "node:path";
import { gunzipSync, gzipSync } from "node:zlib";
import { afterAll, expect } from "vitest";
import { launch, serveFolder, student } from "../../../bench/support/browser";
import { formatNotebook } from "../../../lab/classroom/notebook/write";
import { everydaySentences } from "../../../lab/text/corpus";
import { filesBelow, findLeaks } from "../../classroom/release/leaks";
import { mtlab, ROOT, scratch } from "../../support/cli";
import { answered, cellOf, edit, save } from "../../support/notebooks";
import { CHROMIUM, testWith } from "../../support/outside";

const test = testWith("chromium", "judges"); // building a site needs Python
const root = scratch();
const site = path.join(root, "cours d'été");
const SCREENSHOTS = process.env.MTLAB_SCREENSHOTS;
const LESSONS = ["04-attention", "05-transformer", "06-training", "07-decoding", "08-beam-search"];
const wrong = edit(answered(), "attention", "Math.sqrt(headWidth)", "headWidth");
const text = (bytes) => Buffer.from(bytes).toString();
const inBar = (pattern) => expect.poll(me.status, { timeout: 200_000 }).toMatch(pattern);
const shoot = (name) =>
  SCREENSHOTS && me.page.screenshot({ path: path.join(SCREENSHOTS, `site-${name}.png`) });

let served, browser, context, me, url;
afterAll(async () => {
  await shoot("last");
  await browser?.close();
  served?.close();
});

test("the site holds no answer, mark scheme or hidden test, packed or not", () => {
  fs.writeFileSync(path.join(root, "course.yaml"), "allowPublishing: true\n");
  expect(mtlab(["release", site, "--site"], { cwd: root }).status).toBe(0);
  const unpacked = scratch();
  for (const file of filesBelow(site).filter((name) => !/^build\/|\.safetensors$/.test(name))) {
    const bytes = fs.readFileSync(path.join(site, file));
    const content = file.endsWith(".bin") ? gunzipSync(bytes) : bytes;
    const texts = /^kit\/(notebooks|types)\./.test(file)
      ? Object.values(JSON.parse(text(content))).join("\n")
      : content;
    fs.writeFileSync(path.join(unpacked, file.replaceAll("/", "-")), texts);
  }
  expect(findLeaks(unpacked)).toEqual([]);
  expect(filesBelow(unpacked).length).toBeGreaterThan(100);
});

test("from the link, a wrong answer gets the words of mtlab check, and a right one passes", async () => {
  [served, browser] = [await serveFolder(root), await launch(process.env.MTLAB_BROWSER ?? CHROMIUM)];
  context = await browser.newContext({ viewport: { width: 1366, height: 768 } });
  [me, url] = [student(await context.newPage()), `${served.url}${encodeURI("cours d'été")}/`];
  await me.page.goto(url);
  await me.home.getByText("Start lesson 1").waitFor();
  expect(await me.home.textContent()).not.toMatch(/npx|npm|terminal/);
  await inBar(/in this browser only.*never downloaded/);
  await me.open("04-attention");
  await me.run(cellOf(wrong, "setup").source);
  await me.run(cellOf(wrong, "attention").source);
  const said = await me.run('await check("attention");');
  const [{ exercises }] = JSON.parse(
    mtlab(["check", save(scratch(), "04-attention.ipynb", wrong), "--json"]).stdout,
  ).lessons;
  expect(said).toContain(exercises.find(({ id }) => id === "attention").message.replaceAll("`", ""));
  await shoot("light");
  await me.run(cellOf(answered(), "attention").source);
  expect(await me.run('await check("attention");')).toMatch(/Passed/);
});

test("cells have type errors, completion, plots, and errors that name their line", async () => {
  expect(await me.run('const n: number = "one";')).toMatch(/TypeError in line 1: Type 'string' is not/);
  expect(await me.run("const no: any = null;\nno.such;")).toMatch(/line 2: +no.such/);
  await me.run("plot.lines({ a: [1, 3, 2] });");
  await me.notebook.locator(".js-plotly-plot").last().waitFor();
  await me.run("// next");
  await me.write(me.cell("// next"), "maskedSoft");
  await me.page.keyboard.press("Tab");
  await me.page.getByText("maskedSoftmax", { exact: true }).last().waitFor();
  await me.page.keyboard.press("Escape");
});

test("Stop ends an endless loop that prints, and says what to run again", async () => {
  const ended = await me.start("for (let i = 0; ; i++) console.log(i);");
  await me.notebook.getByText("The rest is left out").waitFor({ state: "attached" });
  await me.menu("Kernel", "Interrupt Kernel");
  expect(await ended()).toMatch(/You stopped this cell[^]*Run All Above/);
  expect(await me.run("const kept = 6 * 7; kept")).toBe("42");
  const waited = await me.start(
    'console.log("going"); while (true) await new Promise((go) => setTimeout(go, 10));',
  );
  await me.notebook.locator(".jp-OutputArea-output", { hasText: /^going/ }).waitFor();
  await me.menu("Kernel", "Interrupt Kernel");
  expect(await waited()).not.toMatch(/Run All Above/);
  expect(await me.run("kept")).toBe("42");
});

test("work survives a closed tab and a new release, and the lessons work offline", async () => {
  await inBar(/Ready for use offline/);
  await me.page.locator(".lm-TabBar-tab.jp-mod-dirty").waitFor({ state: "detached" });
  const indexFile = path.join(site, "kit/index.json");
  const index = JSON.parse(fs.readFileSync(indexFile, "utf8"));
  const corrected = text(gunzipSync(fs.readFileSync(path.join(site, index.notebooks)))).replace(
    "Shapes use the same letters",
    "Shapes use these letters",
  );
  fs.writeFileSync(path.join(site, "kit/notebooks.new.bin"), gzipSync(corrected));
  fs.writeFileSync(indexFile, JSON.stringify({ ...index, notebooks: "kit/notebooks.new.bin" }));
  await me.page.close();
  me = student(await context.newPage());
  await me.page.goto(url);
  expect(await me.dismiss()).toMatch(/04-attention.ipynb: cells that were corrected[^]*backups/);
  const { files } = await me.download("Back up");
  expect(text(files["notebooks/04-attention.ipynb"])).toMatch(
    /const kept = 6 \* 7[^]*Shapes use these letters/,
  );
  await inBar(/Last downloaded/);

  fs.writeFileSync(indexFile, JSON.stringify(index));
  served.isUp = false;
  await me.page.reload();
  await me.dismiss();
  await me.open("02-parallel-text");
  const cells = answered("02-parallel-text").cells.filter(
    (it) => it.id === "setup" || it.metadata.nbgrader?.solution || it.metadata.nbgrader?.grade,
  );
  expect(
    await me.run(
      cells
        .slice(0, 3)
        .map(({ source }) => source)
        .join("\n"),
    ),
  ).toMatch(/Passed/);
  served.isUp = true;
});

test("a second tab shows what the first saves, and another course on the host has work of its own", async () => {
  const other = student(await context.newPage());
  await other.page.goto(`${url}lab/index.html?path=notebooks/02-parallel-text.ipynb`);
  await other.ready();
  await me.page.bringToFront();
  await me.run("// from the first tab");
  await other.cell("from the first tab").waitFor({ state: "attached" });
  fs.symlinkSync(site, path.join(root, "other"), "junction");
  await other.page.goto(`${served.url}other/`);
  await other.home.waitFor();
  expect(text((await other.download("Back up")).files["notebooks/04-attention.ipynb"])).not.toContain(
    "const kept",
  );
  await other.page.close();
});

test("restored answers train on a picked corpus, on two workers, and the zip is graded as the same work locally", async () => {
  const [folder, zip, table] = [
    scratch(),
    path.join(scratch(), "work.zip"),
    path.join(scratch(), "phrases.csv"),
  ];
  const work = LESSONS.map((id) => [
    id,
    id === "08-beam-search" ? edit(answered(id), "setup", /^/, "// mine\n") : answered(id),
  ]);
  for (const [id, notebook] of work) save(path.join(folder, "notebooks"), `${id}.ipynb`, notebook);
  fs.writeFileSync(
    zip,
    zipSync(
      Object.fromEntries(work.map(([id, it]) => [`notebooks/${id}.ipynb`, Buffer.from(formatNotebook(it))])),
    ),
  );
  // Lesson 4 is full of experiments by now. Deleted, it goes to backups/, and Repair offers its answer.
  await me.page
    .locator(".jp-DirListing-item", { hasText: "04-attention" })
    .locator(".jp-DirListing-itemIcon")
    .click();
  await me.page.keyboard.press("Delete");
  await me.dismiss();
  await me.page.locator(".jp-DirListing-item", { hasText: "04-attention" }).waitFor({ state: "detached" });
  await me.button("Repair").click();
  await me.dialog.getByText("04-attention.ipynb: attention").waitFor();
  await me.dialog.locator(".jp-mod-reject").click();
  await me.dialog.getByText("is back, without answers").waitFor();
  await me.dismiss();
  await me.pick("Restore", zip);
  expect(await me.dismiss()).toMatch(
    /04-attention.ipynb: .*attention[^]*08-beam-search.ipynb: .*other cells? of yours/,
  );
  const rows = everydaySentences().map(({ source, target }) =>
    [source, target].map((it) => `"${it.replaceAll('"', '""')}"`).join(";"),
  );
  fs.writeFileSync(table, Buffer.from(`\ufefffr;en\r\n${rows.join("\r\n")}`, "utf16le"));
  await me.pick("Add a corpus", table);
  await me.dialog.locator(".jp-mod-accept").click();
  await me.dialog.getByText("pairs to train on").waitFor();
  expect(await me.dismiss()).toContain('"../data/phrases"');

  const options = { data: "../data/phrases", debug: true, workers: 2, maxTrainSteps: 10 };
  await me.open("10-project");
  const said = await me.run(`import { plot, train, yourSlots } from "mtlab";
const curve = plot.live({ xLabel: "step" });
const done = await train({ ...${JSON.stringify(options)}, outputDir: "../runs/first" }, { slots: await yourSlots(), onMetrics: (it) => curve.add(it.step, { loss: it.loss ?? 0 }) });
console.log("perplexity:", done.perplexity);`);
  if (!process.env.MTLAB_BROWSER) {
    const tiny = {
      ...options,
      embedDim: 8,
      hiddenDim: 8,
      batchSize: 4,
      optimizer: "adam",
      workers: 1,
      maxTrainSteps: 2,
    };
    const onGpu = await me.run(`for (const backend of ["gpu", "wasm"] as const)
  console.log("loss", (await train({ ...${JSON.stringify(tiny)}, backend, outputDir: "../tried/" + backend }, { slots: await yourSlots() })).perplexity?.toFixed(1));`);
    expect(onGpu).toMatch(/is software[^]*Training on [^]*loss ([\d.]+)[^]*loss \1/);
    expect(onGpu).not.toContain("on the CPU");
    await me.page.emulateMedia({ colorScheme: "dark" });
  }
  const { zip: handedIn, files } = await me.download("Hand in");
  await shoot("dark");
  expect(await me.dismiss()).toMatch(/Not begun: .*03-subwords[^]*The model is that of runs\/first/);

  const backup = (await me.download("Back up")).files;
  for (const name of Object.keys(backup).filter((it) => it.startsWith("data/phrases/")))
    fs.writeFileSync(path.join(folder, path.basename(name)), backup[name]);
  const flags = [
    "--data",
    folder,
    "--debug",
    "--workers",
    "2",
    "--max-train-steps",
    "10",
    "--backend",
    "wasm",
    "--json",
  ];
  const local = JSON.parse(
    mtlab(["train", ...flags, "--output-dir", scratch(), "--model-file", path.join(folder, "model")]).stdout,
  );
  expect(Number(/perplexity: ([\d.]+)/.exec(said)?.[1]) / local.perplexity).toBeCloseTo(1, 2);
  expect(Object.keys(files)).toContain("model/model.safetensors");

  const [both, course] = [scratch(), path.join(scratch(), "course.yaml")];
  fs.writeFileSync(course, "lessons: [4, 10]\n");
  fs.writeFileSync(path.join(both, "browser.zip"), handedIn);
  fs.cpSync(folder, path.join(both, "local"), { recursive: true });
  const grades = JSON.parse(mtlab(["grade", both, "--course", course, "--out", scratch(), "--json"]).stdout);
  expect(grades[0].tests).toEqual(grades[1].tests);
  expect(grades[0].score).toBeGreaterThan(0);
  expect(grades[0].model.bleu).toBeTypeOf("number");
});

test("Publish gives a page with the student's run and paragraph, which works from a file server", async () => {
  const downloaded = me.download("Publish");
  await me.dialog.locator("textarea").pressSequentially("Mine.\n\nAll <mine>.");
  await me.dialog.getByLabel("Score it on").selectOption("data/phrases");
  await shoot("publish");
  await me.dialog.locator(".jp-mod-accept").click();
  const { files } = await downloaded;
  expect(await me.dismiss()).toMatch(/scores BLEU .* of the corpus phrases/);
  expect(text((await me.download("Back up")).files["about.txt"])).toBe("Mine.\n\nAll <mine>.");
  fs.mkdirSync(path.join(root, "mine"));
  for (const [name, bytes] of Object.entries(files)) fs.writeFileSync(path.join(root, "mine", name), bytes);
  const page = await context.newPage();
  await page.goto(`${served.url}mine/`);
  await page.locator("#attention > svg").waitFor({ timeout: 120_000 });
  expect(await page.textContent("#about")).toMatch(/All <mine>\.[^]*width 32[^]*Training loss/);
  await page.close();
});

test("home outlasts an endless loop, Hand in lists it, and practice works offline and merges from a backup", async () => {
  const zip = path.join(scratch(), "other-device.zip");
  const endless = edit(
    answered("01-tensors"),
    "softmax",
    "// BEGIN SOLUTION",
    "for (const a = []; ; ) a.push([1]);",
  );
  const theirs = {
    time: "2020-01-01T12:00:00.000Z",
    day: "2020-01-01",
    exercise: "masks",
    kind: "bug",
    question: "a",
    result: "wrong",
  };
  const historyIn = async () =>
    JSON.parse(text((await me.download("Back up")).files["practice/history.json"]));

  served.isUp = false;
  await me.atHome();
  await me.home.getByText("Start practice").click();
  await me.home.getByText("I don't know").click();
  await me.home.getByText("This one will come back").waitFor();
  await me.page.keyboard.press("Enter");
  await me.home.getByText("Question 2 of 5").waitFor();
  await shoot("practice");
  await me.home.getByText("← Home").click();
  served.isUp = true;

  const before = await historyIn();
  const files = {
    "notebooks/01-tensors.ipynb": Buffer.from(formatNotebook(endless)),
    "practice/history.json": Buffer.from(JSON.stringify({ version: 1, reviews: [theirs] })),
  };
  fs.writeFileSync(zip, zipSync(files));
  await me.pick("Restore", zip);
  expect(await me.dismiss()).toMatch(/practice was added/);
  expect(await historyIn()).toEqual({ ...before, reviews: [theirs, ...before.reviews] });
  await me.home.getByRole("button", { name: "Softmax: wrong" }).waitFor();
  expect(await me.home.textContent()).toMatch(/1 done, 4 to go[^]*loop that never ends/);
  await me.download("Hand in");
  expect(await me.dismiss()).toMatch(/01-tensors.ipynb: not right yet: softmax/);
  await me.open("10-project");
});

test("a backup of the second release is restored", async () => {
  await me.pick("Restore", path.join(ROOT, "tests/fixtures/v2/site/backup.zip"));
  await me.dismiss();
  const { files } = await me.download("Back up");
  expect(text(files["notebooks/01-tensors.ipynb"])).toContain("keptInVersionTwo");
  expect(Object.keys(files)).not.toContain("notebooks/00-contents.ipynb");
});

test("where both sides have an answer the student chooses, and the keyboard's place is kept", async () => {
  await me.button("Restore").focus();
  await me.pick("Restore", save(scratch(), "04-attention (1).ipynb", wrong));
  await me.dialog.getByLabel("Take the backup's").check();
  await shoot("choose");
  await me.dialog.locator(".jp-mod-accept").click();
  await me.dialog.getByText("This was restored").waitFor();
  expect(await me.dismiss()).toMatch(/04-attention.ipynb: attention\.\s+Your files as they were/);
  await expect.poll(() => me.page.evaluate("document.activeElement.textContent")).toBe("Restore");
});

test("a full store is a message, and the backup still holds the work", async () => {
  await me.page.evaluate(() => {
    IDBObjectStore.prototype.put = () => {
      throw new DOMException("", "QuotaExceededError");
    };
  });
  await me.write(me.cell("const curve"), "// typed with no room");
  await inBar(/10-project.ipynb was NOT saved: the browser's storage is full/);
  await me.dismiss();
  await shoot("full");
  expect(text((await me.download("Back up")).files["notebooks/10-project.ipynb"])).toContain(
    "typed with no room",
  );
});

test("a browser that refuses to store still opens the course, and says so", async () => {
  const other = student(await (await browser.newContext()).newPage());
  await other.page.addInitScript(() => Object.defineProperty(window, "indexedDB", { value: undefined }));
  await other.page.goto(url);
  await other.home.getByText("Start lesson 1").waitFor();
  expect(await other.status()).toMatch(/refuses to store anything/);
});

test("the exported live page translates on a phone, with no server of ours", async () => {
  expect(mtlab(["demo", "--export", path.join(root, "lecture"), "--live"]).stderr).toMatch(
    /reference answers/,
  );
  const page = await browser.newPage({ viewport: { width: 390, height: 844 } });
  await page.goto(`${served.url}lecture/live/`);
  await page.locator("[name=text]").fill("Le chat dort.");
  await page.locator("#translation", { hasText: /^The cat/ }).waitFor({ timeout: 120_000 });
  expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBeLessThanOrEqual(390);
  if (SCREENSHOTS) await page.screenshot({ path: path.join(SCREENSHOTS, "site-phone.png") });
});
