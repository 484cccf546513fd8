// The process in which a student's answers run. It gets code and inputs, and gives back values.
// What is expected, and what it is worth, never comes here.
import "../../shared/node/install-host";
import type { Functions } from "../probe/exercise";
import { seededRandom } from "../../shared/random";
import { useBackend } from "../../tensor";
import { localSubject } from "../diagnosis/observe";
import { confined, runTrials } from "../locate/trial";
import { startLink } from "../answers/link";
import { lockDown, requireFor } from "./lockdown";
import { loadSupplied } from "./reference-modules";
import type { Assembly, Loading, RunnerRequest } from "./runner";
import { serve } from "./serve";

let functions: Functions = {};
/** Globals that answers have made. They go with the answers. */
let stray: (string | symbol)[] = [];
let before = new Set<string | symbol>();
/** One for each statement of the answers. */
let steps: (() => Promise<void>)[] = [];

function assemble({ answers, modules }: Assembly): void {
  for (const name of stray) Reflect.deleteProperty(globalThis, name);
  functions = loadSupplied(modules);
  before = new Set(Reflect.ownKeys(globalThis));
  steps = answers.flatMap(({ found, forbidden }) => {
    const link = startLink(found, functions, { require: requireFor(forbidden) });
    Object.assign(functions, link.functions);
    return link.steps;
  });
}

async function load({ assembly, from, to }: Loading): Promise<void> {
  if (assembly) assemble(assembly);
  for (const step of steps.slice(from, to)) await step();
  // Libraries that an answer imports make globals too, and need them later.
  stray = Reflect.ownKeys(globalThis).filter(
    (name) => !before.has(name) && /^(?!regenerator)[a-z]/.test(String(name)),
  );
}

async function main(): Promise<void> {
  await useBackend("wasm");
  lockDown();
  await serve<RunnerRequest>((request) => {
    // The same answer must get the same grade, whatever it draws.
    Math.random = seededRandom("sandbox");
    if ("trials" in request)
      return runTrials(request.trials, functions, confined(requireFor(request.forbidden)));
    return "probe" in request ? localSubject(functions)(request) : load(request);
  });
}

void main();
