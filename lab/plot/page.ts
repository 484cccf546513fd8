// Figures outside a notebook: as fragments of HTML, and as whole pages that need no network.
import { host } from "../shared/host";
import { escapeHtml } from "../shared/html";
import { type Bundle, flushDisplays, setScreen } from "./display";

const STYLE = `:root { color-scheme: light dark; font: 16px/1.5 system-ui, sans-serif; }
body { max-width: 62rem; margin: 2rem auto; padding: 0 1rem; }
table { border-collapse: collapse; margin: 1rem 0; font-variant-numeric: tabular-nums; }
th, td { padding: 0.25rem 0.75rem; border-bottom: 1px solid #8885; text-align: left; vertical-align: top; }
pre { overflow-x: auto; }
.mtlab-figure { margin: 1rem 0; }
@media (max-width: 50rem) { body { overflow-wrap: break-word; } table { display: block; overflow-x: auto; } }`;

/** What `draw` displays, in order, each output in its last state. `draw` must not be asynchronous. */
export function captureBundles(draw: () => void): Bundle[] {
  const outputs = new Map<string | symbol, Bundle>();
  const previous = setScreen((bundle, id) => void outputs.set(id ?? Symbol(), bundle));
  try {
    draw();
    flushDisplays();
  } finally {
    setScreen(previous);
  }
  return [...outputs.values()];
}

export function bundleAsHtml(bundle: Bundle): string {
  return bundle["text/html"] ?? `<pre>${escapeHtml(bundle["text/plain"])}</pre>`;
}

/** The HTML of the plots that `draw` makes. It works with or without a kernel. */
export function captureHtml(draw: () => void): string {
  return captureBundles(draw).map(bundleAsHtml).join("\n");
}

/** plotly.js and the code that draws our figures with it, safe inside a `<script>`. It defines `mtlabPlots.draw()`. */
export function plotScript(): string {
  const read = (file: string): string =>
    new TextDecoder().decode(host.readBytes(file)).replace(/<(\/script|!--)/gi, "\\x3C$1");
  // With a `module` of its own plotly.js sets no global, and cannot clash with another copy in the page.
  return `(() => {\nconst module = { exports: {} };\n${read(host.resolve("plotly.js-cartesian-dist-min"))}
;const Plotly = module.exports;\n${read(host.packagePath("lab/plot/browser.js"))}})();`;
}

/** A whole page around `body`, which is trusted HTML. It follows the system's light or dark theme. */
export function htmlPage({ title, body }: { title: string; body: string }): string {
  const script = /class="mtlab-(figure|steps)/.test(body) ? `<script>${plotScript()}</script>\n` : "";
  return `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${escapeHtml(title)}</title>
<style>${STYLE}</style>
</head>
<body>
${body}
${script}</body>
</html>
`;
}
