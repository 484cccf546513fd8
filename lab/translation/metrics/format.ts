// Scores as text, in the form that sacreBLEU prints them.
import type { BleuScore } from "./bleu";
import type { Comparison, Estimate } from "./bootstrap";
import type { Metric } from "./metric";

/** Rounds as Python does: an exact half goes to the even digit, so 6.25 is 6.2 where `toFixed` has 6.3. */
export function fixed(value: number, digits: number): string {
  const [, down] = new RegExp(`^(\\d+\\.\\d{${digits - 1}}[02468])50*$`).exec(value.toFixed(60)) ?? [];
  return down ?? value.toFixed(digits);
}

/** One line, equal to that of `sacrebleu --format text --width 2`. */
export function formatScore(name: string, result: BleuScore | { score: number; signature: string }): string {
  const head = `${name}|${result.signature} = ${fixed(result.score, 2)}`;
  if (!("precisions" in result)) return head;
  const { precisions, brevityPenalty, hypothesisLength, referenceLength } = result;
  const ratio = referenceLength > 0 ? hypothesisLength / referenceLength : 0;
  return (
    `${head} ${precisions.map((precision) => fixed(precision, 1)).join("/")} (BP = ${fixed(brevityPenalty, 3)} ` +
    `ratio = ${fixed(ratio, 3)} hyp_len = ${hypothesisLength} ref_len = ${referenceLength})`
  );
}

/** `+1.20 [-0.31, +2.65]`: the system less the baseline, and its 95% interval. */
export function formatDifference({ difference: { score, low, high } }: Comparison): string {
  const signed = (value: number): string => (value < 0 ? "-" : "+") + fixed(Math.abs(value), 2);
  return `${signed(score)} [${signed(low)}, ${signed(high)}]`;
}

/** Both scores with their 95% intervals, and what the p-value means. */
export function formatComparison({ name, isLowerBetter }: Metric, comparison: Comparison): string {
  const { baseline, system, pValue, signature } = comparison;
  const isBetter = isLowerBetter ? system.score < baseline.score : system.score > baseline.score;
  const row = (label: string, { score, mean, margin }: Estimate): string =>
    `${label} ${fixed(score, 2)} (95% interval ${fixed(mean, 2)} ± ${fixed(margin, 2)})`;
  const verdict =
    pValue < 0.05
      ? `the system is ${isBetter ? "better" : "worse"} than the baseline by more than chance would explain`
      : "chance could explain the difference";
  return [
    `${name}|${signature}`,
    row("baseline", baseline),
    row("system  ", system),
    `difference ${formatDifference(comparison)}`,
    `p = ${fixed(pValue, 4)}: ${verdict}.`,
  ].join("\n");
}
