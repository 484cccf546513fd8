// A run's curves, samples and options as one page that needs no network.
import { greatest } from "d3-array";
import * as plot from "../../plot";
import { captureHtml, htmlPage } from "../../plot/page";
import { escapeHtml } from "../../shared/html";
import { flagOf } from "../options/rules";
import type { TrainOptions } from "../../translation/train/options";
import type { Metrics } from "./metrics";

const CURVES = {
  loss: "Training loss",
  perplexity: "Validation perplexity",
  bleu: "Validation BLEU (greedy)",
  accuracy: "Validation accuracy",
  learningRate: "Learning rate",
  gradientNorm: "Gradient length before clipping",
  tokensPerSecond: "Target tokens a second",
} as const;

export function reportPage(records: Metrics[], options: TrainOptions): string {
  const title = `Training ${options.sourceLang} → ${options.targetLang}`;
  const body = captureHtml(() => {
    for (const key of Object.keys(CURVES) as (keyof typeof CURVES)[]) {
      const points = records.filter((record) => typeof record[key] === "number");
      const curve = {
        x: points.map((record) => record.step),
        y: points.map((record) => record[key] as number),
      };
      const draw = points.length > 1 ? plot.lines : plot.scatter;
      if (points.length > 0)
        draw({ [key]: curve }, { title: CURVES[key], xLabel: "step", logY: key === "perplexity" });
    }
    const latest = records.findLast((record) => record.samples);
    if (latest?.samples) plot.table(latest.samples, { title: `Samples at step ${latest.step}` });
    const flags = Object.entries(options).map(([key, value]) => ({
      option: flagOf(key),
      value: String(value),
    }));
    plot.table(flags, { title: "Options", maxRows: flags.length });
  });
  const [best] = records.filter((record) => record.perplexity).sort((a, b) => a.perplexity! - b.perplexity!);
  const bleu = best?.bleu === undefined ? "" : ` BLEU was then ${best.bleu.toFixed(1)}.`;
  const mostBleu = greatest(
    records.filter((record) => record.bleu),
    (record) => record.bleu!,
  );
  const byBleu =
    mostBleu && options.keepBest === "bleu"
      ? ` The best BLEU, which decides the model that is kept, is <b>${mostBleu.bleu?.toFixed(1)}</b>, at step ${mostBleu.step}.`
      : "";
  const summary = best
    ? `<p>The best validation perplexity is <b>${best.perplexity?.toFixed(2)}</b>, at step ${best.step}.${bleu}${byBleu}</p>`
    : "";
  return htmlPage({ title, body: `<h1>${escapeHtml(title)}</h1>${summary}${body}` });
}
