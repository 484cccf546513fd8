import type { Variants } from "mtlab/authoring";

const result = "Math.exp(-total / tokens.length)";
const mean = "const mean = (values) => values.reduce((a, b) => a + b) / values.length;";
const returning = (code: string) => ({ perplexityOf: `${mean} return ${code};` });

export const variants: Variants = {
  wrong: [
    {
      id: "sign",
      says: "This is one over the perplexity. Surprise is minus the log-probability.",
      edits: [["-total", "total"]],
    },
    {
      id: "no-exponential",
      says: "This is the mean surprise. Perplexity is e to that power.",
      edits: [[result, "-total / tokens.length"]],
    },
    {
      id: "base-two",
      says: "The power has base 2, but these are natural logarithms.",
      edits: [[result, "2 ** (-total / tokens.length)"]],
    },
    {
      id: "per-sentence",
      says: "The total is divided by the number of sentences. Perplexity is for each token.",
      edits: [["tokens.length", "logProbs.length"]],
    },
    {
      id: "mean-of-means",
      says: "Each sentence is averaged first, so a token of a short sentence counts for more than one of a long sentence. Take one mean over all tokens.",
      bodies: returning("Math.exp(-mean(logProbs.map(mean)))"),
    },
    {
      id: "mean-of-perplexities",
      says: "This averages the sentences' perplexities, which one bad sentence can swamp. Take one mean over all tokens, and the power last.",
      bodies: returning("mean(logProbs.map((row) => Math.exp(-mean(row))))"),
    },
    {
      id: "power-first",
      says: "The power is taken of each token, before the mean. It should be taken once, of the mean.",
      bodies: returning("mean(logProbs.flat().map((it) => Math.exp(-it)))"),
    },
    {
      id: "mean-probability",
      says: "This is one over the mean probability, which hardly notices a token that is nearly impossible. Average the logarithms.",
      bodies: returning("1 / mean(logProbs.flat().map(Math.exp))"),
    },
    {
      id: "underflow",
      says: "The formula is right, but a product of many probabilities rounds to 0. Stay with logarithms until the last step.",
      edits: [[result, "Math.exp(total) ** (-1 / tokens.length)"]],
    },
    {
      id: "end-left-out",
      says: "Each sentence's last token is left out. The model has to predict the end too, so it counts.",
      edits: [["logProbs.flat()", "logProbs.flatMap((row) => row.slice(0, -1))"]],
    },
  ],
  right: [
    { id: "in-bits", bodies: returning("2 ** mean(logProbs.flat().map((it) => -it / Math.LN2))") },
    { id: "tensors", bodies: returning("tf.tensor(logProbs.flat()).mean().neg().exp().dataSync()[0]") },
  ],
};
