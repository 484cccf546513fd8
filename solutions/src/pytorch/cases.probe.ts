// Random state dicts in PyTorch's layout, which this lesson's probes share.
import type { Random } from "mtlab";
import { randomTensor, type TensorData } from "mtlab/authoring";

export type StateData = Record<string, TensorData>;

export function linearState(random: Random, name: string, inputs: number, outputs: number): StateData {
  return {
    [`${name}.weight`]: randomTensor(random, [outputs, inputs]),
    [`${name}.bias`]: randomTensor(random, [outputs]),
  };
}

export function attentionState(random: Random, name: string, width: number): StateData {
  return {
    [`${name}.in_proj_weight`]: randomTensor(random, [3 * width, width]),
    [`${name}.in_proj_bias`]: randomTensor(random, [3 * width]),
    ...linearState(random, `${name}.out_proj`, width, width),
  };
}
