// What a published page shows around the translator: its author's words, the score and the curves.
import { languageName } from "../../classroom/course/wording";
import { curvesFigure } from "../../plot/charts";
import { figureAsSvg } from "../../plot/svg";
import type { Metrics } from "../../runs/folder/metrics";
import { escapeHtml } from "../../shared/html";
import type { BleuScore } from "../../translation/metrics";
import { fixed } from "../../translation/metrics/format";
import type { ModelConfig } from "../../translation/model/config";
import { countParameters } from "../../translation/model/weights";
import type { Surroundings } from "./live-page";

export interface Showcase {
  title?: string;
  /** Plain text, with an empty line between paragraphs. */
  about: string;
  config: ModelConfig;
  isShipped: boolean;
  /** The titles of the lessons whose answers the course supplied. */
  supplied: string[];
  bleu: BleuScore;
  /** Completes "BLEU 30 on …". */
  scoredOn: string;
  metrics: Metrics[];
}

const CURVES = { loss: "Training loss", perplexity: "Validation perplexity", bleu: "Validation BLEU" };
/** It fits a phone as it is. */
const CURVE_SIZE = { width: 340, height: 240, fontSize: 12 };

const paragraph = (text: string): string => `<p>${escapeHtml(text)}</p>`;

function curves(metrics: Metrics[]): string[] {
  return (Object.keys(CURVES) as (keyof typeof CURVES)[]).flatMap((key) => {
    const points = metrics.filter((record) => Number.isFinite(record[key]));
    if (points.length === 0) return [];
    const series = { "": { x: points.map(({ step }) => step), y: points.map((it) => it[key] as number) } };
    const options = { ...CURVE_SIZE, title: CURVES[key], xLabel: "step", logY: key === "perplexity" };
    return `<figure aria-label="${CURVES[key]}">${figureAsSvg(curvesFigure(series, options, true))}</figure>`;
  });
}

/** Says whose work each part is. */
function credits({ config, isShipped, supplied }: Showcase): string {
  const { encoderLayers, decoderLayers, embedDim } = config;
  const parameters = countParameters(config).total.toLocaleString("en");
  return [
    `The model is a Transformer of ${encoderLayers} + ${decoderLayers} layers and width ${embedDim}, with ${parameters} parameters.`,
    isShipped &&
      "Its weights are those that come with the course, trained on sentences by the contributors of tatoeba.org (CC BY 2.0).",
    config.published &&
      `It comes from the published model ${config.published.name} (licence: ${config.published.licence}).`,
    "It runs on your own device, and nothing that you type leaves it.",
    "The code of its layers and searches comes from the author's notebooks of the mtlab course.",
    supplied.length > 0 && `The course supplied the code of these lessons: ${supplied.join("; ")}.`,
  ]
    .filter(Boolean)
    .join(" ");
}

export function surroundingsOf(showcase: Showcase): Surroundings {
  const { config, about, bleu, scoredOn, metrics } = showcase;
  const title =
    showcase.title?.trim() ||
    `My ${languageName(config.sourceLang)} to ${languageName(config.targetLang)} translator`;
  const paragraphs = about.split(/\n\s*\n/).filter((text) => text.trim());
  const figures = curves(metrics);
  return {
    title,
    before: `<div id="heading"><h1>${escapeHtml(title)}</h1> <a href="#about">About it</a></div>`,
    after: `<article id="about">
<h2>About it</h2>
${paragraphs.map(paragraph).join("\n")}
${paragraph(credits(showcase))}
<h2>Its score</h2>
<p id="score"><b>BLEU ${fixed(bleu.score, 2)}</b> on ${escapeHtml(scoredOn)}. <code>${escapeHtml(bleu.signature)}</code></p>
${figures.length > 0 ? `<h2>How it learned</h2>\n<div id="curves">${figures.join("")}</div>` : ""}
</article>`,
  };
}
