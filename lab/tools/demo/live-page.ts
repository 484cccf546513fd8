// The live page's HTML. browser.js brings it to life, and page.css sizes it for a projector.
import { escapeHtml } from "../../shared/html";
import type { ModelConfig } from "../../translation/model/config";

export const BEAM_SIZES = [1, 2, 3, 4, 6, 8];

function menu(name: string, label: string, choices: (string | number)[][], chosen: string | number): string {
  const options = choices.map(
    ([value, text = value]) =>
      `<option value="${value}"${value === chosen ? " selected" : ""}>${text}</option>`,
  );
  return `<label>${label} <select name="${name}">${options.join("")}</select></label>`;
}

const numbered = (count: number): number[][] => Array.from({ length: count }, (_, i) => [i]);

const EXAMPLES: Record<string, string> = {
  fr: "Mon frère a acheté une voiture rouge.",
  en: "a man is riding a red bicycle .",
};

/** What a page has besides the translator. All but the title is HTML. */
export interface Surroundings {
  title?: string;
  /** It comes before browser.js. */
  script?: string;
  before?: string;
  after?: string;
}

export function livePage(
  config: ModelConfig,
  { title, script = "", before = "", after = "" }: Surroundings = {},
): string {
  const example = Object.hasOwn(EXAMPLES, config.sourceLang) ? EXAMPLES[config.sourceLang] : "";
  const { sourceLang, targetLang, heads, encoderLayers, decoderLayers } = config;
  const [from, to] = [sourceLang, targetLang].map(escapeHtml);
  const kinds = [
    ["cross", "translation → source"],
    ["encoder", "source → source"],
    ["decoder", "translation → translation"],
  ];
  const headChoices = [["each", "side by side"], ["mean", "their mean"], ...numbered(heads)];
  return `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${title ? escapeHtml(title) : `mtlab: ${from} → ${to}`}</title>
<link rel="icon" href="data:,">
<link rel="stylesheet" href="page.css">
${script}<script defer src="browser.js"></script>
</head>
<body>
${before}<form autocomplete="off" data-encoder-layers="${encoderLayers}" data-decoder-layers="${decoderLayers}">
<input name="text" lang="${from}" value="${escapeHtml(example)}" placeholder="Type a sentence (${from})" aria-label="Sentence" spellcheck="false" autofocus>
<p id="message" role="status"></p>
<main hidden>
<dl>
<dt>Subwords</dt><dd id="subwords" lang="${from}"></dd>
<dt>Translation</dt><dd><span id="translation" lang="${to}"></span> <span id="greedy"></span></dd>
</dl>
<header>
<div role="radiogroup" aria-label="Picture">
<label><input type="radio" name="picture" value="attention" checked> Attention</label>
<label><input type="radio" name="picture" value="tree"> Beam search</label>
</div>
<div data-for="attention">
${menu("kind", "", kinds, "cross").replace("<select", '<select aria-label="Kind of attention"')}
${menu("layer", "Layer", numbered(Math.max(encoderLayers, decoderLayers)), decoderLayers - 1)}
${menu("head", "Heads", headChoices, "each")}
</div>
<div data-for="tree" hidden>
${menu(
  "beamSize",
  "Beam size",
  BEAM_SIZES.map((size) => [size]),
  4,
)}
${menu("lengthPenalty", "Length penalty", [[0], [0.5], [1], [2]], 1)}
<label>Step <input name="step" type="range" min="1"> <output name="stepShown"></output></label>
</div>
</header>
<div id="stage">
<div id="attention" data-for="attention" tabindex="0"></div>
<div id="tree" data-for="tree" tabindex="0" hidden></div>
</div>
</main>
</form>
${after}</body>
</html>
`;
}
