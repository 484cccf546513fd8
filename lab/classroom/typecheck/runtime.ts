// tslab's compiler is older than Node, so it refuses names that exist. This asks the running program about them.
import { host } from "../../shared/host";

const GLOBALS = globalThis as unknown as Record<string, { prototype?: object } | undefined>;

/** A module that loads although no package holds it. */
function builtIn(id: string): unknown {
  try {
    return /^[./]/.test(id) || host.findPackage(id) ? undefined : host.require(id);
  } catch {
    return undefined;
  }
}

/** An object with the members that a value of this type has, if the type is one of JavaScript's or Node's own. */
function sampleOf(type: string): unknown {
  const module = /^typeof import\("(.*)"\)$/.exec(type)?.[1];
  if (module) return builtIn(module);
  if (/(\]|MatchArray)$/.test(type)) return [];
  if (/^(string$|["`])/.test(type)) return String.prototype;
  if (/^(\w*Iterator|Generator)\b/.test(type)) return [].values();
  const [, isStatic, name = ""] = /^(typeof )?(?:Readonly)?(\w+)/.exec(type) ?? [];
  if (isStatic || name.endsWith("Constructor")) return GLOBALS[name.replace(/Constructor$/, "")];
  return GLOBALS[name]?.prototype ?? GLOBALS[name] ?? GLOBALS[name.toLowerCase()];
}

/** Whether a type error only says that the compiler doesn't know something that a notebook in `folder` can use. */
export function runsAllTheSame(message: string, folder: string): boolean {
  const has = (type: string, member: string): boolean =>
    member in Object(sampleOf(type) ?? Object.create(null));
  const [, member, type] = /^Property '(\w+)' does not exist on type '(.*?)'(?:\.|$)/.exec(message) ?? [];
  if (member)
    return type
      .replace(/<.*>|\(.*\)(?=\[)/g, "")
      .split(" | ")
      .every((one) => has(one, member));
  const [, from, exported] = /'"(.*)"' has no exported member (?:named )?'(\w+)'/.exec(message) ?? [];
  if (from) return has(`typeof import("${from}")`, exported);
  const name = /^Cannot find name '(\w+)'/.exec(message)?.[1];
  if (name) return Object.hasOwn(globalThis, name);
  const module = /^(?:Cannot find|Could not find a declaration file for) module '([^.'][^']*)'/.exec(
    message,
  )?.[1];
  return Boolean(module && (host.findPackage(module, folder) || builtIn(module)));
}
