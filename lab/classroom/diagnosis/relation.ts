// How a wrong result relates to the right one, where that is simple: scaled, shifted, transposed, right in part.
import type { TensorData } from "../probe/exercise";
import { at, tensorOf } from "../probe/inputs";
import { difference, keyedEntries, type Tolerance } from "./compare";
import { showNumber } from "./show";
import { isTensorData } from "./values";

/** Every number, string or other plain value in a result, under its path. */
export function leavesOf(value: unknown, path = ""): [string, unknown][] {
  if (typeof value !== "object" || value === null) return [[path, value]];
  if (isTensorData(value)) return value.values.map((item, i) => [`${path}[${value.shape}]${i}`, item]);
  const entries = Array.isArray(value) ? [...value.entries()] : keyedEntries(value);
  return entries.flatMap(([key, item]) => leavesOf(item, `${path}/${key}`));
}

/** Whether the result holds NaN or an infinity, where the right one has none. */
export function strayNumber(result: unknown, expected: unknown): number | undefined {
  const holds = (value: unknown, stray: number): boolean =>
    leavesOf(value).some(([, it]) => Object.is(it, stray));
  return [NaN, Infinity, -Infinity].find((stray) => holds(result, stray) && !holds(expected, stray));
}

/** The rows of a tensor, along its first axis that has several, or the items of an array. */
function rowsOf(value: unknown): unknown[] {
  if (!isTensorData(value)) return Array.isArray(value) ? value : [];
  const count = value.shape.find((length) => length > 1) ?? 0;
  const size = value.values.length / count;
  return Array.from({ length: count }, (_, row) => value.values.slice(row * size, (row + 1) * size));
}

/** The tensor with each pair of its axes swapped. */
function transposes(x: TensorData): TensorData[] {
  return x.shape.flatMap((_, a) =>
    x.shape.slice(0, a).map((_, b) => {
      const swapped = (list: number[]): number[] => list.with(a, list[b]).with(b, list[a]);
      return tensorOf(swapped(x.shape), (index) => at(x, swapped(index)), x.dtype);
    }),
  );
}

type Same = (a: unknown, b: unknown) => boolean;

function arithmetic(got: number[], wanted: number[], same: Same): string | undefined {
  const largest = wanted.reduce((best, value, i) => (Math.abs(value) > Math.abs(wanted[best]) ? i : best), 0);
  const [factor, offset] = [got[largest] / wanted[largest], got[0] - wanted[0]];
  const gives = (change: (value: number) => number): boolean => same(got, wanted.map(change));
  // Any two numbers differ by some factor, so among few values only a round one tells anything.
  const isTelling = (amount: number, round: number[]): boolean =>
    Number.isFinite(amount) &&
    (new Set(wanted.filter(Boolean)).size > 2 || round.some((it) => same(amount + 0.5, it + 0.5)));
  if (gives((value) => -value)) return "has the right values with the wrong sign";
  if (factor !== 0 && isTelling(factor, [2, 0.5, 100, 0.01]) && gives((value) => value * factor))
    return `is the right one times ${showNumber(factor)}`;
  if (isTelling(offset, [1, -1]) && gives((value) => value + offset))
    return `is the right one ${offset > 0 ? "plus" : "minus"} ${showNumber(Math.abs(offset))}`;
  return undefined;
}

function arrangement(rows: unknown[], wanted: unknown[], same: Same, item: string): string | undefined {
  if (Math.min(rows.length, wanted.length) < 2) return undefined;
  if (same(rows.toReversed(), wanted)) return "is the right one backwards";
  if (same(rows, wanted.slice(0, -1))) return `is right, but lacks its last ${item}`;
  if (same(rows, wanted.slice(1))) return `is right, but lacks its first ${item}`;
  if (same(rows.slice(0, -1), wanted)) return `is right, but has one ${item} too many at the end`;
  if (rows.length !== wanted.length) return undefined;
  const isShifted = same(rows.slice(1), wanted.slice(0, -1)) || same(rows.slice(0, -1), wanted.slice(1));
  if (isShifted && new Set(wanted.map(String)).size > 2) return `is the right one, shifted by one ${item}`;
  const right = rows.flatMap((row, i) => (same(row, wanted[i]) ? i : []));
  if (right.length === 1 && (right[0] === 0 || right[0] === rows.length - 1))
    return `is right in its ${right[0] === 0 ? "first" : "last"} ${item} only`;
  return undefined;
}

/** Undefined if there is nothing simple to say. */
export function relation(
  result: unknown,
  expected: unknown,
  tolerance: Tolerance,
  path = "",
): string | undefined {
  const same: Same = (a, b) => !difference(a, b, tolerance);
  const said = (what?: string): string | undefined =>
    what && `${path ? `\`result${path}\`` : "The result"} ${what}.`;
  if (same(result, expected)) return undefined;
  if (result instanceof Object && expected?.constructor === Object && !isTensorData(expected)) {
    const fields = new Map(keyedEntries(result));
    const [key, item] = keyedEntries(expected).find(([name, it]) => !same(fields.get(name), it)) ?? [];
    return key && relation(fields.get(key), item, tolerance, path + key);
  }
  const [got, wanted] = [result, expected].map((it) => leavesOf(it).map(([, leaf]) => leaf));
  if (isTensorData(result) && isTensorData(expected) && got.length === wanted.length && got.length > 1) {
    if (same(got, wanted)) return said("holds the right values");
    if (transposes(result).some((it) => same(it, expected)))
      return said("is the right one with two axes swapped");
  }
  const isNumeric =
    got.length > 0 && got.length === wanted.length && [...got, ...wanted].every(Number.isFinite);
  const sorted = (values: unknown[]): unknown[] =>
    values.toSorted((a, b) => ((a as number) < (b as number) ? -1 : 1));
  const isShuffled = new Set(wanted).size > 2 && !same(got, wanted) && same(sorted(got), sorted(wanted));
  return said(
    (isNumeric && !same(got, wanted) ? arithmetic(got as number[], wanted as number[], same) : undefined) ??
      (isShuffled && !same(rowsOf(result).toReversed(), rowsOf(expected))
        ? "has the right values in the wrong places"
        : undefined) ??
      arrangement(rowsOf(result), rowsOf(expected), same, isTensorData(expected) ? "row" : "item"),
  );
}
