// TensorBoard's event files, for scalars only. TensorFlow.js can write them on `native` alone, and the format is
// small: each record is a protocol buffer between checksums.
import type { Metrics } from "./metrics";

const TAGS = {
  loss: "train/loss",
  learningRate: "train/learning_rate",
  gradientNorm: "train/gradient_norm",
  tokensPerSecond: "train/tokens_per_second",
  perplexity: "valid/perplexity",
  accuracy: "valid/accuracy",
  bleu: "valid/bleu",
} as const;

const CRC_TABLE = new Uint32Array(256).map((_, crc) => {
  for (let bit = 0; bit < 8; bit++) crc = crc & 1 ? (crc >>> 1) ^ 0x82f63b78 : crc >>> 1;
  return crc;
});

const bytesOf = ({ buffer }: ArrayBufferView): number[] => [...new Uint8Array(buffer)];
const utf8 = (text: string): number[] => [...new TextEncoder().encode(text)];

/** CRC-32C, rotated and offset as TensorFlow's records want it. */
function checksum(bytes: number[]): number[] {
  const crc = ~bytes.reduce((sum, byte) => (sum >>> 8) ^ CRC_TABLE[(sum ^ byte) & 255], -1);
  return bytesOf(Uint32Array.of(((crc >>> 15) | (crc << 17)) + 0xa282ead8));
}

function varint(value: number): number[] {
  return value < 128 ? [value] : [128 + (value % 128), ...varint(Math.floor(value / 128))];
}

// A field starts with its number times 8, plus the code of its encoding.
const integerField = (field: number, value: number): number[] => [field * 8, ...varint(value)];
const doubleField = (field: number, value: number): number[] => [
  field * 8 + 1,
  ...bytesOf(Float64Array.of(value)),
];
const bytesField = (field: number, bytes: number[]): number[] => [
  field * 8 + 2,
  ...varint(bytes.length),
  ...bytes,
];
const floatField = (field: number, value: number): number[] => [
  field * 8 + 5,
  ...bytesOf(Float32Array.of(value)),
];

function frame(event: number[]): number[] {
  const length = bytesOf(BigUint64Array.of(BigInt(event.length)));
  return [...length, ...checksum(length), ...event, ...checksum(event)];
}

/** The file for more records starts with the file for fewer, so a running TensorBoard can follow it. */
export function eventFile(records: Metrics[]): Uint8Array {
  const events = records.map((record) => {
    const values = Object.entries(TAGS).flatMap(([key, tag]) => {
      const value = record[key as keyof typeof TAGS];
      return typeof value === "number"
        ? bytesField(1, [...bytesField(1, utf8(tag)), ...floatField(2, value)])
        : [];
    });
    return [...doubleField(1, record.time / 1000), ...integerField(2, record.step), ...bytesField(5, values)];
  });
  const first = [...doubleField(1, (records[0]?.time ?? 0) / 1000), ...bytesField(3, utf8("brain.Event:2"))];
  return Uint8Array.from([first, ...events].flatMap(frame));
}
