// What a sandbox does with the runner's requests, be it a process or a browser's worker.
import type { Functions } from "../probe/exercise";
import { seededRandom } from "../../shared/random";
import { localSubject } from "../diagnosis/observe";
import { confined, runTrials } from "../locate/trial";
import { importRefusal, startLink } from "../answers/link";
import type { Assembly, Loading, RunnerRequest } from "./runner";

/** What differs between the two. */
export interface Place {
  loadPackage(id: string): unknown;
  loadSupplied(modules: Assembly["modules"]): Functions;
  onTurn?(): void;
}

/** The `require` of an answer. What `forbidden` names throws when it is used, so importing it does no harm. */
export function requireFor(forbidden: string[], { loadPackage }: Place): (id: string) => unknown {
  return (id) => {
    const refusal = importRefusal(id);
    if (refusal) throw new Error(refusal);
    if (id !== "mtlab") return loadPackage(id);
    const library: Record<string, unknown> = { ...(loadPackage(id) as object), __esModule: true };
    for (const name of forbidden) {
      const refuse = (): never => {
        throw new Error(`mtlab's ${name} does this exercise's job, so the answer may not use it.`);
      };
      library[name] = new Proxy(function () {}, { apply: refuse, construct: refuse, get: refuse });
    }
    return library;
  };
}

let functions: Functions = {};
/** The runner sends a lesson's probes once. */
let probes: Assembly["modules"] = {};
/** Globals that answers have made. They go with the answers. */
let stray: (string | symbol)[] = [];
let before = new Set<string | symbol>();
/** One for each statement of the answers. */
let steps: (() => Promise<void>)[] = [];

function assemble({ answers, modules }: Assembly, place: Place): void {
  for (const name of stray) Reflect.deleteProperty(globalThis, name);
  functions = place.loadSupplied(modules);
  before = new Set(Reflect.ownKeys(globalThis));
  steps = answers.flatMap(({ found, forbidden }) => {
    const link = startLink(found, functions, { require: requireFor(forbidden, place), onTurn: place.onTurn });
    Object.assign(functions, link.functions);
    return link.steps;
  });
}

async function load({ assembly, from, to }: Loading, place: Place): Promise<void> {
  if (assembly) assemble(assembly, place);
  for (const step of steps.slice(from, to)) await step();
  // Libraries that an answer imports make globals too, and need them later.
  stray = Reflect.ownKeys(globalThis).filter(
    (name) => !before.has(name) && /^(?!regenerator)[a-z]/.test(String(name)),
  );
}

export function answerRequest(request: RunnerRequest, place: Place): Promise<unknown> {
  // The same answer must get the same grade, whatever it draws.
  Math.random = seededRandom("sandbox");
  if ("trials" in request)
    return runTrials(request.trials, functions, confined(requireFor(request.forbidden, place)));
  if (!("probe" in request)) return load(request, place);
  probes = request.source.modules ??= probes;
  return localSubject(functions)(request);
}
