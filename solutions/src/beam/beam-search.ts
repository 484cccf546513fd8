import { BOS, EOS, type BeamOptions, type Decoder, type Hypothesis } from "mtlab";
import { extendBeam } from "./extend-beam";
import { bestTranslation, penalizeUnknown } from "./penalties";

/**
 * Follows `beamSize` hypotheses of each sentence at once. One that ends in `EOS`, or has its sentence's
 * maximum length, is finished and keeps its place, so the beam narrows until all have finished.
 */
export function beamSearch(
  decoder: Decoder,
  { beamSize, lengthPenalty, unkPenalty }: BeamOptions,
): number[][] {
  // BEGIN SOLUTION
  const finished: Hypothesis[][] = decoder.maxLengths.map(() => []);
  let beams: Hypothesis[][] = decoder.maxLengths.map(() => [{ tokens: [], score: 0 }]);
  while (beams.some((beam) => beam.length > 0)) {
    const latest = beams.flat().map(({ tokens }) => tokens.at(-1) ?? BOS);
    const logProbs = decoder.step(latest).map((row) => penalizeUnknown(row, unkPenalty));
    const rows: number[] = [];
    let firstRow = 0; // the decoder's rows are the beams, one after another
    beams = beams.map((beam, sentence) => {
      const own = logProbs.slice(firstRow, firstRow + beam.length);
      const live: Hypothesis[] = [];
      for (const candidate of extendBeam(beam, own, beamSize - finished[sentence].length)) {
        const ended =
          candidate.tokens.at(-1) === EOS || candidate.tokens.length >= decoder.maxLengths[sentence];
        (ended ? finished[sentence] : live).push(candidate);
        if (!ended) rows.push(firstRow + candidate.parent);
      }
      firstRow += beam.length;
      return live;
    });
    decoder.select(rows);
  }
  return finished.map((hypotheses) => bestTranslation(hypotheses, lengthPenalty));
  // END SOLUTION
}
