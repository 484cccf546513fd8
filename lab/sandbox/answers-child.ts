// The process in which a student's answers run. It gets code and inputs, and gives back values.
// What is expected, and what it is worth, never comes here.
import { serve as serveProbe } from "../check/observe";
import type { Functions } from "../course/exercise";
import { seededRandom } from "../math/random";
import { linkOrDefer } from "../notebook/link";
import { useBackend } from "../tensor";
import type { Assembly, RunnerRequest } from "./answers";
import { lockDown, requireFor } from "./lockdown";
import { serve } from "./serve";
import { loadSupplied } from "./supplied";

let functions: Functions = {};
/** Globals that answers have made. They go with the answers. */
let stray: (string | symbol)[] = [];

async function load({ answers, modules }: Assembly): Promise<void> {
  for (const name of stray) Reflect.deleteProperty(globalThis, name);
  functions = loadSupplied(modules);
  const before = new Set(Reflect.ownKeys(globalThis));
  for (const { found, forbidden } of answers) {
    Object.assign(functions, await linkOrDefer(found, functions, { require: requireFor(forbidden) }));
  }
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
    return typeof request === "string" ? serveProbe(functions, request) : load(request);
  });
}

void main();
