// Runs a lesson's compiled probes, and the other sources that are written against the same imports.
import { host } from "../../shared/host";
import { moduleLoader, type Modules } from "../course/modules";
import type { Exercise } from "./exercise";

/** Where an exercise's probes are. It is plain data, so a sandbox needs no access to the course's folder. */
export interface ProbeSource {
  modules: Modules;
  name: string;
}

const keys = new WeakMap<Modules, string>();
const loaders = new Map<string, ReturnType<typeof moduleLoader>>();

export async function loadModule<Exports>({ modules, name }: ProbeSource): Promise<Exports> {
  const key = keys.get(modules) ?? Object.entries(modules).join();
  keys.set(modules, key);
  if (!loaders.has(key)) {
    const { decoderFrom } = await import("./table-decoder");
    const packages: Record<string, unknown> = {
      mtlab: { ...(await import("../../toolkit")), decoderFrom },
      "mtlab/authoring": await import("./index"),
    };
    loaders.set(
      key,
      moduleLoader(modules, (id) => packages[id] ?? host.require(id)),
    );
  }
  return loaders.get(key)?.(name) as Exports;
}

export const loadExercise = async (source: ProbeSource): Promise<Exercise> =>
  (await loadModule<{ exercise: Exercise }>(source)).exercise;
