import { BOS, EOS, type Decoder } from "mtlab";

/**
 * Grows each sentence's translation by the token that `choose` picks, until it picks `EOS` or the
 * translation has its sentence's maximum length. The result holds neither `BOS` nor `EOS`.
 */
export function generate(
  decoder: Decoder,
  choose: (logProbs: Float32Array, sentence: number) => number,
): number[][] {
  // BEGIN SOLUTION
  const translations: number[][] = decoder.maxLengths.map(() => []);
  let live = translations.map((_, sentence) => sentence); // the sentence in each row of the decoder
  while (live.length > 0) {
    const logProbs = decoder.step(live.map((sentence) => translations[sentence].at(-1) ?? BOS));
    const rows: number[] = [];
    live.forEach((sentence, row) => {
      const token = choose(logProbs[row], sentence);
      if (token === EOS) return;
      translations[sentence].push(token);
      if (translations[sentence].length < decoder.maxLengths[sentence]) rows.push(row);
    });
    decoder.select(rows);
    live = rows.map((row) => live[row]);
  }
  return translations;
  // END SOLUTION
}
