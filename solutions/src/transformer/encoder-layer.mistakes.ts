import type { Variants } from "mtlab/authoring";

const NORM = `import { layerNorm } from "./layer-norm";`;
const ATTEND = "(h) => selfAttention(h, layer.selfAttention, heads, sourceMask)";
const THINK = "(h) => feedForward(h, layer.feedForward)";
const FIRST = `residual(x, layer.selfNorm, settings, ${ATTEND})`;
const SECOND = `residual(x, layer.feedForwardNorm, settings, ${THINK})`;

const body = (lines: string) => ({ encoderLayer: `const { heads } = settings; ${lines}` });
const outerInput = {
  id: "block-ignores-its-argument",
  says: "A block reads the layer's `x` instead of its own argument, so it never gets the normalized copy that `residual` hands it.",
};
const noResidual = {
  id: "residual-missing",
  says: "A block's result replaces `x` instead of being added to it. Each of the two blocks goes through `residual`.",
  add: NORM,
};
const oneNorm = {
  id: "one-norm-for-both",
  says: "Both blocks use the same norm. Each has its own gain and bias.",
};

export const variants: Variants = {
  wrong: [
    { ...outerInput, edits: [["selfAttention(h,", "selfAttention(x,"]] },
    { ...outerInput, edits: [["feedForward(h,", "feedForward(x,"]] },
    {
      ...outerInput,
      edits: [
        ["selfAttention(h,", "selfAttention(x,"],
        ["feedForward(h,", "feedForward(x,"],
      ],
    },
    { ...noResidual, edits: [[FIRST, `(${ATTEND})(layerNorm(x, layer.selfNorm))`]] },
    { ...noResidual, edits: [[SECOND, `(${THINK})(layerNorm(x, layer.feedForwardNorm))`]] },
    { ...noResidual, edits: [[SECOND, `(${THINK})(x)`]] },
    { ...noResidual, bodies: body(`return (${THINK})((${ATTEND})(x));`) },
    { ...oneNorm, edits: [["layer.feedForwardNorm", "layer.selfNorm"]] },
    { ...oneNorm, edits: [["layer.selfNorm", "layer.feedForwardNorm"]] },
    {
      id: "attention-result-dropped",
      says: "The self-attention has no effect. Tensors never change in place: the second block must start from the first one's result.",
      edits: [["x = residual", "residual"]],
    },
    {
      id: "no-feed-forward",
      says: "The layer ends after self-attention. The feed-forward block is missing.",
      edits: [[SECOND, "x"]],
    },
    {
      id: "blocks-swapped",
      says: "The feed-forward block comes first. Self-attention does.",
      bodies: body(`x = ${SECOND}; return ${FIRST};`),
    },
    {
      id: "added-twice",
      says: "`x` is added to what `residual` returns, which holds `x` already.",
      bodies: body(`x = x.add(${FIRST}); return x.add(${SECOND});`),
    },
    {
      id: "no-padding-mask",
      says: "Self-attention doesn't get the source's mask, so real tokens look at padding.",
      edits: [["heads, sourceMask)", "heads, undefined)"]],
    },
    {
      id: "causal-encoder",
      says: "The encoder hides the future. It has the whole source from the start, and hides only the padding.",
      add: `import { causalMask } from "../attention/masks";`,
      edits: [["heads, sourceMask)", "heads, sourceMask.logicalAnd(causalMask(x.shape[1])))"]],
    },
    {
      id: "post-norm-layer",
      says: "The layer is post-norm, as in the original paper's figure, although pre-norm is asked for. Let `residual` decide, from the settings.",
      bodies: body(`settings = { ...settings, postNorm: true }; x = ${FIRST}; return ${SECOND};`),
    },
    {
      id: "post-norm-ignored",
      says: "The layer is pre-norm even when the settings ask for post-norm. Let `residual` decide.",
      bodies: body(`settings = { ...settings, postNorm: false }; x = ${FIRST}; return ${SECOND};`),
    },
    {
      id: "dropout-twice",
      says: "Dropout is applied inside the blocks, and `residual` applies it again.",
      edits: [
        [ATTEND, `(h) => settings.dropout((${ATTEND})(h))`],
        [THINK, `(h) => settings.dropout((${THINK})(h))`],
      ],
    },
  ],
  right: [
    {
      id: "named-blocks",
      bodies: body(`const attend = ${ATTEND};
        function think(h) { return feedForward(h, layer.feedForward); }
        const attended = residual(x, layer.selfNorm, settings, attend);
        return residual(attended, layer.feedForwardNorm, settings, think);`),
    },
    {
      id: "written-out",
      add: NORM,
      bodies:
        body(`for (const [norm, block] of [[layer.selfNorm, ${ATTEND}], [layer.feedForwardNorm, ${THINK}]]) {
          x = x.add(settings.dropout(block(settings.postNorm ? x : layerNorm(x, norm))));
          if (settings.postNorm) x = layerNorm(x, norm);
        }
        return x;`),
    },
  ],
};
