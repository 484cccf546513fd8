/** WordPiece: takes the longest token that fits, again and again. `["[UNK]"]` if it gets stuck. */
export function longestMatch(word: string, vocab: Set<string>): string[] {
  // BEGIN SOLUTION
  const tokens: string[] = [];
  let start = 0;
  while (start < word.length) {
    const prefix = start === 0 ? "" : "##";
    let end = word.length;
    while (end > start && !vocab.has(prefix + word.slice(start, end))) end--;
    if (end === start) return ["[UNK]"];
    tokens.push(prefix + word.slice(start, end));
    start = end;
  }
  return tokens;
  // END SOLUTION
}
