// Runs in the page, after plotly.js: turns the pictures of figures into live plots in the page's colours.
// Plain JavaScript, since it is sent as it is.
/* global document, window, getComputedStyle, MutationObserver, ResizeObserver, matchMedia, Plotly */

// A label such as "$5 or $6" is not mathematics, and nothing is to be offered to a web service.
const CONFIG = {
  displaylogo: false,
  typesetMath: false,
  modeBarButtons: [["toImage", "zoom2d", "pan2d", "resetScale2d"]],
};
/** In pixels. */
const SMALLEST_TYPE = 11;
const PROJECTOR_WIDTH = 950;
const plots = new Set();

function drawFigure(figure) {
  const source = figure.querySelector(":scope > script");
  if (!source || figure.closest(".mtlab-step[hidden]")) return;
  const { data, layout } = JSON.parse(source.textContent);
  layout.font.color = getComputedStyle(figure).color;
  layout.modebar = { color: "#888", activecolor: "#3b82f6", bgcolor: "rgba(0,0,0,0)" };
  const plot = Object.assign(document.createElement("div"), {
    className: "tex2jax_ignore mathjax_ignore",
    role: "figure",
    ariaLabel: figure.querySelector("img")?.alt,
  });
  // The size is fixed first, so that the page does not jump while a live curve is redrawn.
  plot.style.cssText = `width:${layout.width}px;height:${layout.height}px`;
  figure.style.cssText = "overflow:auto hidden;max-width:100%";
  figure.replaceChildren(plot);
  Plotly.newPlot(plot, data, layout, CONFIG);
  plots.add(plot);
  const isInJupyter = document.getElementById("jupyter-config-data") !== null;
  const mayScroll = isInJupyter || window.innerWidth < PROJECTOR_WIDTH;
  shrinkToFit(figure, plot, layout, mayScroll ? SMALLEST_TYPE / layout.font.size : 0);
}

/** On a page, which may be projected, all of a figure must show. In Jupyter and on a phone, a wide one scrolls. */
function shrinkToFit(figure, plot, { width, height }, leastScale) {
  new ResizeObserver(() => {
    const scale = Math.min(1, Math.max(leastScale, (figure.clientWidth || width) / width));
    Object.assign(plot.style, {
      transform: `scale(${scale})`,
      transformOrigin: "0 0",
      marginBottom: `${(scale - 1) * height}px`,
    });
    figure.style.overflow = scale * width > figure.clientWidth + 1 ? "auto hidden" : "hidden";
  }).observe(figure.parentElement);
}

function addSlider(box) {
  if (box.querySelector(":scope > input")) return;
  const steps = [...box.querySelectorAll(":scope > .mtlab-step")];
  const slider = Object.assign(document.createElement("input"), {
    type: "range",
    max: steps.length - 1,
    ariaLabel: "Step",
  });
  slider.style.cssText = "width:min(100%,480px)";
  const show = () =>
    steps.forEach((step, i) => {
      step.hidden = i !== slider.valueAsNumber;
      step.style.display = step.hidden ? "none" : "";
    });
  slider.value = 0;
  slider.addEventListener("input", () => (show(), draw()));
  // JupyterLab would take these keys to choose a cell, or to fold a heading.
  slider.addEventListener("keydown", (event) => {
    if (/^(Arrow|Page|Home|End)/.test(event.key)) event.stopPropagation();
  });
  box.prepend(slider);
  show();
}

function draw() {
  for (const plot of plots) {
    // JupyterLab detaches the cells that are out of sight; only a plot that was replaced has no cell.
    if (plot.isConnected || plot.closest(".jp-OutputArea")) continue;
    Plotly.purge(plot);
    plots.delete(plot);
  }
  document.querySelectorAll(".mtlab-steps").forEach(addSlider);
  document.querySelectorAll(".mtlab-figure").forEach(drawFigure);
}

function followTheme() {
  const color = getComputedStyle(document.querySelector(".mtlab-figure") ?? document.body).color;
  for (const plot of plots)
    if (plot.layout.font.color !== color) Plotly.relayout(plot, { "font.color": color });
}

function start() {
  // JupyterLab names the new theme on <body> a moment before its style sheet applies.
  new MutationObserver(() => [0, 300, 1500].forEach((delay) => setTimeout(followTheme, delay))).observe(
    document.body,
    {
      attributeFilter: ["data-jp-theme-name"],
    },
  );
  matchMedia("(prefers-color-scheme: dark)").addEventListener("change", followTheme);
  draw();
}

window.mtlabPlots = { draw };
if (document.body) start();
else document.addEventListener("DOMContentLoaded", start);
