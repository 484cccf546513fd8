// The one place that connects the frame to the answers. A student release has no `solutions/`, and works without.
import fs from "node:fs";
import { createRequire } from "node:module";
import { isMainThread } from "node:worker_threads";
import { UserError } from "../../shared/errors";
import { packagePath } from "../../shared/node/paths";
import type { Slots } from "../../translation/model/slots";
import type { Backend, BackendName } from "../../tensor";
import type { Translator } from "../../runs/translator";

/** The exports of `solutions/src`, if this copy has them. */
async function loadReference(): Promise<(Slots & Record<string, unknown>) | undefined> {
  const file = packagePath("dist", "solutions", "src", "index.js");
  return fs.existsSync(file) ? createRequire(file)(file) : undefined;
}

/** The answers in a folder of notebooks, or else the reference's. With no reference, this copy's own notebooks. */
export async function loadSlots(usingDir?: string): Promise<Slots> {
  const reference = usingDir === undefined ? await loadReference() : undefined;
  if (reference) return reference;
  const { loadAnswers } = await import("../../classroom/answers/saved-answers");
  const { catalogAround } = await import("../../classroom/course/catalog");
  const folder = usingDir ?? packagePath("notebooks");
  if (isMainThread) await warnOfUnsavedAnswers(folder);
  return loadAnswers(catalogAround("."), folder);
}

/** Names the notebooks in `folder` whose answers the slots rest on, and that may hold unsaved work. */
export async function warnOfUnsavedAnswers(folder: string): Promise<void> {
  const { filesOfLesson, lessonFolder } = await import("../../classroom/answers/folder");
  const { ALL_SLOT_NAMES, lessonsBehind } = await import("../../classroom/answers/saved-answers");
  const { catalogAround } = await import("../../classroom/course/catalog");
  const { warnOfUnsaved } = await import("../../classroom/notebook/last-run");
  const catalog = catalogAround(".");
  const place = lessonFolder(catalog, folder);
  warnOfUnsaved(lessonsBehind(catalog, ALL_SLOT_NAMES).flatMap((id) => filesOfLesson(catalog, place, id)));
}

/** Chooses the backend, and says which it is. */
export async function startBackend({
  backend,
  cuda,
}: {
  backend?: BackendName;
  cuda?: boolean;
}): Promise<Backend> {
  const { useBackend } = await import("../../tensor");
  if (cuda && (backend === "wasm" || backend === "gpu"))
    throw new UserError(`--cuda needs the native backend with CUDA, and can't go with --backend ${backend}.`);
  const chosen = await useBackend(cuda ? "cuda" : backend);
  if (cuda && chosen.device !== "GPU") {
    const { whyNoGpu } = await import("../../tools/setup/cuda");
    throw new UserError(`--cuda was given, and there is no usable GPU: ${whyNoGpu()}`);
  }
  console.error(
    `Backend: ${chosen.name} (${chosen.device})${chosen.trainsOnGpu ? ", and gpu for training steps" : ""}`,
  );
  return chosen;
}

/** Starts the backend and loads a translator that spreads long inputs over the cores. */
export async function startTranslator(flags: {
  backend?: BackendName;
  cuda?: boolean;
  using?: string;
  modelFile?: string;
  workers?: number;
}): Promise<Translator> {
  const [
    { threadStarter, usualThreadCount },
    { shareCoresAmong },
    { loadTranslator },
    { findModelFolder, readConfig },
  ] = await Promise.all([
    import("../../tensor/threads"),
    import("../../shared/node/native-loops"),
    import("../../runs/translator"),
    import("../../storage/model-files"),
  ]);
  // A published model is too large to hold once for each thread, and its operations are long enough to share.
  const isLarge = flags.modelFile !== undefined && readConfig(findModelFolder(flags.modelFile)).published;
  const usual = isLarge ? 1 : usualThreadCount();
  shareCoresAmong(flags.workers ?? usual);
  await startBackend(flags);
  const start = await threadStarter(flags.using);
  return loadTranslator(
    { slots: await loadSlots(flags.using), modelDir: flags.modelFile },
    start && { start, workers: flags.workers ?? usual },
  );
}
