import { BOS, type Decoder, type Hypothesis } from "mtlab";
import { advanceBeam, type Beam } from "./advance-beam";

/** Advances each sentence's beam until nothing in it is live. Gives each sentence's finished hypotheses. */
export function searchBeams(decoder: Decoder, beamSize: number): Hypothesis[][] {
  // BEGIN SOLUTION
  let beams = decoder.maxLengths.map((): Beam => ({
    live: [{ tokens: [], score: 0, parent: 0 }],
    finished: [],
  }));
  while (beams.some((beam) => beam.live.length > 0)) {
    const latest = beams.flatMap((beam) => beam.live.map(({ tokens }) => tokens.at(-1) ?? BOS));
    const logProbs = decoder.step(latest);
    const rows: number[] = [];
    let firstRow = 0; // the decoder's rows are the live hypotheses, one sentence after another
    beams = beams.map((beam, sentence) => {
      const own = logProbs.slice(firstRow, firstRow + beam.live.length);
      const next = advanceBeam(beam, own, beamSize, decoder.maxLengths[sentence]);
      for (const { parent } of next.live) rows.push(firstRow + parent);
      firstRow += beam.live.length;
      return next;
    });
    decoder.select(rows);
  }
  return beams.map((beam) => beam.finished);
  // END SOLUTION
}
