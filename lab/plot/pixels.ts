// A heat map's cells as a PNG with a pixel for each, which is many times smaller than a rectangle for each.
import { crc32, deflateSync } from "node:zlib";
import type { Cells } from "./figure";

/** Red, green, blue and opacity, from 0 to 255. A value that is not finite is left clear. */
export function colorOf(value: number, { range: [low, high], colors }: Cells): number[] {
  if (!Number.isFinite(value)) return [0, 0, 0, 0];
  const place = Math.max(0, Math.min(1, (value - low) / (high - low))) * (colors.length - 1);
  const below = Math.min(Math.floor(place), colors.length - 2);
  const [from, to] = [colors[below], colors[below + 1]].map((color) => Buffer.from(color.slice(1), "hex"));
  return [...[0, 1, 2].map((i) => Math.round(from[i] + (to[i] - from[i]) * (place - below))), 255];
}

function bigEndian(value: number): Buffer {
  const bytes = Buffer.alloc(4);
  bytes.writeUInt32BE(value);
  return bytes;
}

function chunk(type: string, ...data: Buffer[]): Buffer {
  const body = Buffer.concat([Buffer.from(type), ...data]);
  return Buffer.concat([bigEndian(body.length - 4), body, bigEndian(crc32(body))]);
}

export function cellsAsPng(cells: Cells): Buffer {
  const { values } = cells;
  const rows = values.map((row) => Buffer.from([0, ...row.flatMap((value) => colorOf(value, cells))])); // 0: unfiltered
  return Buffer.concat([
    Buffer.from("\x89PNG\r\n\x1a\n", "latin1"),
    chunk("IHDR", bigEndian(values[0].length), bigEndian(values.length), Buffer.from([8, 6, 0, 0, 0])), // 8-bit RGBA
    chunk("IDAT", deflateSync(Buffer.concat(rows))),
    chunk("IEND"),
  ]);
}
