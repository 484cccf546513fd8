// The shipped model on the public sentences: what lesson 9 scores, whether or not the student's searches work.
import { EOS, everydaySentences, labelLogProbs, loadTranslator, tf } from "mtlab";
import { encodePairs, pairTensors } from "mtlab/authoring";
import * as reference from "..";

const BATCH = 30;

export async function record(): Promise<Record<string, unknown>> {
  const translator = await loadTranslator({ slots: reference });
  const { model, translate, dispose } = translator;
  const pairs = everydaySentences();
  const sources = pairs.map((pair) => pair.source);
  const translations = {
    sampling: await translate(sources, { search: "random" }),
    greedy: await translate(sources, { search: "greedy" }),
    beam: await translate(sources, { search: "beam_search", beamSize: 4 }),
  };

  const encoded = await encodePairs(translator, pairs);
  const pieces = encoded.map(({ target }) => [...target, EOS].map((id) => translator.target.piece(id)));
  const padded: number[][] = [];
  for (let start = 0; start < encoded.length; start += BATCH) {
    tf.tidy(() => {
      const { source, target, labels } = pairTensors(encoded.slice(start, start + BATCH));
      const { ofLabel } = labelLogProbs(reference.transformer(model, source, target), labels);
      padded.push(...(ofLabel.arraySync() as number[][]));
    });
  }
  dispose();
  const logProbs = padded.map((row, i) => row.slice(0, pieces[i].length));
  return { translations, predictions: { pieces, logProbs } };
}
