import fs from "node:fs";
import { afterEach, expect, test, vi } from "vitest";
import { report, saveRun } from "../../bench/support/results";
import { readRuns, stalePages, withFigures } from "../../bench/support/write-figures";
import { PAGES, readPage } from "../support/docs";

afterEach(() => {
  vi.restoreAllMocks();
  process.exitCode = undefined;
});

test("the manual's figures are those of the result files", async () => {
  expect([...(await stalePages()).keys()], "stale: run npm run generate").toEqual([]);
});

test("every result file has its table in the manual", () => {
  const manual = PAGES.map(readPage).join();
  expect(readRuns().filter(({ benchmark }) => !manual.includes(`<!-- ${benchmark} -->`))).toEqual([]);
});

test("a page gets each machine's table with its misses, and a figure's range", () => {
  const runs = [
    ["Fast", "1,380", true],
    ["Slow", "880", false],
  ].map(([machine, value, isMet]) => ({
    benchmark: "speed",
    machine,
    figures: [{ name: "Rate", value, detail: "", target: "≥ 1000", isMet }],
  }));
  const tables = withFigures("<!-- speed -->old<!-- end -->", runs);
  expect(tables).toMatch(/Fast[^]*\| 1,380 \| ≥ 1000 \|[^]*Slow[^]*\| \*\*880\*\* \| ≥ 1000, \*\*missed\*\*/);
  expect(withFigures("At <!-- speed: Rate -->1<!-- end -->.", runs)).toContain("-->880 to 1,380<!--");
  expect(() => withFigures("<!-- speed: Rat --><!-- end -->", runs)).toThrow("speed: Rat");
});

test("a whole run is saved with its misses, judged before rounding, and a partial run is not saved", () => {
  const write = vi.spyOn(fs, "writeFileSync").mockImplementation(() => {});
  for (const stream of ["log", "error"]) vi.spyOn(console, stream).mockImplementation(() => {});
  report("Ratio", "", 0.599, "≥", 0.6);
  expect(process.exitCode).toBe(1);
  saveRun("speed", false);
  expect(write).not.toHaveBeenCalled();
  saveRun("speed", true);
  expect(JSON.parse(write.mock.calls[0][1]).figures).toEqual([
    { name: "Ratio", value: "0.60", detail: "", target: "≥ 0.6", isMet: false },
  ]);
});
