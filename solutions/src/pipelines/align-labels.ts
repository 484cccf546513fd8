/** A label for each token, from a label for each word. Tokens of no word get null. */
export function alignLabels(wordIds: (number | null)[], wordLabels: string[]): (string | null)[] {
  // BEGIN SOLUTION
  return wordIds.map((word, token) => {
    if (word === null) return null;
    const continues = word === wordIds[token - 1];
    return continues ? wordLabels[word].replace(/^B-/, "I-") : wordLabels[word];
  });
  // END SOLUTION
}
