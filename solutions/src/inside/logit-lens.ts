import { tf, type Model, type Tensor } from "mtlab";
import { layerNorm } from "../transformer/layer-norm";
import { outputLogits } from "../transformer/transformer";
import { decoderStream } from "./decoder-stream";

/** What the model would predict if its decoder stopped after 0, 1, … L layers: log-probabilities [L + 1, B, T, V]. */
export function logitLens(model: Model, source: Tensor, target: Tensor): Tensor {
  // BEGIN SOLUTION
  const stream = decoderStream(model, source, target);
  const logits = stream.map((states) => outputLogits(model, layerNorm(states, model.decoderNorm)));
  return tf.logSoftmax(tf.stack(logits));
  // END SOLUTION
}
