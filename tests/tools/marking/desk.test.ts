// The marking server, beside other markers, spreadsheets and regrades.
import fs from "node:fs";
import http from "node:http";
import path from "node:path";
import { afterEach, describe, expect, onTestFinished, test, vi } from "vitest";
import { serveMarking } from "../../../lab/tools/marking/serve-marking";
import { objectsOf } from "../../classroom/reports/records";
import { ROOT, scratch } from "../../support/cli";
import { CLASS, gradedFolder, student } from "./folder";

afterEach(() => vi.restoreAllMocks());

function fileOf(text) {
  const file = path.join(scratch(), "list.csv");
  fs.writeFileSync(file, text);
  return file;
}

/** From now on the disk has no room for this file. */
function refuseToWrite(file) {
  const { renameSync } = fs;
  return vi.spyOn(fs, "renameSync").mockImplementation((from, to) => {
    if (to === file) throw Object.assign(new Error(), { code: "ENOSPC" });
    renameSync(from, to);
  });
}

test("markers split the answers, in one folder or in copies, and a mark made meanwhile is not overwritten", async () => {
  const folder = await gradedFolder();
  const copy = await gradedFolder();
  const servers = [
    await folder.serve({ part: "1/3" }),
    await folder.serve({ part: "2/3" }),
    await copy.serve({ part: "3/3" }),
  ];
  await Promise.all(
    servers.map(async ({ ask, save }) => {
      const { piles = [] } = await ask("answers");
      expect(JSON.stringify(piles)).not.toMatch(/student-|<img/);
      for (const { key } of piles) await save("mark", key, "1");
    }),
  );
  expect(await folder.regrade([], { marks: [copy.sheet] })).toEqual([5, 5, 5, 1, 5]);
  const { ask, keys } = await folder.serve({ marker: "ta-2" });
  const edit = { field: "mark", target: (await keys())[0], value: "2", seen: "no mark" };
  expect((await ask("save", edit)).error).toContain('this mark was changed elsewhere, to "1"');
});

test("two markers' ticks on one answer add up, and an untick leaves a typed mark alone", async () => {
  const folder = await gradedFolder();
  const { ask, add, save, keys } = await folder.serve();
  const items = [await add("One", "0.5"), await add("Two", "0.5")];
  const [target] = await keys();
  for (const value of items) await ask("save", { field: "tick", target, value, seen: "no mark" });
  expect(folder.rowOf("student-001").mark).toBe("1");
  await save("mark", target, "2");
  await save("untick", target, items[0]);
  expect(folder.rowOf("student-001").mark).toBe("2");
});

test("an edit that is sent again, because its reply was lost, is no fault", async () => {
  const { add, save } = await (await gradedFolder()).serve();
  const item = await add("One", "1");
  expect(await add("One", "1")).toBe(item);
  await expect(add("one", "2")).rejects.toThrow("has that item already");
  await save("delete", item);
  expect((await save("delete", item)).rubric).toEqual([]);
});

test("an override lapses when the code changes, even if the page still shows the old code", async () => {
  const folder = await gradedFolder([student("student-001", "", "return k;")]);
  const { save, keys } = await folder.serve();
  const [key] = await keys("attention");
  await save("mark", key, "3", "attention");
  expect(await folder.regrade()).toEqual([3]);
  expect(await folder.regrade([student("student-001", "")])).toEqual([4]);
  await save("mark", key, "2", "attention");
  expect(await folder.regrade()).toEqual([4]);
});

test("a group's answer is marked once, for all its members", async () => {
  const groups = fileOf("group,student\nteam-a,student-001\nteam-a,student-002\n");
  const folder = await gradedFolder([student("team-a", "Ours.")], { groups });
  const { ask, save } = await folder.serve();
  const { piles } = await ask("answers");
  expect(piles).toHaveLength(1);
  await save("mark", piles[0].key, "2");
  expect(await folder.regrade()).toEqual([6, 6]);
});

test("work whose name waits in matches.csv is marked once it is matched", async () => {
  const roster = fileOf("student\nstudent-001\nstudent-002\n");
  const folder = await gradedFolder([CLASS[0], student("laptop", "Mine.")], { roster });
  const { save, keys } = await folder.serve();
  const [known, ...others] = await keys();
  expect(others).toEqual([]);
  await save("mark", known, "1");
  const matches = path.join(folder.out, "matches.csv");
  fs.writeFileSync(matches, fs.readFileSync(matches, "utf8").replace("laptop,", "laptop,student-002"));
  expect(await folder.regrade()).toEqual([5, 4]);
  await save(
    "mark",
    (await keys()).find((key) => key !== known),
    "2",
  );
  expect(await folder.regrade()).toEqual([5, 6]);
});

