// Describes a figure to plotly.js. The colour of text is left to browser.js, which can see the theme.
import { captionsOf } from "./captions";
import { cellText, FONT, rounded } from "./figure";
import type { Axis, Box, Figure, Mark } from "./figure";

const GRID = "rgba(128,128,128,.25)";
const CLEAR = "rgba(0,0,0,0)";

/** plotly.js reads tags and entities in every label, so that `<s>` would strike out what follows. */
function literal(text: string): string {
  return text.replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll(">", "&gt;");
}

function describeAxis(axis: Axis, domain: number[], anchor: string): object {
  const range = axis.scale === "log" ? axis.range.map(Math.log10) : axis.range;
  const common = { domain, anchor, range, type: axis.scale ?? "linear", zeroline: false, side: axis.side };
  const ticks = {
    tickvals: axis.ticks.map(({ at }) => at),
    ticktext: axis.ticks.map(({ label }) => literal(label)),
  };
  // On a linear scale plotly.js chooses ticks, and chooses again on zooming. Its logarithmic ones read badly.
  if (axis.scale === "linear")
    return { ...common, gridcolor: GRID, exponentformat: "none", ticklabelstandoff: 3 };
  if (axis.scale === "log") return { ...common, ...ticks, gridcolor: GRID, ticklabelstandoff: 3 };
  const showticklabels = axis.ticks.length > 0 && !axis.unlabelled;
  return {
    ...common,
    ...ticks,
    showgrid: false,
    ticks: "",
    showticklabels,
    tickangle: axis.angle ?? 0,
    ticklabelstandoff: 3,
  };
}

function describeTrace(mark: Exclude<Mark, Box>, fontSize: number, isKey: boolean): object {
  if (mark.kind === "cells") {
    const { values, range, colors, showValues } = mark;
    return {
      type: "heatmap",
      z: values.map((row) => row.map((value) => rounded(value, 3))),
      ...{ zmin: range[0], zmax: range[1], showscale: false, hoverongaps: false },
      colorscale: colors.map((color, i) => [i / (colors.length - 1), color]),
      ...(isKey ? { hoverinfo: "skip" } : { hovertemplate: "%{y} → %{x}: %{z}<extra></extra>" }),
      ...(showValues && {
        text: values.map((row) => row.map(cellText)),
        texttemplate: "%{text}",
        textfont: { size: 0.9 * fontSize },
      }),
    };
  }
  const { name, x, y, color } = mark;
  const common = {
    name: literal(name ?? ""),
    showlegend: Boolean(name),
    x,
    y: y.map((value) => rounded(value, 5)),
  };
  if (mark.kind === "bars") {
    const hover = { customdata: mark.labels.map(literal), hovertemplate: "%{customdata}: %{y}" };
    return { type: "bar", ...common, ...hover, width: mark.width, marker: { color, line: { width: 0 } } };
  }
  const mode = [mark.lineWidth && "lines", mark.dots && "markers"].filter(Boolean).join("+");
  const pens = { line: { color, width: mark.lineWidth }, marker: { color, size: 7 } };
  return { type: "scatter", ...common, mode, ...pens, hoverinfo: name === undefined ? "skip" : undefined };
}

function describeBox({ x, y, width, height, label, note, color, faint }: Box): object {
  const small = note ? `<br><span style="font-size:85%">${literal(note)}</span>` : "";
  const frame = {
    width: width - 2,
    height: height - 2,
    borderpad: 0,
    bordercolor: color,
    bgcolor: `${color}26`,
  };
  return { x, y, text: literal(label) + small, showarrow: false, ...frame, opacity: faint ? 0.7 : 1 };
}

/** The arguments of `Plotly.newPlot`. */
export function figureForPlotly(figure: Figure): { data: object[]; layout: object } {
  const { width, height, fontSize, panels, legend } = figure;
  const [data, axes] = [[] as object[], {} as Record<string, object>];
  const annotations: object[] = captionsOf(figure).map(({ text, x, y, size, anchor, angle }) => ({
    ...{ text: literal(text), font: { size }, textangle: angle, showarrow: false, borderpad: 0 },
    ...{ xref: "paper", x: x / width, xanchor: anchor === "start" ? "left" : "center" },
    ...{ yref: "paper", y: 1 - y / height, yanchor: "middle" },
  }));
  panels.forEach((panel, i) => {
    const number = i === 0 ? "" : i + 1;
    const [across, up] = [
      [panel.left, panel.left + panel.width],
      [panel.top + panel.height, panel.top],
    ];
    axes[`xaxis${number}`] = describeAxis(
      panel.x,
      across.map((x) => x / width),
      `y${number}`,
    );
    axes[`yaxis${number}`] = describeAxis(
      panel.y,
      up.map((y) => 1 - y / height),
      `x${number}`,
    );
    for (const mark of panel.marks) {
      if (mark.kind === "box") annotations.push(describeBox(mark));
      else
        data.push({
          ...describeTrace(mark, fontSize, panel.y.side === "right"),
          xaxis: `x${number}`,
          yaxis: `y${number}`,
        });
    }
  });
  // plotly.js writes in dark grey on a blank cell, whatever the theme.
  const ground = panels[0].marks[0]?.kind === "cells" ? "#e3e3e3" : CLEAR;
  const layout = {
    ...{ width, height, margin: { l: 0, r: 0, t: 0, b: 0, autoexpand: false }, ...axes, annotations },
    ...{
      font: { family: FONT, size: fontSize },
      paper_bgcolor: CLEAR,
      plot_bgcolor: ground,
      barmode: "overlay",
    },
    showlegend: legend.length > 0,
    legend: legend[0] && {
      orientation: "h",
      x: legend[0].left / width,
      y: 1 - (legend[0].top - 1.1 * fontSize) / height,
      yanchor: "top",
    },
  };
  return { data, layout };
}
