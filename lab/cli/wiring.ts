// The one place that connects the frame to the answers. A student release has no `solutions/`, and works without.
import fs from "node:fs";
import { createRequire } from "node:module";
import { UserError } from "../io/errors";
import { packagePath } from "../io/paths";
import type { Slots } from "../model/slots";
import type { Backend, BackendName } from "../tensor";
import type { ThreadScript } from "../tensor/threads";
import type { Translator } from "../translate";

/** The exports of `solutions/src`, if this copy has them. */
async function loadReference(): Promise<(Slots & Record<string, unknown>) | undefined> {
  const file = packagePath("dist", "solutions", "src", "index.js");
  return fs.existsSync(file) ? createRequire(file)(file) : undefined;
}

/** The answers in a folder of notebooks, or else the reference's. With no reference, this copy's own notebooks. */
export async function loadSlots(usingDir?: string): Promise<Slots> {
  const reference = usingDir === undefined ? await loadReference() : undefined;
  if (reference) return reference;
  const { loadAnswers } = await import("../notebook/answers");
  return (await loadAnswers(usingDir ?? packagePath("notebooks"))) as Slots;
}

/** What a further thread runs, to do this kind of work with the same slots. */
export function threadScript(work: "train" | "translate", usingDir?: string): ThreadScript {
  return { file: packagePath("dist", "lab", "cli", "threads", `${work}.js`), using: usingDir };
}

/** Chooses the backend, and says which it is. */
export async function startBackend({
  backend,
  cuda,
}: {
  backend?: BackendName;
  cuda?: boolean;
}): Promise<Backend> {
  const { useBackend } = await import("../tensor");
  if (cuda && backend === "wasm")
    throw new UserError("--cuda needs the native backend: wasm runs on the CPU only.");
  const chosen = await useBackend(backend);
  if (cuda && chosen.device !== "GPU") {
    const { whyNoGpu } = await import("../setup/gpu");
    throw new UserError(`--cuda was given, and there is no usable GPU: ${whyNoGpu()}`);
  }
  console.error(`Backend: ${chosen.name} (${chosen.device})`);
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
  const [{ usualThreadCount }, { shareCoresAmong }, { loadTranslator }] = await Promise.all([
    import("../tensor/threads"),
    import("../tensor/native"),
    import("../translate/translator"),
  ]);
  shareCoresAmong(flags.workers ?? usualThreadCount());
  const { device } = await startBackend(flags);
  return loadTranslator(
    { slots: await loadSlots(flags.using), modelDir: flags.modelFile },
    {
      script: threadScript("translate", flags.using),
      workers: flags.workers ?? (device === "GPU" ? 1 : usualThreadCount()),
    },
  );
}
