// What a notebook's check can say without running anything: above all, what the grader would refuse.
import type { ExerciseEntry } from "../course/catalog";
import type { Verdict } from "../diagnosis/verdict";
import type { RunningNotebook } from "../cells/current";
import { NAMES, type Scope } from "../cells/execute";
import { importRefusal } from "../answers/link";

const NAME = "[\\p{ID_Continue}$]+";
const USE = new RegExp(`\\${NAMES}\\.(${NAME})(?:\\.(${NAME}))?`, "gu");

/** The notebook's names that these functions use, also through helpers, each with the member that is taken from it. */
function usesOf(functions: string[], scope: Scope): { name: string; member?: string }[] {
  const [reached, uses] = [new Set(functions), [] as ReturnType<typeof usesOf>];
  for (const user of reached) {
    const value = scope.get(user);
    if (typeof value !== "function" || scope.originOf(user)) continue;
    for (const [, name, member] of String(value).matchAll(USE)) {
      reached.add(name);
      uses.push({ name, member });
    }
  }
  return uses;
}

export function objection(
  { id, functions, forbidden }: ExerciseEntry,
  { scope, outdated }: RunningNotebook,
): Verdict | undefined {
  const missing = functions.find((name) => typeof scope.get(name) !== "function");
  if (missing) {
    const cure =
      "Run the exercise's cell first. If it shows an error, mend that: such a cell defines nothing.";
    return { id, status: "not-written", message: `\`${missing}\` is not defined.`, details: [cure] };
  }
  const uses = usesOf(functions, scope);
  const old = [...functions, ...uses.map(({ name }) => name)].find((name) => outdated?.has(name));
  if (old) {
    const message = `The cell that defines \`${old}\` failed when you last ran it, so that version can't be checked.`;
    return {
      id,
      status: "error",
      message,
      details: ["Mend the error that it shows, run it, and check again."],
    };
  }
  for (const { name, member = "" } of [...functions.map((name) => ({ name, member: "" })), ...uses]) {
    const origin = scope.originOf(name);
    if (!origin) continue;
    const exported = origin.name === "*" ? member : origin.name;
    const message =
      origin.from === "mtlab" && forbidden.includes(exported)
        ? `This uses mtlab's own \`${exported}\`, which is what the exercise asks you to write.`
        : importRefusal(origin.from);
    if (message) return { id, status: "failed", message: `${message} It would earn nothing.`, details: [] };
  }
  return undefined;
}
