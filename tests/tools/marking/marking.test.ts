// `mtlab mark` as a marker meets it, in Chromium.
import fs from "node:fs";
import path from "node:path";
import { chromium } from "playwright-core";
import { afterAll, describe, expect, onTestFinished } from "vitest";
import { serveMarking } from "../../../lab/tools/marking/serve-marking";
import { quizFolder } from "../../classroom/quiz/folder";
import { objectsOf, record, written } from "../../classroom/reports/records";
import { scratch } from "../../support/cli";
import { CHROMIUM, testWith } from "../../support/outside";
import { gradedFolder, student } from "./folder";

const test = testWith("chromium");
let browser;
afterAll(() => browser?.close());

/** A tab, in a browser profile of its own unless `context` is given. */
async function openTab(url, context) {
  browser ??= await chromium.launch({ executablePath: CHROMIUM });
  context ??= await browser.newContext();
  const page = await context.newPage();
  const errors = [];
  page.on("pageerror", (error) => errors.push(error));
  page.on("dialog", (dialog) => dialog.accept());
  onTestFinished(() => context.close().then(() => expect(errors).toEqual([])));
  const text = (selector) => page.locator(selector).innerText();
  const value = (label) => page.getByLabel(label, { exact: true }).inputValue();
  /** Waits until the page has done all that it was told, and gives its status. */
  async function status() {
    await page.locator("#status", { hasText: /saved$/i }).waitFor();
    return text("#status");
  }
  const type = (keys) => page.keyboard.type(keys).then(status);
  const press = (key) => page.keyboard.press(key).then(status);
  const click = (name) => page.getByRole("button", { name }).click().then(status);
  const fill = (label, typed) =>
    page
      .getByLabel(label, { exact: true })
      .fill(typed)
      .then(() => press("Enter"));
  /** Types faster than the server replies. */
  async function typeAhead(keys) {
    let resolve;
    const promise = new Promise((done) => (resolve = done));
    await page.route(/\/(save|state|overview)$/, (route) => promise.then(() => route.continue()));
    for (const key of keys) await page.keyboard.press(key === "\n" ? "Enter" : key);
    resolve();
    return status();
  }
  await page.goto(url);
  await status();
  return { page, context, text, value, status, type, press, click, fill, typeAhead };
}

/** A class whose rubric has two items of 1 point each, and a tab on its first answer. */
async function withRubric() {
  const folder = await gradedFolder();
  const server = await folder.serve();
  const items = [await server.add("Names saturation", "1"), await server.add("Names variance", "1")];
  const [first, second] = await server.keys();
  return { folder, server, items, first, second, tab: await openTab(server.url) };
}

test("a marker ticks a rubric from the keyboard, reweighs it, and overrides an exercise", async () => {
  const folder = await gradedFolder();
  const tab = await openTab((await folder.serve()).url);
  expect(await tab.text("#place")).toBe("Answer 1 of 4, given by 2 students");
  expect(await tab.text("#answer strong")).toBe("saturates");

  expect(await tab.type("aNames saturation\n1\naNames variance\n0,5\n12cGood.\n")).toBe("Saved");
  expect(await folder.regrade()).toEqual([5.5, 5.5, 4, 0, 4]);
  await tab.type("n1n1n1");
  await tab.fill("Points of item 1", "0.25");
  expect(await tab.type("]m9\n")).toBe("Not saved");
  expect(await tab.text("#unsaved")).toContain("9 is not between 0 and 4");
  expect(await tab.text("#answer")).toMatch(/return q < k;\s+Not scaled\./);
  expect(await tab.type("m3\n")).toBe("Saved");

  expect(await folder.regrade()).toEqual([4.75, 4.75, 4.25, 3.25, 4.25]);
  expect(await tab.page.content()).not.toContain("student-");
  expect(folder.rows().flatMap((row) => (row.student ? row.marker : []))).toEqual(Array(6).fill("ta-1"));
  expect(folder.feedback("student-002")).toContain("Names saturation (+0.25)\nNames variance (+0.5)\nGood.");

  await tab.page.setViewportSize({ width: 390, height: 800 });
  await tab.page.evaluate(() => {
    for (const id of ["who", "place"]) document.getElementById(id).append("m".repeat(80));
    document.querySelector("#questions option").append(" a long title".repeat(10));
    document
      .querySelector("#guide")
      .append(Object.assign(document.createElement("nobr"), { textContent: "x + ".repeat(80) }));
  });
  expect(await tab.page.evaluate("document.documentElement.scrollWidth")).toBe(390);
});

