import type { Random } from "mtlab";
import { probesOf, randomTensor, upTo, type Exercise } from "mtlab/authoring";
import { attentionState, linearState, type StateData } from "./cases.probe";

const probe = probesOf<typeof import("./torch-model")>();

function translatorState(
  random: Random,
  width: number,
  layers: { encoder: number; decoder: number },
): StateData {
  const state: StateData = {};
  const addNorm = (name: string): void => {
    for (const part of ["weight", "bias"]) state[`${name}.${part}`] = randomTensor(random, [width]);
  };
  for (const table of ["source", "target", "output"])
    state[`${table}.weight`] = randomTensor(random, [5, width]);
  for (const side of ["encoder", "decoder"] as const) {
    const attentions = side === "encoder" ? ["self_attn"] : ["self_attn", "multihead_attn"];
    for (const i of upTo(layers[side])) {
      const name = `core.${side}.layers.${i}`;
      for (const it of attentions) Object.assign(state, attentionState(random, `${name}.${it}`, width));
      Object.assign(state, linearState(random, `${name}.linear1`, width, 3));
      Object.assign(state, linearState(random, `${name}.linear2`, 3, width));
      for (const n of upTo(attentions.length + 1)) addNorm(`${name}.norm${n + 1}`);
    }
    addNorm(`core.${side}.norm`);
  }
  return state;
}

export const exercise: Exercise = {
  title: "A whole checkpoint",
  points: 4,
  probes: [
    probe({
      name: "modelFromTorch",
      cases: (random) =>
        [
          { about: "one pre-norm layer on each side", encoder: 1, decoder: 1, heads: 2, normFirst: true },
          { about: "2 + 3 post-norm layers", encoder: 2, decoder: 3, heads: 1, normFirst: false },
        ].map(({ about, heads, normFirst, ...layers }) => ({
          about,
          input: { state: translatorState(random, 2, layers), heads, normFirst },
        })),
      run({ modelFromTorch }, { state, heads, normFirst }) {
        const model = modelFromTorch(state, heads, normFirst);
        // A function can't be compared, so what it does to a tensor is.
        return { ...model, dropout: model.dropout(state["source.weight"]) };
      },
    }),
  ],
};
