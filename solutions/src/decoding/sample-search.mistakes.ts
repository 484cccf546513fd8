import type { Variants } from "mtlab/authoring";

const WEIGHT = "Math.exp((logProb - best) / temperature)";
const NO_TOTAL: [string, string] = [
  "uniform * weights.reduce((total, weight) => total + weight, 0)",
  "uniform",
];

const underflow = {
  id: "underflow",
  says: "At a very low temperature every exponential rounds to 0. Shift the log-probabilities first, so that the largest is 0.",
};
const notNormalized = {
  id: "not-normalized",
  says: "The weights don't add up to 1, but are compared with `uniform` as if they did.",
};
const onProbabilities = {
  id: "temperature-on-probabilities",
  says: "The temperature divides the probabilities. It must divide the log-probabilities, before the exponential.",
};

export const variants: Variants = {
  wrong: [
    {
      id: "temperature-ignored",
      says: "The search samples at temperature 1, whatever its options say.",
      edits: [["sampleToken(logProbs, temperature, random", "sampleToken(logProbs, 1, random"]],
    },
    {
      id: "temperature-has-no-effect",
      says: "The temperature has no effect. If it divides the probabilities, normalizing cancels it: it must divide the log-probabilities.",
      edits: [[WEIGHT, "Math.exp(logProb) / temperature"]],
    },
    { ...onProbabilities, edits: [[WEIGHT, "Math.exp((Math.exp(logProb) - Math.exp(best)) / temperature)"]] },
    { ...onProbabilities, edits: [[WEIGHT, "Math.exp(logProb) / temperature"], NO_TOTAL] },
    {
      id: "temperature-multiplies",
      says: "The temperature works backwards: a low one should make the likeliest token likelier still. It divides.",
      edits: [[WEIGHT, "Math.exp((logProb - best) * temperature)"]],
    },
    { ...notNormalized, edits: [NO_TOTAL] },
    { ...notNormalized, edits: [[WEIGHT, "Math.exp(logProb / temperature)"], NO_TOTAL] },
    { ...underflow, edits: [["(logProb - best)", "logProb"]] },
    {
      ...underflow,
      bodies: {
        sampleToken: `
        const weights = Array.from(logProbs, (logProb) => Math.exp(logProb / temperature));
        const total = weights.reduce((a, b) => a + b);
        let sum = 0;
        for (let id = 0; id < weights.length; id++) if ((sum += weights[id] / total) > uniform) return id;
        return weights.length - 1;`,
      },
    },
    {
      id: "no-running-sum",
      says: "Each token's own probability is compared with `uniform`. It is the sum so far that must pass it.",
      edits: [["(sum += weight)", "weight"]],
    },
    {
      id: "reaches-for-exceeds",
      says: "A token of probability 0 can be drawn. The running sum must exceed `uniform`, and not just reach it.",
      edits: [["> threshold", ">= threshold"]],
    },
    {
      id: "one-stream",
      says: "All sentences draw from one stream, so a translation depends on what else is in its batch. Each has its own.",
      edits: [["random(sentence)));", "random(0)));"]],
    },
    {
      id: "drawn-once",
      says: "A sentence uses one random number for all its tokens. Each token needs a new one.",
      bodies: {
        sampleSearch: `
        const uniforms = decoder.maxLengths.map((_, sentence) => random(sentence));
        return generate(decoder, (logProbs, sentence) => sampleToken(logProbs, temperature, uniforms[sentence]));`,
      },
    },
  ],
  right: [
    {
      id: "softmax-and-subtraction",
      bodies: {
        sampleToken: `
        const probabilities = tf.tidy(() => tf.softmax(tf.tensor(logProbs).div(temperature)).dataSync());
        let left = uniform;
        for (let id = 0; id < probabilities.length; id++) if ((left -= probabilities[id]) < 0) return id;
        return probabilities.length - 1;`,
      },
    },
    { id: "powers", edits: [[WEIGHT, "(Math.exp(logProb) / Math.exp(best)) ** (1 / temperature)"]] },
  ],
};
