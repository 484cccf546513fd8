import { labelLogProbs, tf } from "../../tensor";
import { PAD } from "../../text/tokenizer/special";
import { batchPairs, countLabels, pairTensors, type IdPair } from "./batch";
import { runTransformer, type Slots } from "./slots";
import type { Model } from "./types";

export interface Perplexity {
  /** e to the mean, over all target tokens and each `EOS`, of minus the log-probability. */
  perplexity: number;
  /** The share of those tokens that were the model's first choice. */
  accuracy: number;
  tokens: number;
}

/** How well the model predicts each next token of the targets, given the true ones before it. */
export function measurePerplexity(
  slots: Pick<Slots, "transformer">,
  model: Model,
  pairs: IdPair[],
): Perplexity {
  let logProb = 0;
  let correct = 0;
  for (const batch of batchPairs(pairs, { tokens: 512 })) {
    tf.tidy(() => {
      const { source, target, labels } = pairTensors(batch);
      const logits = runTransformer(slots, model, source, target);
      const logProbs = labelLogProbs(logits, labels).ofLabel.dataSync();
      const choices = logits.argMax(-1).dataSync();
      labels.dataSync().forEach((label: number, i: number) => {
        if (label === PAD) return;
        logProb += logProbs[i];
        if (choices[i] === label) correct++;
      });
    });
  }
  const tokens = countLabels(pairs);
  return { perplexity: Math.exp(-logProb / tokens), accuracy: correct / tokens, tokens };
}
