// A student's files. They live in JupyterLite's store, where the file browser shows them, and workers get copies.
import { backupFolder } from "../../../classroom/update/earlier-forms";
import { messageOf } from "../../../shared/errors";
import { toBase64 } from "../../../shared/html";
import { type Changes, WORK } from "../protocol";
import { type App, type Context, type Drive, type Item, jupyter } from "./jupyter";

export interface Work {
  /** Every file, by its path in a worker. A file that hasn't changed gives the same array as before. */
  read(): Promise<Map<string, Uint8Array>>;
  /** Stores these changes, after all earlier ones. */
  store(changes: Changes): Promise<void>;
  /** Whether the store has taken all that it was given. */
  isStored(): boolean;
  /** Saves the documents that are open. */
  saveOpen(): Promise<void>;
}

function bytesOf({ format, content }: Item): Uint8Array {
  if (format !== "base64")
    return new TextEncoder().encode(format === "json" ? JSON.stringify(content, null, 1) : String(content));
  const text = atob(String(content));
  return new Uint8Array(text.length).map((_, i) => text.charCodeAt(i));
}

/** JupyterLite writes JSON without its line breaks when it has to convert it, so text is stored as text. */
function itemOf(name: string, bytes: Uint8Array): Partial<Item> {
  try {
    const text = new TextDecoder("utf-8", { fatal: true, ignoreBOM: true }).decode(bytes);
    return name.endsWith(".ipynb")
      ? { format: "json", content: JSON.parse(text) }
      : { format: "text", content: text };
  } catch {
    return { format: "base64", content: toBase64(bytes) };
  }
}

const AUTOSAVE_MS = 2000;

/** Saves what has changed, every few seconds and when asked. A document whose save failed waits for Ctrl+S. */
function keepSaving(contexts: () => Context[]): () => Promise<void> {
  const [saves, failed] = [new WeakMap<Context, Promise<unknown>>(), new WeakSet<Context>()];
  // Of two saves at once, Jupyter would take the first for someone else's change to the file.
  const { save } = jupyter.Context.prototype;
  jupyter.Context.prototype.save = function () {
    const saved = Promise.resolve(saves.get(this)).then(() => save.call(this));
    saves.set(
      this,
      saved.then(
        () => failed.delete(this),
        () => failed.add(this),
      ),
    );
    return saved;
  };
  const saveOpen = async (): Promise<void> =>
    void (await Promise.allSettled(contexts().map((it) => it.model.dirty && !failed.has(it) && it.save())));
  const again = (): void => void setTimeout(() => saveOpen().then(again), AUTOSAVE_MS);
  again();
  return saveOpen;
}

/** `onTrouble` is told why something could not be stored, and is told nothing once that has been stored after all. */
export function openWork(app: App, drive: Drive, site: string, onTrouble: (why?: string) => void): Work {
  const [known, failed] = [new Map<string, Uint8Array | undefined>(), new Set<string>()];
  const contexts = (): Context[] =>
    [...app.shell.widgets("main")].flatMap(({ context }) => (context?.isReady ? context : []));
  const reload = (path: string): void =>
    contexts().forEach((it) => it.path === path && !it.model.dirty && it.revert());

  // Another tab shares the store. What it saves is shown here, and Jupyter asks before it overwrites a newer file.
  const otherTabs = new BroadcastChannel(site);
  otherTabs.onmessage = ({ data: path }) => (known.delete(path), reload(path));
  drive.fileChanged.connect((_, { newValue }) => {
    if (!newValue?.path) return;
    known.delete(newValue.path);
    otherTabs.postMessage(newValue.path);
  });

  const save = drive.save.bind(drive);
  drive.save = async (path, item) => {
    try {
      const saved = await save(path, item);
      if (failed.delete(decodeURIComponent(path)) && failed.size === 0) onTrouble();
      return saved;
    } catch (error) {
      failed.add(decodeURIComponent(path));
      const isFull = (error as Error | null)?.name === "QuotaExceededError";
      onTrouble(
        `${decodeURIComponent(path)} was NOT saved: ${isFull ? "the browser's storage is full" : messageOf(error)}.`,
      );
      throw error;
    }
  };

  // The file browser has no bin, so a notebook that is deleted there goes to backups/, where Repair finds it.
  const remove = drive.delete.bind(drive);
  drive.delete = async (path) => {
    const [gone, folder] = [`${WORK}/${decodeURIComponent(path)}/`, `${WORK}/${backupFolder()}/`];
    const notebooks = [...(await work.read())].filter(
      ([name]) => `${name}/`.startsWith(gone) && /^notebooks\/.*\.ipynb$/.test(name.slice(WORK.length + 1)),
    );
    await work.store(new Map(notebooks.map(([name, bytes]) => [name.replace(`${WORK}/`, folder), bytes])));
    return remove(path);
  };

  /** What a worker wrote and the store refused. It still goes into a backup, and into the zip to hand in. */
  const refused = new Map<string, Uint8Array>();

  async function apply(changes: Changes): Promise<void> {
    const storage = await drive.storage;
    const rank = ([name, content]: [string, unknown]): number =>
      content ? Number(name.endsWith("/state.json")) : 2;
    const keys = new Set(await storage.keys());
    for (const [name, content] of [...changes].sort((a, b) => rank(a) - rank(b))) {
      const parts = name.slice(WORK.length + 1).split("/");
      const paths = parts.map((_, i) => parts.slice(0, i + 1).join("/"));
      const path = paths.pop() as string;
      refused.delete(name);
      if (content === undefined) {
        if (refused.size > 0) continue; // an old checkpoint stays until a new one is safe
        const emptied = paths.find(
          (folder, i) => i > 1 && [...keys].every((key) => key === path || !key.startsWith(`${folder}/`)),
        );
        await remove(encodeURI(emptied ?? path));
        keys.delete(path);
        continue;
      }
      try {
        for (const folder of paths)
          if (keys.size < keys.add(folder).size)
            await drive.save(encodeURI(folder), { type: "directory", format: "json" });
        await drive.save(encodeURI(path), itemOf(path, content as Uint8Array));
        keys.add(path);
        reload(path);
      } catch {
        refused.set(name, content as Uint8Array);
      }
    }
  }

  let storing = Promise.resolve();
  const work: Work = {
    store: (changes) =>
      (storing = storing.then(() => apply(changes)).catch((error) => onTrouble(messageOf(error)))),
    isStored: () => refused.size === 0,
    async read() {
      await storing;
      const [storage, files] = [await drive.storage, new Map<string, Uint8Array>()];
      for (const path of await storage.keys()) {
        const item = known.has(path) ? undefined : await storage.getItem(path);
        if (item) known.set(path, item.type === "directory" ? undefined : bytesOf(item));
        if (known.get(path)) files.set(`${WORK}/${path}`, known.get(path) as Uint8Array);
      }
      for (const { path, model } of contexts())
        if (failed.has(path)) files.set(`${WORK}/${path}`, new TextEncoder().encode(String(model)));
      return new Map([...files, ...refused]);
    },
    saveOpen: keepSaving(contexts),
  };
  return work;
}
