import type { Variants } from "mtlab/authoring";

/** The loss in plain TensorFlow.js, with any of its steps replaced. */
function plain({
  logProbs = "tf.logSoftmax(logits)",
  wanted = "hot.mul(1 - smoothing).add(smoothing / V)",
  losses = "wanted.mul(logProbs).sum(-1).neg()",
  real = "labels.notEqual(PAD)",
  result = "losses.mul(real).sum().div(real.sum())",
} = {}) {
  return {
    smoothedLoss: `const V = logits.shape[logits.rank - 1];
      const hot = tf.oneHot(labels, V).toFloat();
      const notPad = tf.range(0, V).notEqual(PAD).toFloat();
      const logProbs = ${logProbs};
      const wanted = ${wanted};
      const losses = ${losses};
      const real = ${real}.toFloat();
      return ${result};`,
  };
}

const wrongCount = {
  id: "smoothing-over-wrong-count",
  says: "The smoothing is shared among too few tokens. Some libraries leave out the label or `PAD`, but here all V tokens get an equal share, those two included.",
};

export const variants: Variants = {
  wrong: [
    {
      id: "padding-counted",
      says: "Padding is counted like any other label. The model would be rewarded for predicting `PAD`, and the loss would depend on how a batch is filled.",
      bodies: plain({ result: "losses.mean()" }),
    },
    {
      id: "padding-in-the-count",
      says: "The padding's losses are left out of the sum, but its positions still count in the mean. Divide by the number of real labels.",
      bodies: plain({ result: "losses.mul(real).mean()" }),
    },
    {
      id: "padding-in-the-sum",
      says: "The division is by the number of real labels, but the padding's losses are still in the sum.",
      bodies: plain({ result: "losses.sum().div(real.sum())" }),
    },
    {
      id: "mean-of-sentence-means",
      says: "Each sentence is averaged first, so a token of a short sentence counts for more than one of a long sentence. Take one mean over all the real labels.",
      bodies: plain({ result: "losses.mul(real).sum(-1).div(real.sum(-1)).mean()" }),
    },
    {
      id: "sum-for-mean",
      says: "This is the sum of the labels' losses. It should be their mean.",
      bodies: plain({ result: "losses.mul(real).sum()" }),
    },
    {
      id: "mean-per-sentence",
      says: "The sum is divided by the number of sentences. It should be divided by the number of real labels.",
      bodies: plain({ result: "losses.mul(real).sum().div(labels.shape[0])" }),
    },
    {
      id: "not-reduced",
      says: "There is still a loss for each position. The result is one number, their mean.",
      bodies: plain({ result: "losses.mul(real)" }),
    },
    {
      id: "end-token-not-counted",
      says: "`EOS` is left out along with the padding. It is a real label: predicting it is how the model learns to stop.",
      bodies: plain({ real: "labels.greater(2)" }),
    },
    {
      id: "special-tokens-not-counted",
      says: "All the special tokens are left out. Only `PAD` is: `EOS` and `UNK` are real labels.",
      bodies: plain({ real: "labels.greater(3)" }),
    },
    {
      id: "only-padding-counted",
      says: "The mask is inverted: only the padding counts.",
      bodies: plain({ real: "labels.equal(PAD)" }),
    },
    {
      ...wrongCount,
      bodies: plain({ wanted: "hot.mul(1 - smoothing).add(tf.sub(1, hot).mul(smoothing / (V - 1)))" }),
    },
    { ...wrongCount, bodies: plain({ wanted: "hot.mul(1 - smoothing).add(smoothing / (V - 1))" }) },
    {
      ...wrongCount,
      bodies: plain({ wanted: "hot.mul(1 - smoothing).add(notPad.mul(smoothing / (V - 1)))" }),
    },
    {
      ...wrongCount,
      bodies: plain({ wanted: "hot.mul(1 - smoothing).add(notPad.sub(hot).mul(smoothing / (V - 2)))" }),
    },
    {
      id: "label-gets-no-share",
      says: "The label gets 1 − ε and no more, so the target adds up to less than 1. The label has its share of ε too, like every token.",
      bodies: plain({ wanted: "hot.mul(1 - smoothing).add(tf.sub(1, hot).mul(smoothing / V))" }),
    },
    {
      id: "smoothing-over-length",
      says: "The smoothing is divided by the length T instead of the vocabulary's size V, which is the last axis. `tf.losses.softmaxCrossEntropy` makes this mistake on three axes.",
      bodies: plain({ wanted: "hot.mul(1 - smoothing).add(smoothing / logits.shape[1])" }),
    },
    {
      id: "smoothing-not-shared",
      says: "Every token gets the whole of ε, so the target adds up to far more than 1. The V tokens share it.",
      bodies: plain({ wanted: "hot.mul(1 - smoothing).add(smoothing)" }),
    },
    {
      id: "label-keeps-everything",
      says: "ε is spread over the tokens without being taken from the label, so the target adds up to more than 1.",
      bodies: plain({ wanted: "hot.add(smoothing / V)" }),
    },
    {
      id: "smoothing-never-spread",
      says: "ε is taken from the label, but never given to the other tokens.",
      bodies: plain({ wanted: "hot.mul(1 - smoothing)" }),
    },
    {
      id: "no-smoothing",
      says: "This is the plain cross-entropy: `smoothing` is ignored.",
      bodies: plain({ wanted: "hot" }),
    },
    {
      id: "shares-swapped",
      says: "The label gets ε and the rest is spread. It is ε that is spread, and the label keeps the rest.",
      bodies: plain({ wanted: "hot.mul(smoothing).add((1 - smoothing) / V)" }),
    },
    {
      id: "sign",
      says: "The sign is wrong, so training would make the model worse. Log-probabilities are negative, and the loss is positive.",
      bodies: plain({ losses: "wanted.mul(logProbs).sum(-1)" }),
    },
    {
      id: "mean-over-vocabulary",
      says: "The terms are averaged over the vocabulary. They should be added: the target's probabilities already weigh them.",
      bodies: plain({ losses: "wanted.mul(logProbs).mean(-1).neg()" }),
    },
    {
      id: "divergence",
      says: "This is the KL divergence, which is lower than the cross-entropy by a constant. It would train the same, but the cross-entropy is asked for.",
      bodies: plain({ losses: "wanted.mul(wanted.add(1e-20).log().sub(logProbs)).sum(-1)" }),
    },
    {
      id: "logits-for-log-probabilities",
      says: "The logits are used as if they were log-probabilities. They must be normalized first.",
      bodies: plain({ logProbs: "logits" }),
    },
    {
      id: "no-logarithm",
      says: "Probabilities are used where the formula has their logarithms.",
      bodies: plain({ logProbs: "tf.softmax(logits)" }),
    },
    ...["", ".add(1e-9)", ".add(1e-8)", ".add(1e-10)", ".add(1e-12)"].map((guard) => ({
      id: "logarithm-of-softmax",
      says: "The logarithm is taken after the softmax, when a tiny probability has already rounded to 0. Compute the log-probabilities in one step.",
      bodies: plain({ logProbs: `tf.softmax(logits)${guard}.log()` }),
    })),
    {
      id: "shifted-again",
      says: "The labels are shifted here as well. `shiftTargets` has done that: each position's logits go with the label at the same position.",
      bodies: {
        smoothedLoss: `labels = labels.slice([0, 1]);
          logits = logits.slice([0, 0, 0], [-1, labels.shape[1], -1]);
          ${plain().smoothedLoss}`,
      },
    },
    {
      id: "logits-copied-out",
      says: "The value is right, but numbers are copied out of their tensors on the way. No gradient can follow them there, so nothing could be trained. Use tensor operations.",
      bodies: plain({ logProbs: "tf.tensor(tf.logSoftmax(logits).arraySync())" }),
    },
  ],
  right: [
    { id: "plain", bodies: plain() },
    { id: "log-sum-exp", bodies: plain({ logProbs: "logits.sub(logits.logSumExp(-1, true))" }) },
    {
      id: "two-terms-and-where",
      bodies: plain({
        losses: "logProbs.mul(hot).sum(-1).mul(smoothing - 1).sub(logProbs.mean(-1).mul(smoothing))",
        result:
          "tf.where(labels.notEqual(PAD), losses, tf.zerosLike(losses)).sum().div(real.sum().dataSync()[0])",
      }),
    },
  ],
};
