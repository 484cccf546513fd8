// Closes, from inside the child, what Node's permission model leaves open. It runs before any answer does.
import { createRequire } from "node:module";
import { importRefusal } from "../answers/link";

const ours = createRequire(__filename);

/** Ways to signal other processes, and ways round the list of modules in link.ts. */
const PROCESS_MEMBERS = ["kill", "_kill", "_debugProcess", "getBuiltinModule", "mainModule", "execve"];
const NETWORK_GLOBALS = ["fetch", "WebSocket", "EventSource"];

export function lockDown(): void {
  for (const name of PROCESS_MEMBERS) Reflect.deleteProperty(process, name);
  for (const name of NETWORK_GLOBALS) Reflect.deleteProperty(globalThis, name);
}

/** The `require` of an answer. What `forbidden` names throws when it is used, so importing it does no harm. */
export function requireFor(forbidden: string[]): (id: string) => unknown {
  return (id) => {
    const refusal = importRefusal(id);
    if (refusal) throw new Error(refusal);
    if (id !== "mtlab") return ours(id);
    const library = { ...ours("../../index.js"), __esModule: true };
    for (const name of forbidden) {
      const refuse = (): never => {
        throw new Error(`mtlab's ${name} does this exercise's job, so the answer may not use it.`);
      };
      library[name] = new Proxy(function () {}, { apply: refuse, construct: refuse, get: refuse });
    }
    return library;
  };
}
