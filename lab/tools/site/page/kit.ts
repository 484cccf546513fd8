// The kit's part of the site, and the workers that run it.
import {
  type Changes,
  fetchOrFail,
  fetchPacked,
  type FromWorker,
  type Index,
  type Remote,
  type Role,
  startWorker,
  WORK,
} from "../protocol";
import type { Work } from "./work";

export interface Kit {
  index: Index;
  /** The lessons as they are handed out, by file name. */
  notebooks(): Promise<Record<string, string>>;
  /** Starts a worker in a folder of the student's. It sees their files as they are at each call. */
  start(role: Role, folder: string, listen?: (message: FromWorker) => void): Remote;
}

/** Workers can start before the student's `work` is open. */
export async function openKit(site: string, work: Promise<Work>): Promise<Kit> {
  const address = (name: string): string => new URL(name, site).href;
  const index: Index = await (await fetchOrFail(address("kit/index.json"), { cache: "no-cache" })).json();
  const [program, types] = [fetchPacked(address(index.program)), fetchPacked(address(index.types))];
  const files: Changes = new Map(Object.entries(index.files).map(([name, url]) => [name, address(url)]));

  function start(role: Role, folder: string, listen?: (message: FromWorker) => void): Remote {
    const worker = Promise.all([program, role === "types" ? types : undefined]).then(([program, data]) =>
      startWorker(
        {
          boot: address("kit/boot.js"),
          program,
          role,
          folder: `${WORK}/${folder}`.replace(/\/$/, ""),
          files,
          data,
        },
        (message) =>
          message.type === "files" ? void work.then((it) => it.store(message.changes)) : listen?.(message),
      ),
    );
    let sent = new Map<string, Uint8Array>();
    async function changes(): Promise<Changes> {
      const [before, now] = [
        sent,
        new Map(
          [...(await (await work).read())].filter(([name]) => role !== "types" || name.endsWith(".ts")),
        ),
      ];
      sent = now;
      const names = [...before.keys(), ...now.keys()].filter((name) => before.get(name) !== now.get(name));
      return new Map(names.map((name) => [name, now.get(name) ?? files.get(name)]));
    }
    return {
      // A running cell may be writing, so what is stored could be older than what it has.
      call: async (name, argument) =>
        (await worker).call(name, argument, name === "interrupt" ? undefined : await changes()),
      end: () => void worker.then(({ end }) => end()),
    };
  }

  return {
    index,
    start,
    notebooks: async () => JSON.parse(await (await fetchPacked(address(index.notebooks))).text()),
  };
}
