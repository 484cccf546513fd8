/** How often each word of `text` occurs. The words are in lower case, and may come in any order. */
export function countWords(text: string): Map<string, number> {
  // BEGIN SOLUTION
  const counts = new Map<string, number>();
  for (const word of text.toLowerCase().match(/\p{L}+/gu) ?? [])
    counts.set(word, (counts.get(word) ?? 0) + 1);
  return counts;
  // END SOLUTION
}
