// Closes, from inside the child, what Node's permission model leaves open. It runs before any answer does.

/** Ways to signal other processes, and ways round the list of modules in link.ts. */
const PROCESS_MEMBERS = ["kill", "_kill", "_debugProcess", "getBuiltinModule", "mainModule", "execve"];
const NETWORK_GLOBALS = ["fetch", "WebSocket", "EventSource"];

export function lockDown(): void {
  for (const name of PROCESS_MEMBERS) Reflect.deleteProperty(process, name);
  for (const name of NETWORK_GLOBALS) Reflect.deleteProperty(globalThis, name);
}
