// Says how a result differs from the expected one: in its form if it does, else at its worst number.
import type { Probe, TensorData } from "../probe/exercise";
import { indexOf } from "../probe/inputs";
import { show, showNumber, showShape } from "./show";
import { isTensorData } from "./values";

export type Tolerance = Required<NonNullable<Probe["tolerance"]>>;

export interface Difference {
  /** True for a result of the wrong kind, shape or dtype, whose values mean nothing. */
  malformed: boolean;
  sentence: string;
}

export function toleranceOf(probe: Pick<Probe, "tolerance">): Tolerance {
  return { absolute: 1e-4, relative: 1e-4, ...probe.tolerance };
}

/** The error in units of the tolerance. Counts and ids have no tolerance. */
function excess(got: number, expected: number, { absolute, relative }: Tolerance): number {
  if (got === expected || Object.is(got, expected)) return 0;
  if (!Number.isFinite(got) || !Number.isFinite(expected)) return Infinity;
  const error = Math.abs(got - expected) / (absolute + relative * Math.abs(expected));
  const counted = Number.isInteger(got) && Number.isInteger(expected) && Math.abs(expected) < 1e6;
  return counted ? error + 2 : error;
}

function kindOf(value: unknown): string {
  if (value === undefined || value === null) return String(value);
  if (value === "[a promise]") return "a promise";
  if (isTensorData(value)) return "a tensor";
  if (Array.isArray(value)) return "an array";
  if (value instanceof Map) return "a Map";
  if (value instanceof Set) return "a Set";
  return typeof value === "object" ? "an object" : `a ${typeof value}`;
}

/** The entries of an object, a map or a set under their printed keys, in sorted order. */
export function keyedEntries(value: object): [string, unknown][] {
  const entries: [string, unknown][] =
    value instanceof Map
      ? [...value].map(([key, item]) => [`.get(${JSON.stringify(key)})`, item])
      : value instanceof Set
        ? [...value].map((item) => [`.has(${JSON.stringify(item)})`, true])
        : Object.entries(value).map(([key, item]) => [`.${key}`, item]);
  return entries.filter(([, item]) => item !== undefined).sort(([a], [b]) => (a < b ? -1 : 1));
}

/** Undefined if the two agree. */
export function difference(result: unknown, wanted: unknown, tolerance: Tolerance): Difference | undefined {
  let worst = { excess: 1, sentence: "" };
  let [wrong, total] = [0, 0];
  const named = (path: string): string => (path ? `\`result${path}\`` : "The result");
  const differs = (path: string, what: string, malformed = false): Difference => ({
    malformed,
    sentence: `${named(path)} ${what}.`,
  });

  function numbers(got: number, expected: number, path: () => string, print = showNumber): undefined {
    const over = excess(got, expected, tolerance);
    total++;
    if (over > 1) wrong++;
    if (over <= worst.excess) return;
    worst = {
      excess: over,
      sentence: `${named(path())} is ${print(got)}, and should be ${print(expected)}.`,
    };
  }

  function tensors(got: TensorData, expected: TensorData, path: string): Difference | undefined {
    if (showShape(got.shape) !== showShape(expected.shape)) {
      return differs(
        path,
        `has shape ${showShape(got.shape)}, and should have ${showShape(expected.shape)}`,
        true,
      );
    }
    if (got.dtype !== expected.dtype) {
      return differs(path, `has dtype ${got.dtype}, and should have ${expected.dtype}`, true);
    }
    const print = expected.dtype === "bool" ? (value: number): string => String(value !== 0) : showNumber;
    expected.values.forEach((value, i) => {
      const where = (): string => path + (got.shape.length > 0 ? showShape(indexOf(expected.shape, i)) : "");
      numbers(got.values[i], value, where, print);
    });
  }

  function walk(got: unknown, expected: unknown, path: string): Difference | undefined {
    if (kindOf(got) !== kindOf(expected)) {
      return differs(path, `is ${kindOf(got)}, and should be ${kindOf(expected)}`, true);
    }
    if (typeof expected === "number") return numbers(got as number, expected, () => path);
    if (typeof expected !== "object" || expected === null) {
      return got === expected
        ? undefined
        : differs(path, `is ${show(got, 120)}, and should be ${show(expected, 120)}`);
    }
    if (isTensorData(expected)) return tensors(got as TensorData, expected, path);
    if (Array.isArray(expected)) {
      const items = got as unknown[];
      if (items.length !== expected.length) {
        return differs(path, `has length ${items.length}, and should have ${expected.length}`);
      }
      for (const [i, item] of expected.entries()) {
        const found = walk(items[i], item, `${path}[${i}]`);
        if (found) return found;
      }
      return undefined;
    }
    const entries = new Map(keyedEntries(got as object));
    for (const [key, item] of keyedEntries(expected)) {
      const found = entries.has(key)
        ? walk(entries.get(key), item, path + key)
        : differs(path + key, "is missing");
      if (found) return found;
      entries.delete(key);
    }
    const [extra] = entries.keys();
    return extra === undefined ? undefined : differs(path + extra.slice(0, 120), "should not be there");
  }

  const inForm = walk(result, wanted, "");
  if (inForm || wrong === 0) return inForm;
  const count = wrong > 1 ? `${wrong} of ${total} values are wrong. At the worst, ` : "";
  return { malformed: false, sentence: count + worst.sentence };
}
