import { detached } from "../pipeline/chunks";

/** A distinct string, and how often it was seen. */
export interface Entry {
  text: string;
  count: number;
  /** The next entry in the same bucket. */
  next: Entry | undefined;
}

const BUCKET_BITS = 18;

/** Counts slices of texts. A Map would need each slice as a new string, and this is the hottest loop. */
export class Tally {
  readonly entries: Entry[] = [];
  /** The total length of the entries. */
  characters = 0;
  private readonly buckets = new Array<Entry | undefined>(1 << BUCKET_BITS).fill(undefined);

  /** Counts `text.slice(start, end)` once. */
  add(text: string, start: number, end: number): void {
    let hash = 0x811c9dc5 | 0; // FNV-1a
    for (let at = start; at < end; at++) hash = Math.imul(hash ^ text.charCodeAt(at), 0x01000193);
    const bucket = (hash ^ (hash >>> BUCKET_BITS)) & ((1 << BUCKET_BITS) - 1);
    for (let entry = this.buckets[bucket]; entry; entry = entry.next) {
      if (entry.text.length === end - start && text.startsWith(entry.text, start)) return void entry.count++;
    }
    const copy = detached(text.slice(start, end));
    this.entries.push((this.buckets[bucket] = { text: copy, count: 1, next: this.buckets[bucket] }));
    this.characters += copy.length;
  }
}
