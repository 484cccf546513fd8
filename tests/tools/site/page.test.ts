// Parts of the site's page that a headless browser can't reach: a student's folder, and a tab that has crashed.
import fs from "node:fs";
import path from "node:path";
import { afterEach, expect, test, vi } from "vitest";
import { WORK } from "../../../lab/tools/site/protocol";
import { scratch } from "../../support/cli";

vi.mock("../../../lab/tools/site/page/jupyter", () => ({ jupyter: { BaseKernel: class {} } }));

afterEach(() => {
  vi.unstubAllGlobals();
  vi.useRealTimers();
  vi.resetModules();
});

/** The File System Access API, over a real folder. */
function handleOf(place, writes) {
  function child(name, make) {
    if (!fs.existsSync(place)) throw new DOMException("It is gone.", "NotFoundError");
    if (!fs.existsSync(path.join(place, name))) make(path.join(place, name));
    return handleOf(path.join(place, name), writes);
  }
  return {
    name: path.basename(place),
    queryPermission: async () => "granted",
    getDirectoryHandle: async (name) => child(name, fs.mkdirSync),
    getFileHandle: async (name) => child(name, (file) => fs.writeFileSync(file, "")),
    getFile: async () => fs.statSync(place),
    createWritable: async () => ({
      write: async (bytes) => fs.writeFileSync(place, bytes),
      close: async () => writes.push(path.basename(place)),
    }),
  };
}

test("a kept copy is written again when a file of it goes, and is not called up to date when its folder goes", async () => {
  vi.useFakeTimers();
  vi.stubGlobal("window", { showDirectoryPicker() {} });
  const { keepCopying } = await import("../../../lab/tools/site/page/copies");
  const [folder, writes, show] = [scratch(), [], vi.fn()];
  const files = new Map([
    [`${WORK}/notebooks/a.ipynb`, Buffer.from("mine")],
    [`${WORK}/runs/first/checkpoints/step-1/state.json`, Buffer.from("{}")],
  ]);
  const course = {
    work: { read: async () => files },
    recall: async () => ({ folder: handleOf(folder, writes) }),
  };
  keepCopying(course as never, show);
  await vi.advanceTimersByTimeAsync(12_000);
  expect(writes).toEqual(["a.ipynb"]);

  fs.rmSync(path.join(folder, "notebooks"), { recursive: true });
  await vi.advanceTimersByTimeAsync(6000);
  expect(fs.readFileSync(path.join(folder, "notebooks/a.ipynb"), "utf8")).toBe("mine");
  expect(show.mock.lastCall[0].trouble).toBeUndefined();

  fs.rmSync(folder, { recursive: true });
  await vi.advanceTimersByTimeAsync(6000);
  expect(show.mock.lastCall[0].trouble).toBe("the folder has been moved or deleted");
});

/** Loads the page's kernel in a tab whose session storage is `stored`. Its workers run `endless` for ever. */
async function openTab(stored = new Map()) {
  vi.resetModules();
  const [tab, calls] = [new EventTarget(), []];
  vi.stubGlobal("addEventListener", tab.addEventListener.bind(tab));
  vi.stubGlobal("sessionStorage", { getItem: stored.get.bind(stored), setItem: stored.set.bind(stored) });
  const { startKernels } = await import("../../../lab/tools/site/page/kernel");
  const { CRASHED_IN } = await import("../../../lab/tools/site/page/crash");
  const call = (name, code) => (
    calls.push(name),
    code === "endless" ? new Promise(() => {}) : Promise.resolve({})
  );
  const kernels = startKernels({ start: () => ({ call }) } as never, undefined, () => {});
  const kernel = (await kernels.create({})) as unknown as {
    executeRequest(cell: object): Promise<object>;
    interrupt(): void;
  };
  return { tab, calls, kernel, crashedIn: CRASHED_IN };
}

test("after a crash the page names the cell that was running, once, and after a reload it names none", async () => {
  const stored = new Map();
  const { kernel } = await openTab(stored);
  await kernel.executeRequest({ code: "finished" });
  void kernel.executeRequest({ code: "endless" });
  expect((await openTab(stored)).crashedIn).toEqual(["endless"]);

  const third = await openTab(stored);
  expect(third.crashedIn).toEqual([]);
  void third.kernel.executeRequest({ code: "endless" });
  third.tab.dispatchEvent(new Event("pagehide"));
  expect((await openTab(stored)).crashedIn).toEqual([]);
});

test("Stop reaches the timers of a cell that has ended", async () => {
  const { kernel, calls } = await openTab();
  await kernel.executeRequest({ code: "setInterval(tick)" });
  kernel.interrupt();
  expect(calls).toEqual(["compile", "run", "interrupt"]);
});
