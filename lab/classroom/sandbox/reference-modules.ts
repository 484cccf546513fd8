// Reference answers inside the child. They arrive as text, since the child can't read their files.
import { createRequire } from "node:module";
import { moduleLoader, type Modules } from "../course/modules";
import type { Functions } from "../probe/exercise";

const ours = createRequire(__filename);
export const loadPackage = (id: string): unknown => ours(id === "mtlab" ? "../../index.js" : id);

// Taken now: an answer that replaced `bind` would be handed the functions themselves.
const bind = Function.prototype.call.bind(Function.prototype.bind) as <F>(fn: F, self: undefined) => F;

/** The functions that `modules` export. Each is bound, so printing it shows none of its text. */
export function loadSupplied(modules: Modules): Functions {
  const load = moduleLoader(modules, loadPackage);
  const entries = Object.keys(modules).flatMap((name) => Object.entries(load(name) as Functions));
  return Object.fromEntries(
    entries.map(([name, value]) => [name, typeof value === "function" ? bind(value, undefined) : value]),
  );
}
