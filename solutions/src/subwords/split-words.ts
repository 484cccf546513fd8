/** A run of letters, a run of digits or one other character, each with its `▁` if it has one. Or a `▁` alone. */
const WORD = /▁?(?:\p{L}+|\p{N}+|[^▁])|▁/gu;

/** "Il pleut." → ["▁Il", "▁pleut", "."] */
export function splitWords(text: string): string[] {
  // BEGIN SOLUTION
  const marked = "▁" + text.replaceAll(" ", "▁");
  return marked.match(WORD) ?? [];
  // END SOLUTION
}

/** How often each word occurs in all the lines together. */
export function wordFrequencies(lines: string[]): Map<string, number> {
  // BEGIN SOLUTION
  const frequencies = new Map<string, number>();
  for (const line of lines) {
    for (const word of splitWords(line)) frequencies.set(word, (frequencies.get(word) ?? 0) + 1);
  }
  return frequencies;
  // END SOLUTION
}
