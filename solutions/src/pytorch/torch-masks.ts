import { tf, type Tensor } from "mtlab";

/**
 * The mask of ours, bool [B, H, T, S], that means what the masks of an `nn.MultiheadAttention` do.
 * `attnMask` is [T, S] or [B·H, T, S], and `keyPaddingMask` is [B, S].
 */
export function maskFromTorch(shape: number[], attnMask?: Tensor, keyPaddingMask?: Tensor): Tensor {
  // BEGIN SOLUTION
  const [batch, , , keys] = shape;
  let hidden: Tensor = tf.zeros(shape, "bool");
  if (attnMask) hidden = hidden.logicalOr(attnMask.rank === 3 ? attnMask.reshape(shape) : attnMask);
  if (keyPaddingMask) hidden = hidden.logicalOr(keyPaddingMask.reshape([batch, 1, 1, keys]));
  return hidden.logicalNot();
  // END SOLUTION
}
