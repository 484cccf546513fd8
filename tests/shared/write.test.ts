import { spawnSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { afterEach, expect, test, vi } from "vitest";
import { writeAtomic } from "../../lab/shared/node/write";
import { checkNotTaken, saveFiles } from "../../lab/text/corpus/output-folder";
import { scratch } from "../support/cli";
import { testWith } from "../support/outside";

afterEach(() => void vi.restoreAllMocks());

test("a full disk leaves the old file and nothing else", () => {
  const file = path.join(scratch(), "new folder", "a.txt");
  writeAtomic(file, "old");
  vi.spyOn(fs, "fsyncSync").mockImplementation(() => {
    throw Object.assign(new Error("no space"), { code: "ENOSPC" });
  });
  expect(() => writeAtomic(file, "new")).toThrow(/a\.txt: the disk is full/);
  expect(fs.readFileSync(file, "utf8")).toBe("old");
  expect(fs.readdirSync(path.dirname(file))).toEqual(["a.txt"]);
});

test("a limit on a file's size is named", () => {
  vi.spyOn(fs, "writeFileSync").mockImplementation(() => {
    throw Object.assign(new Error("EFBIG"), { code: "EFBIG" });
  });
  expect(() => writeAtomic(path.join(scratch(), "a"), "x")).toThrow(/larger than a file may be/);
});

test("a write removes what killed commands left, and not what running ones are writing", () => {
  const rename = vi.spyOn(fs, "renameSync");
  writeAtomic(path.join(scratch(), "a"), "");
  const running = path.basename(rename.mock.calls[0][0]);
  const killed = running.replace(/\d+/, spawnSync(process.execPath, ["-v"]).pid);
  const [foreign, old] = [".mtlab-1_00000000_0123456789ab.tmp", ".mtlab-0123456789ab.tmp"];
  const folder = scratch();
  for (const name of [running, killed, foreign, old, "mine.tmp"])
    fs.writeFileSync(path.join(folder, name), "");
  for (const name of [old, "mine.tmp"]) fs.utimesSync(path.join(folder, name), 1, 1);
  writeAtomic(path.join(folder, "a"), "");
  expect(fs.readdirSync(folder).sort()).toEqual([running, foreign, "a", "mine.tmp"].sort());
});

test("a set of files that was left half written can be written again, and a whole one is kept", async () => {
  const folder = scratch();
  const { renameSync } = fs;
  vi.spyOn(fs, "renameSync").mockImplementation((from, to) => {
    if (path.basename(to) === "b") throw new Error("killed");
    renameSync(from, to);
  });
  await expect(saveFiles(folder, { a: "1", b: "2" })).rejects.toThrow("killed");
  vi.restoreAllMocks();
  checkNotTaken(folder, ["a", "b"]);
  await saveFiles(folder, { a: "3", b: "4" });
  expect(fs.readdirSync(folder)).toEqual(["a", "b"]);
  await expect(saveFiles(folder, { a: "5", b: "4" })).rejects.toThrow(/--force/);
});

test("a folder in the way is named", () => {
  expect(() => writeAtomic(scratch(), "x")).toThrow(/is a folder/);
});

testWith("linux")("a private file stays private, and a link stays a link", () => {
  const [file, link] = ["file", "link"].map((name) => path.join(scratch(), name));
  writeAtomic(file, "old", { mode: 0o600 });
  fs.symlinkSync(file, link);
  writeAtomic(link, "new");
  expect([fs.readFileSync(file, "utf8"), fs.statSync(file).mode & 0o777]).toEqual(["new", 0o600]);
});

testWith("linux")("a file that a group shares stays shared, whatever the umask", () => {
  const file = path.join(scratch(), "marks.csv");
  writeAtomic(file, "old");
  fs.chmodSync(file, 0o666);
  const umask = process.umask(0o022);
  try {
    writeAtomic(file, "new");
  } finally {
    process.umask(umask);
  }
  expect(fs.statSync(file).mode & 0o777).toBe(0o666);
});
