// The open course, as the bar's actions see it.
import type { Kit } from "./kit";
import type { Work } from "./work";

/** What the browser remembers beside the files. */
export interface Memory {
  version: 1;
  /** The lessons as they were when they were last merged into the student's, and their packed file's address. */
  lessons?: { address: string; texts: Record<string, string> };
  /** When the work was last downloaded, and by path, a digest of each notebook's text in that download. */
  downloaded?: number;
  copied?: Record<string, string>;
  /** The folder on the student's device in which a copy is kept. */
  folder?: FileSystemDirectoryHandle;
}

export interface Course {
  kit: Kit;
  work: Work;
  recall(): Promise<Memory>;
  remember(changes: Partial<Memory>): Promise<void>;
  /** Says in the bar what a button is taking its time over, until its action ends. */
  showBusy(busy?: string): void;
}

/** Calls a function of ../worker/chores.ts on the student's files as they are now. */
export async function chore<Result>(
  { kit, work }: Course,
  name: string,
  argument?: unknown,
): Promise<Result> {
  await work.saveOpen();
  const worker = kit.start("chores", "");
  const result = await worker.call<Result>(name, argument).finally(worker.end);
  await work.store(new Map());
  return result;
}
