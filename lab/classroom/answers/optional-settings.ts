// A block's settings are optional in the exercises. These two wrappers apply them for an answer that leaves them out.
import { dense, tf, type Tensor } from "../../tensor";
import { withEachSoftmax } from "../../tensor/kernels/engine";
import { settingsOf, withSettings } from "../../translation/model/block-settings";
import type { AttentionWeights, FeedForwardWeights } from "../../translation/model/types";
import type { Functions } from "../probe/exercise";

type Answer = Functions[string];
type Block = (...args: unknown[]) => Tensor;

/** However the answer spells its ReLU, what the activation adds to a ReLU is added to its result. */
function withActivation(feedForward: Block): Answer {
  return (x: Tensor, weights: FeedForwardWeights): Tensor => {
    const { activation } = settingsOf(weights);
    if (!activation) return feedForward(x, weights);
    let isApplied = false;
    const result = feedForward(
      x,
      withSettings(weights, { activation: (h) => ((isApplied = true), activation(h)) }),
    );
    if (isApplied) return result;
    const hidden = dense(x, weights.expand);
    return result.add(tf.matMul(activation(hidden).sub(hidden.relu()), weights.contract.weight));
  };
}

/** The attention weights of such an answer are caught as they leave its softmax. */
function withAttentionDropout(multiHeadAttention: Block): Answer {
  let ignoresIt = false;
  return (x: Tensor, memory: unknown, weights: AttentionWeights, ...rest: unknown[]): Tensor => {
    const run = (given: AttentionWeights): Tensor => multiHeadAttention(x, memory, given, ...rest);
    const { dropout } = settingsOf(weights);
    if (!dropout) return run(weights);
    if (!ignoresIt) {
      let isApplied = false;
      const result = run(withSettings(weights, { dropout: (it) => ((isApplied = true), dropout(it)) }));
      if (isApplied) return result;
      ignoresIt = true;
    }
    return withEachSoftmax(dropout, () => run(weights));
  };
}

export function withOptionalSettings(name: string, answer: Answer): Answer {
  if (name === "feedForward") return withActivation(answer as Block);
  return name === "multiHeadAttention" ? withAttentionDropout(answer as Block) : answer;
}