test("keys that run ahead of the server go to the answer that they lead to", async () => {
  const { folder, tab } = await withRubric();
  await tab.type("m1\n");
  expect(await tab.typeAhead("nm1\nnm2\nm0\n")).toBe("Saved");
  await folder.regrade();
  const marks = folder.rows().flatMap((row) => (row.student ? row.mark : []));
  expect(marks.sort()).toEqual(["", "0", "1", "1", "1"]);
});

test("N crosses questions, goes back for a skipped answer, and then leads to the failed code", async () => {
  const manual = (answer) => [written(answer, "first"), written("Same.", "second")];
  const tests = student("", "", "return k;").tests;
  const folder = await gradedFolder(
    ["A.", "B."].map((answer, i) => record(`student-00${i}`, { manual: manual(answer), tests })),
  );
  const tab = await openTab((await folder.serve()).url);
  const places = [];
  for (const keys of ["n", "fn", "fn", "fn"]) {
    await tab.type(keys);
    places.push(`${await tab.value("Question")} ${(await tab.text("#place")).slice(7, 13)}`);
  }
  expect(places).toEqual(["first 2 of 2", "second 1 of 1", "first 1 of 2", "attention 1 of 1"]);
  expect(await tab.text("#note")).toBe("Every written answer is marked.");
});

describe("two tabs", () => {
  test("one reweighs an item and the other rewords it, or comments, and all of it is kept", async () => {
    const { folder, server, tab } = await withRubric();
    await tab.type("1");
    const other = await openTab(server.url, tab.context);
    await other.press("ArrowLeft");
    expect(await tab.fill("Points of item 1", "1.5")).toBe("Saved");
    expect(await other.fill("Text of item 1", "Says it saturates")).toBe("Saved");
    expect(await other.fill("Points of item 1", "2")).toBe("Saved");
    expect(await tab.type("cWell put.\n")).toBe("Saved");
    expect(await folder.regrade()).toEqual([6, 6, 4, 0, 4]);
    expect(folder.feedback("student-001")).toContain("Says it saturates (+2)\nWell put.");
  });

  test("a tick is not replaced by another of equal worth, nor by a comment or a typed mark", async () => {
    const { folder, server, items, first, tab } = await withRubric();
    await tab.type("1");
    await server.save("untick", first, items[0]);
    await server.save("tick", first, items[1]);
    expect(await tab.type("cClose.\n")).toBe("Saved");
    expect(folder.rowOf("student-001").rubric).toBe(`${items[1]} = 1`);
    await server.save("untick", first, items[1]);
    await server.save("tick", first, items[0]);
    expect(await tab.type("m0.5\n")).toBe("Not saved");
    expect(await tab.text("#unsaved")).toContain("Names saturation (+1)");
    expect(await tab.click("Discard")).toBe("Saved");
    expect(folder.rowOf("student-001").rubric).toBe(`${items[0]} = 1`);
  });

  test("a comment that would replace another marker's waits, through a reload, until one is chosen", async () => {
    const { folder, first, tab } = await withRubric();
    await (await folder.serve({ marker: "ta-2" })).save("comment", first, "Theirs.");
    // The reply to the tick brings their comment, too late for this marker to have read it.
    expect(await tab.typeAhead("1cMine.\n")).toBe("Not saved");
    await tab.page.reload();
    expect(await tab.status()).toBe("Not saved");
    expect(await tab.text("#unsaved")).toMatch(/"Mine\.".*"Theirs\."/s);
    expect(folder.rowOf("student-001").comment).toBe("Theirs.");
    expect(await tab.click("Try again")).toBe("Saved");
    expect(folder.rowOf("student-001").comment).toBe("Mine.");
  });

  test("a digit ticks the item that it stood beside, and typing goes on, while another deletes one", async () => {
    const { folder, server, items, first, tab } = await withRubric();
    await server.add("Names the gradient", "0.5");
    await tab.press("ArrowLeft");
    await server.save("delete", items[0]);
    await tab.typeAhead("cA\n2");
    expect(folder.rowOf("student-001").rubric).toBe(`${items[1]} = 1`);

    await tab.page.getByLabel("Text of item 2").fill("Names the");
    await server.save("untick", first, items[1]);
    await server.save("delete", items[1]);
    await tab.page.evaluate("window.dispatchEvent(new Event('focus'))");
    await tab.status();
    await tab.type(" slope\n");
    expect(await tab.page.locator("#rubric li").count()).toBe(1);
    expect(await tab.value("Text of item 1")).toBe("Names the slope");
  });
});

