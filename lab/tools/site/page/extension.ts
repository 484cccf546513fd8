// The course as an extension of JupyterLite: its kernel, its files, its bar and its home page.
import { messageOf } from "../../../shared/errors";
import { element } from "../../jupyter/element";
import { defineExtension } from "../../jupyter/extension";
import { takeRelease } from "./actions";
import { addBar, type Status } from "./bar";
import { keepCopying } from "./copies";
import type { Course, Memory } from "./course";
import { CRASHED_IN } from "./crash";
import { dialog } from "./dialogs";
import { addSiteHome, offerCopy } from "./home";
import { type App, type Drive, jupyter, type KernelSpecs, PACKAGES, type Palette } from "./jupyter";
import { KERNEL, startKernels, startWorkers } from "./kernel";
import { openKit } from "./kit";
import { openWork, type Work } from "./work";

const SITE = new URL("../../", (document.currentScript as HTMLScriptElement).src).href;
const MEMORY = "mtlab";
/** The rest of the site is fetched for use offline after the first check, or else after this long. */
const FETCH_REST_MS = 30_000;
const WHY_CRASHED =
  "Memory has probably run out. Look for a loop that never ends, in this cell or in a function that it calls:";

// The first workers start on other cores while this one is still loading Jupyter.
let handOver: (work: Work) => void;
const kit = openKit(SITE, new Promise((resolve) => (handOver = resolve)));
const firstWorkers = kit.then(startWorkers, () => undefined);

async function openCourse(app: App, drive: Drive, show: (changes: Status) => void): Promise<Course> {
  const memory = await drive.counters;
  const recall = async (): Promise<Memory> => ({ version: 1, ...(await memory.getItem<Memory>(MEMORY)) });
  const { version, downloaded } = await recall();
  if (version > 1)
    throw new Error("Your work here was stored by a newer release of the course. Reload the page.");
  const isKept = (await drive.storage).driver() === "asyncStorage";
  const refusal = isKept
    ? undefined
    : "This browser refuses to store anything, so your work is NOT being saved.";
  show({ downloaded, trouble: refusal });
  void navigator.storage?.persist?.().then((isLasting) => show({ isLasting }));
  const work = openWork(app, drive, SITE, (trouble = refusal) => show({ trouble }));
  addEventListener("beforeunload", (event) =>
    isKept && work.isStored() ? undefined : event.preventDefault(),
  );
  document.addEventListener("visibilitychange", work.saveOpen);
  async function remember(changes: Partial<Memory>): Promise<void> {
    const now = { ...(await recall()), ...changes };
    show({ downloaded: now.downloaded });
    await memory.setItem(MEMORY, now).catch(() => {}); // a full store is reported by the files
  }
  handOver(work);
  return { work, recall, remember, showBusy: (busy) => show({ busy }), kit: await kit };
}

/** Gives a function that has the service worker fetch all that the lessons need. */
function prepareOffline({ kit }: Course, show: (changes: Status) => void): () => void {
  const workers = navigator.serviceWorker as ServiceWorkerContainer | undefined;
  workers?.register(`${SITE}service-worker.js`).catch(() => {});
  if (workers) workers.onmessage = ({ data }) => show({ isOffline: data });
  let asked: unknown;
  const fetchRest = (): void =>
    void (asked ??= workers?.ready.then(({ active }) => active?.postMessage(kit.index)));
  setTimeout(fetchRest, FETCH_REST_MS);
  return fetchRest;
}

async function activate(
  app: App,
  specs: KernelSpecs,
  client: { interrupt(id: string): Promise<void> },
  drive: Drive,
  palette: Palette,
): Promise<void> {
  const show = addBar(app, palette, () => opened);
  const opened: Promise<Course> = openCourse(app, drive, show);
  try {
    const course = await opened;
    // This comes before Jupyter opens the notebooks of the last visit, and one tab at a time.
    const said = await (navigator.locks?.request(SITE, () => takeRelease(course)) ?? takeRelease(course));
    const fetchRest = prepareOffline(course, show);
    keepCopying(course, (folder) => show({ folder }));
    const kernels = startKernels(course.kit, await firstWorkers, (code) => {
      if (!code.includes("check(")) return;
      fetchRest();
      void offerCopy(app, course, code);
    });
    specs.register({ spec: KERNEL, create: kernels.create });
    // JupyterLite's Stop only drops the cells that are waiting.
    const dropWaiting = client.interrupt.bind(client);
    client.interrupt = (id) => (kernels.interrupt(id), dropWaiting(id));
    void addSiteHome(app, course).then(async () => {
      if (said.length > 0) await dialog("The course has been updated", said);
      const cells = CRASHED_IN.map((code) => element("pre", {}, code));
      if (cells.length > 0)
        await dialog("The page crashed while a cell was running", [WHY_CRASHED, ...cells]);
    });
  } catch (error) {
    void app.restored.then(() => dialog("The course could not be opened", [messageOf(error)]));
  }
}

defineExtension(PACKAGES, () => ({
  requires: [jupyter.IKernelSpecs, jupyter.IKernelClient, jupyter.IDefaultDrive, jupyter.ICommandPalette],
  activate,
}));
