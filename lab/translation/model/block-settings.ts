// What a block does besides applying its weights: another activation than ReLU, or dropout inside it. A block that has
// such a setting carries it beside its weights, and the frame makes sure that the code which runs the block applied it.
import { UserError } from "../../shared/errors";
import { tf, type Tensor } from "../../tensor";
import type { ModelConfig } from "./config";
import type { AttentionWeights, DecoderLayerWeights, EncoderLayerWeights, FeedForwardWeights } from "./types";

type Change = (x: Tensor) => Tensor;
type Layer = EncoderLayerWeights & Partial<DecoderLayerWeights>;

type Block = AttentionWeights | FeedForwardWeights;

export interface BlockSettings {
  /** What takes the place of a feed-forward block's ReLU: GELU, swish, or any of the three with dropout after it. */
  activation?: Change;
  /** Dropout for an attention block's weights, after the softmax. */
  dropout?: Change;
}

/** A symbol, so that code which lists a block's weights finds nothing else. */
const SETTINGS = Symbol.for("mtlab.blockSettings");

/** The settings of a block, given its weights. The shipped model has none, nor has a run by default. */
export function settingsOf(block: Block): BlockSettings {
  return (block as { [SETTINGS]?: BlockSettings } | undefined)?.[SETTINGS] ?? {};
}

export const withSettings = <B extends Block>(block: B, settings: BlockSettings): B => ({
  ...block,
  [SETTINGS]: settings,
});

/** Dropout on the output of each block, on attention weights, and on the hidden units of feed-forward blocks. */
export type Dropouts = Partial<Record<"blocks" | "attention" | "units", Change>>;

const ACTIVATIONS: Record<string, Change> = {
  relu: (x) => x.relu(),
  swish: (x) => x.mul(x.sigmoid()),
  gelu: (x) => x.mul(tf.erf(x.mul(Math.SQRT1_2)).add(1)).mul(0.5),
};

const applied = new WeakSet<Change>();

/** The same function, for one block, noting when it is applied. */
function watched(change: Change): Change {
  const setting: Change = (x) => (applied.add(setting), change(x));
  return setting;
}

export function addSettings(layer: Layer, activation: ModelConfig["activation"], dropouts: Dropouts): void {
  const { attention, units } = dropouts;
  const activate = ACTIVATIONS[activation ?? "relu"];
  if (activation || units)
    layer.feedForward = withSettings(layer.feedForward, {
      activation: watched(units ? (x) => units(activate(x)) : activate),
    });
  for (const name of ["selfAttention", "crossAttention"] as const) {
    const block = layer[name];
    if (attention && block) layer[name] = withSettings(block, { dropout: watched(attention) });
  }
}

/** Runs `work`, which goes through these layers. Ignoring a setting would give another model without a sign, so it is an error. */
export function applyingSettings<T>(layers: Layer[], work: () => T): T {
  const settings = layers.flatMap((layer) => Object.values(layer).map(settingsOf));
  const activations = settings.flatMap(({ activation }) => activation ?? []);
  const dropouts = settings.flatMap(({ dropout }) => dropout ?? []);
  for (const setting of [...activations, ...dropouts]) applied.delete(setting);
  const result = work();
  if (!activations.every((setting) => applied.has(setting))) {
    throw new UserError(
      "This model's feed-forward blocks need more than a ReLU, and your code gave one of them no more. Run every block " +
        "through feedForward, and there call settingsOf(weights).activation, if there is one, in place of the ReLU.",
    );
  }
  if (!dropouts.every((setting) => applied.has(setting))) {
    throw new UserError(
      "--attention-dropout didn't reach one of your attention blocks. Run every block through multiHeadAttention, " +
        "and there apply settingsOf(weights).dropout, if there is one, to the attention weights.",
    );
  }
  return result;
}