describe("a spreadsheet that saves an old copy", () => {
  test("undoes nothing that the page did, and keeps what was typed in it", async () => {
    const folder = await gradedFolder();
    const { add, save, keys, close } = await folder.serve();
    const [first] = await keys();
    const [kept, deleted] = [await add("Kept", "1"), await add("Deleted", "1")];
    await save("tick", first, deleted);
    await save("comment", first, "- good");
    const saveOldCopy = folder.openInSpreadsheet();
    await save("tick", first, kept);
    await save("tick", first, await add("=Added", "-0.5"));
    await save("points", kept, "2");
    await save("delete", deleted);
    await save("comment", first, "- Good");
    saveOldCopy((rows) => (rows.find((row) => row.student === "student-005").mark = "0,5"));
    await save("mark", (await keys("attention"))[0], "3", "attention");
    close();
    for (const run of [1, 2]) {
      saveOldCopy();
      expect(await folder.regrade(), `run ${run}`).toEqual([5.5, 5.5, 4, 3, 4.5]);
      expect(folder.feedback("student-001")).toContain("Kept (+2)\n=Added (−0.5)\n- Good");
    }
  });

  test("wins where it changed the same field, which is reported, and can clear a mark that it had", async () => {
    const folder = await gradedFolder([CLASS[0]]);
    const { add, save, keys } = await folder.serve();
    const item = await add("One", "1");
    const saveOldCopy = folder.openInSpreadsheet();
    await save("mark", (await keys())[0], "2");
    await save("delete", item);
    saveOldCopy((rows) => rows.slice(1).forEach((row) => (row.mark = "0.5")));
    expect(await folder.regrade()).toEqual([4.5]);
    expect(folder.said()).toContain('replaces "2", which the marking page had saved, with "0.5"');
    expect(folder.rows()[1]).toMatchObject({ rubric: item, comment: "One" });
    folder.openInSpreadsheet()((rows) => (rows[2].mark = ""));
    expect(await folder.regrade()).toEqual([4]);
  });

  test("undoes nothing where it dropped a number's zeros, or has a row that was typed without an id", async () => {
    const folder = await gradedFolder([student("007", "Why.", "return k;")]);
    const { save, keys } = await folder.serve();
    const [key] = await keys();
    await save("mark", key, "1");
    const saveOldCopy = folder.openInSpreadsheet();
    saveOldCopy((rows) => {
      rows[1].student = "7";
      rows.push({ question: "attention", student: "7", mark: "1" });
    });
    await save("mark", key, "2");
    await save("mark", (await keys("attention"))[0], "3", "attention");
    saveOldCopy();
    expect(await folder.regrade()).toEqual([5]);
  });
});

test("an answer can still be ticked after a spreadsheet has deleted an item that it had", async () => {
  const folder = await gradedFolder([CLASS[0]]);
  const { add, save, keys } = await folder.serve();
  const [key] = await keys();
  await save("tick", key, await add("Gone", "1"));
  folder.openInSpreadsheet()((rows) => rows.splice(-1));
  await save("tick", key, await add("New", "2"));
  expect(await folder.regrade()).toEqual([6]);
});

test("if marks.csv is lost, the next run has the page's marks", async () => {
  const folder = await gradedFolder([CLASS[0]]);
  const { save, keys } = await folder.serve();
  await save("mark", (await keys())[0], "2");
  fs.unlinkSync(folder.sheet);
  expect([await folder.regrade(), await folder.regrade()]).toEqual([[6], [6]]);
});

test("on a full disk, a refused mark does not count and a failed backup leaves the earlier one", async () => {
  const folder = await gradedFolder([CLASS[0]]);
  const { save, keys } = await folder.serve();
  const [key] = await keys();
  await save("mark", key, "1");
  const backup = fs.readFileSync(`${folder.sheet}.bak`);
  let full = refuseToWrite(folder.sheet);
  await expect(save("mark", key, "2")).rejects.toThrow("the disk is full");
  full.mockRestore();
  full = refuseToWrite(`${folder.sheet}.bak`);
  await expect(folder.serve()).rejects.toThrow("marks.csv.bak: the disk is full");
  full.mockRestore();
  expect(fs.readFileSync(`${folder.sheet}.bak`)).toEqual(backup);
  expect(await folder.regrade()).toEqual([5]);
});

test("a regrade that stops halfway and is run again lists each move once", async () => {
  const folder = await gradedFolder([CLASS[0]]);
  const { save, keys } = await folder.serve();
  await save("mark", (await keys())[0], "2");
  const full = refuseToWrite(path.join(folder.out, "grades.csv"));
  await expect(folder.regrade()).rejects.toThrow("the disk is full");
  full.mockRestore();
  await folder.regrade();
  const moves = objectsOf(fs.readFileSync(path.join(folder.out, "changes.csv")));
  expect(moves).toMatchObject([{ from: "4", to: "6", why: "why-scale – → 2 (marked by ta-1)" }]);
});

test("a folder of the last release opens with its marks and overrides", async () => {
  const out = scratch();
  fs.cpSync(path.join(ROOT, "tests/fixtures/v2/term/grades/tensors"), out, { recursive: true });
  const { url, close } = await serveMarking(out, { port: 0 });
  onTestFinished(close);
  const { questions } = await (await fetch(`${url}overview`, { method: "POST", body: "{}" })).json();
  const marked = Object.fromEntries(questions.map(({ id, marked }) => [id, marked]));
  expect(marked).toMatchObject({ "silent-broadcast": 3, "gradient-of-surprise": 3, softmax: 1 });
});

test("another site can neither read nor post", async () => {
  const { url } = await (await gradedFolder()).serve();
  const status = (address, headers) =>
    new Promise((resolve) =>
      http
        .request(address, { method: "POST", headers }, (reply) => resolve(reply.resume().statusCode))
        .end("{}"),
    );
  const tries = [{}, { origin: "https://other.example" }, { origin: "null" }, { host: "other.example" }];
  expect(await Promise.all(tries.map((headers) => status(`${url}overview`, headers)))).toEqual([
    200, 403, 403, 403,
  ]);
  expect(await status(new URL("/overview", url))).toBe(404);
});