describe("typed text", () => {
  test("outlives a stopped server and an arrow key, and is saved once the server is back", async () => {
    const { folder, server, tab } = await withRubric();
    server.close();
    expect(await tab.type("1cKeep me.\n")).toBe("Not saved");
    expect(await tab.press("ArrowRight")).toBe("Not saved");
    expect(await tab.value("Comment")).toBe("");
    expect(await tab.press("ArrowLeft")).toBe("Not saved");
    expect(await tab.value("Comment")).toBe("Keep me.");
    await tab.page.close();

    const { url } = await folder.serve({ port: Number(new URL(server.url).port) });
    expect(await (await openTab(url, tab.context)).status()).toBe("Saved");
    expect(folder.rowOf("student-001")).toMatchObject({ mark: "1", comment: "Keep me." });
  });

  test("outlives a reload or a closed tab in the middle of a word", async () => {
    const { folder, server, tab } = await withRubric();
    await tab.type("cHalf a wo");
    await tab.page.reload();
    expect(await tab.status()).toBe("Saved");
    expect(folder.rowOf("student-001").comment).toBe("Half a wo");
    await tab.type("aNames the gra");
    await tab.page.getByLabel("Comment").fill("A whole sente");
    await tab.page.close();

    const next = await openTab(server.url, tab.context);
    expect(await next.text("#unsaved")).toContain("Names the gra");
    await next.page.getByRole("button", { name: "Discard" }).first().click();
    // A closing tab may lose the focus, and then has saved the comment itself.
    if ((await next.status()) !== "Saved") expect(await next.click("Try again")).toBe("Saved");
    expect(folder.rowOf("student-001").comment).toBe("A whole sente");
  });
});

test("a page left open during a regrade marks the answer that it shows, and then leads to the new one", async () => {
  const folder = await gradedFolder([student("student-001", "Old words.")]);
  const tab = await openTab((await folder.serve()).url);
  await folder.regrade([student("student-001", "New words.")]);
  expect(await tab.typeAhead("fcOld.\n")).toBe("Saved");
  expect(await tab.text("#answer")).toBe("Old words.");
  expect(await tab.text("#note")).toContain("A regrade has replaced this answer");
  expect(await folder.regrade()).toEqual([4]);
  expect(folder.feedback("student-001")).not.toContain("Old.");

  await tab.type("n");
  expect([await tab.text("#answer"), await tab.value("Mark")]).toEqual(["New words.", ""]);
  await tab.type("m1\n");
  expect(await folder.regrade()).toEqual([5]);
});

test("deleting an item takes its points from each mark, but not from one that the marker wasn't told of", async () => {
  const { folder, server, items, second, tab } = await withRubric();
  await tab.type("12");
  await server.save("tick", second, items[0]);
  expect(await tab.click("Delete item 1")).toBe("Not saved");
  expect(await tab.click("Try again")).toBe("Saved");
  expect(await tab.value("Text of item 1")).toBe("Names variance");
  expect(await tab.text("#questions option:checked")).toBe("why-scale (1 of 4 marked)");
  expect(await folder.regrade()).toEqual([5, 5, 4, 0, 4]);
  expect(folder.feedback("student-001")).not.toContain("Names saturation");
});

test("a marker enters a quiz with a key for each answer, and a refused key misplaces none", async () => {
  const folder = quizFolder(scratch(), ["student-001", "<b>Élan</b>", "student-003"]);
  const { url, close } = await serveMarking(folder, { port: 0, marker: "ta-1" });
  onTestFinished(close);
  const tab = await openTab(url);
  const replies = () =>
    objectsOf(fs.readFileSync(path.join(folder, "answers.csv"))).map(({ q1, q2 }) => `${q1} ${q2}`);
  expect(await tab.type("by\n-\na")).toBe("Saved");
  expect(await tab.text("#place")).toBe("student-003, sheet QZ2");

  await tab.page.route(/sheet$/, (route) => tab.page.keyboard.type("y").then(() => route.continue()), {
    times: 1,
  });
  expect(await tab.type("c")).toBe("Not saved");
  expect(await tab.text("#note")).toContain("Question 2 has no option C");
  expect(replies()).toEqual(["B right", "absent absent", "A "]);

  await tab.type("n/elan\n");
  expect(await tab.text("#place")).toBe("<b>Élan</b>, sheet QZ1");
  await tab.press("ArrowUp");
  await tab.type("x");
  expect(replies()).toEqual(["B right", "absent ", "A wrong"]);
  expect(await tab.text("#progress")).toBe("2 of 3 marked");
});
