// SentencePiece's table of replacements: the trie's size in bytes, a double-array trie of 32-bit units, and then
// the replacements, each ended by a zero byte.
import type { Change } from "./aligned";

const labelOf = (unit: number): number => unit & 0x800000ff;
const offsetOf = (unit: number): number => (unit >>> 10) << ((unit & 0x200) >> 6);
const hasLeaf = (unit: number): boolean => (unit & 0x100) !== 0;

/** Every character below U+0300 is a grapheme by itself, but for CR LF. Segmenting is slow, so only the rest needs it. */
const MAY_JOIN = /(?:[^\0-\u02ff]|\r(?=\n)|.(?=[^\0-\u02ff])){0,200}./gsu;

function readTable(base64: string): { units: Uint32Array; replacements: Uint8Array } {
  const bytes = Uint8Array.from(atob(base64), (character) => character.charCodeAt(0));
  const end = 4 + new DataView(bytes.buffer).getUint32(0, true);
  return { units: new Uint32Array(bytes.buffer.slice(4, end)), replacements: bytes.subarray(end) };
}

/** Gives a function that says what the table makes of a text. */
export function charsmapChanges(base64: string): (text: string) => Change[] {
  const { units, replacements } = readTable(base64);
  const encoder = new TextEncoder();
  const decoder = new TextDecoder("utf-8", { ignoreBOM: true });
  const segmenter = new Intl.Segmenter("en");
  const known = new Map<string, string | undefined>();

  /** The replacement for the shortest start of `text` that has one. Six bytes or more have none. */
  function lookUp(text: string): string | undefined {
    const bytes = encoder.encode(text);
    let node = offsetOf(units[0]);
    for (const byte of bytes.length < 6 ? bytes : []) {
      const unit = units[(node ^= byte)];
      if (byte === 0 || labelOf(unit) !== byte) return undefined;
      node ^= offsetOf(unit);
      if (!hasLeaf(unit)) continue;
      const start = units[node] & 0x7fffffff;
      return decoder.decode(replacements.subarray(start, replacements.indexOf(0, start)));
    }
    return undefined;
  }

  return (text) => {
    const changes: Change[] = [];
    function change(old: string): void {
      if (!known.has(old)) known.set(old, lookUp(old));
      const letters = [...old];
      const replacement = known.get(old);
      if (replacement === undefined)
        return letters.length > 1 ? letters.forEach(change) : void changes.push([old, 1]);
      const made = [...replacement];
      made.forEach((letter, i) => changes.push([letter, Number(i < letters.length)]));
      if (changes.length > 0) changes[changes.length - 1][1] += Math.max(0, letters.length - made.length);
    }
    for (const run of text.match(MAY_JOIN) ?? []) {
      if (run.length === 1) change(run);
      else for (const { segment } of segmenter.segment(run)) change(segment);
    }
    return changes;
  };
}

/** Whether every path through the table stays inside it. */
export function isSoundCharsmap(base64: unknown): boolean {
  if (typeof base64 !== "string" || !/^[A-Za-z0-9+/]+={0,2}$/.test(base64) || base64.length % 4 !== 0)
    return false;
  const bytes = atob(base64);
  const trieSize = [3, 2, 1, 0].reduce((size, at) => 256 * size + bytes.charCodeAt(at), 0);
  if (btoa(bytes) !== base64 || !(trieSize > 0 && trieSize % 4 === 0 && 4 + trieSize <= bytes.length))
    return false;
  const { units, replacements } = readTable(base64);
  const respelled = new TextEncoder().encode(
    new TextDecoder("utf-8", { ignoreBOM: true }).decode(replacements),
  );
  if (respelled.join() !== replacements.join()) return false; // it isn't UTF-8

  // A Set's iterator also visits what is added on the way.
  const nodes = new Set([offsetOf(units[0])]);
  for (const node of nodes) {
    if ((node | 0xff) >= units.length) return false;
    for (let byte = 1; byte < 256; byte++) {
      const unit = units[node ^ byte];
      if (labelOf(unit) !== byte) continue;
      const child = node ^ byte ^ offsetOf(unit);
      nodes.add(child);
      if (!hasLeaf(unit)) continue;
      const start = units[child] & 0x7fffffff;
      const isInsideCharacter = (replacements[start] & 0xc0) === 0x80;
      if (start >= replacements.length || isInsideCharacter) return false;
    }
  }
  return true;
}
