// How the value of a cell looks: a tensor as its shape and values, a danfo frame as a table.
import type { Bundle } from "../../plot/display";
import { tableBundle } from "../../plot/table";
import { host } from "../../shared/host";
import type { Tensor } from "../../tensor";

/** The part of danfo's DataFrame and Series that we read. Importing danfo would cost seconds. */
interface Frame {
  $isSeries: boolean;
  columns: string[];
  index: (string | number)[];
  values: unknown[];
}

/** A larger tensor shows only the ends of each long axis. */
const MOST_VALUES = 300;
const EDGE = 3;

function numberText(value: number | string, dtype: string): string {
  if (dtype === "bool") return String(Boolean(value));
  if (typeof value === "string") return JSON.stringify(value);
  if (dtype === "int32" || value === 0 || !Number.isFinite(value)) return String(value);
  const size = Math.abs(value);
  return size < 1e-4 || size >= 1e7 ? value.toExponential(2) : String(Number(value.toFixed(4)));
}

/** The heading `Tensor [2, 3] float32`, and under it the values. */
export function tensorText(tensor: Tensor, withValues: boolean = true): string {
  const { shape, dtype } = tensor;
  const heading = `Tensor [${shape.join(", ")}] ${dtype}`;
  if (tensor.isDisposed) return `${heading} (disposed: its values are gone)`;
  if (!withValues || tensor.size === 0) return heading;
  const values = tensor.dataSync();
  const GAP = -1;

  function write(axis: number, offset: number, cell: (text: string) => string): string {
    if (axis === shape.length) return cell(numberText(values[offset], dtype));
    const length = shape[axis];
    const ends = Array.from({ length: EDGE }, (_, i) => i);
    const cut = tensor.size > MOST_VALUES && length > 2 * EDGE;
    const places = cut ? [...ends, GAP, ...ends.map((i) => length - EDGE + i)] : [...Array(length).keys()];
    const parts = places.map((i) => (i === GAP ? "…" : write(axis + 1, offset * length + i, cell)));
    const below = shape.length - axis - 1;
    return `[${parts.join(below === 0 ? ", " : `,${"\n".repeat(Math.min(2, below))}${" ".repeat(axis + 1)}`)}]`;
  }

  let width = 0;
  if (shape.length > 1) write(0, 0, (text) => ((width = Math.max(width, text.length)), text));
  return `${heading}\n${write(0, 0, (text) => text.padStart(width))}`;
}

function isFrame(value: unknown): value is Frame {
  return typeof (value as Frame | null)?.$isSeries === "boolean";
}

export function valueBundle(value: unknown): Bundle {
  if (!isFrame(value))
    return { "text/plain": typeof value === "string" ? value : host.inspect(value, { depth: 4 }) };
  const { index, values, columns } = value;
  const rows = index.map((label, i) => [
    label,
    ...(value.$isSeries ? [values[i]] : (values[i] as unknown[])),
  ]);
  return tableBundle(["", ...columns.map(String)], rows, { maxRows: 20 });
}
