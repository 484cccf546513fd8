// The format of solutions/src/<topic>/<exercise>.mistakes.ts: answers that differ a little from the reference.

/** Changes to the source of an exercise's answer. `tf` is always in scope. */
export interface Variant {
  id: string;
  /** Pairs of old and new text. The old must occur exactly once; white space doesn't count. */
  edits?: [string, string][];
  /** New contents for the solution regions of these functions. */
  bodies?: Record<string, string>;
  /** Top-level code to add: imports, helper functions. */
  add?: string;
}

export interface Mistake extends Variant {
  /** What the student reads. It points to the idea and gives no code. */
  says: string;
}

export interface Variants {
  wrong: Mistake[];
  /** Other right answers, which must pass. */
  right: Variant[];
}
