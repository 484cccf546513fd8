// The live page's two figures, in the largest type that fits the lecturer's screen. They are plain SVG,
// since plotly.js takes longer to draw them than the model takes to translate.
import { escapeHtml } from "../io/html";
import type { AttentionMaps } from "../model/attention-maps";
import { heatmapsFigure } from "../plot/heatmaps";
import { figureAsSvg } from "../plot/svg";
import { treeFigure } from "../plot/tree";
import type { Analysis } from "./analyze";

export interface View {
  kind: keyof AttentionMaps;
  /** Counted from 0, as heads are. */
  layer: number;
  head: number | "mean" | "each";
  /** The beam's step, counted from 1. By default the last. */
  step?: number;
  /** The pixels that a figure may take across. */
  width: number;
}

/** Smaller type can't be read from the back of a room, so a figure that needs more width scrolls. */
const FONT_SIZE = { least: 15, most: 22 };

const legible = (size: number): number =>
  Math.max(FONT_SIZE.least, Math.min(FONT_SIZE.most, Math.floor(size)));

function meanOf(maps: number[][][]): number[][] {
  return maps[0].map((row, r) =>
    row.map((_, c) => maps.reduce((sum, map) => sum + map[r][c], 0) / maps.length),
  );
}

export function attentionPicture({ attention, source, target }: Analysis, view: View): string {
  if (typeof attention === "string") return `<p>${escapeHtml(attention)}</p>`;
  const { kind, layer, head, width } = view;
  // A position of the decoder reads one token and writes the next.
  const [read, written] = [target.slice(0, -1), target.slice(1)];
  const axes = {
    encoder: { rows: source, columns: source, yLabel: "this token", xLabel: "looks at" },
    decoder: { rows: written, columns: read, yLabel: "to write", xLabel: "it looks at" },
    cross: { rows: written, columns: source, yLabel: "to write", xLabel: "it looks at" },
  }[kind];
  const heads = attention[kind][layer];
  const maps = head === "each" ? heads : [head === "mean" ? meanOf(heads) : heads[head]];
  const titles = head === "each" ? heads.map((_, i) => `head ${i}`) : undefined;
  const roomForOne = (axes.columns.length + 3) * FONT_SIZE.least * 1.3;
  const perRow = Math.max(1, Math.min(maps.length, Math.floor(width / roomForOne)));
  const fontSize = legible(
    Math.min(width / perRow / (1.4 * axes.columns.length + 8), 280 / axes.rows.length),
  );
  const height = Math.ceil(maps.length / perRow) * fontSize * (6 + 1.4 * axes.rows.length);
  const size = { perRow, fontSize, width, height };
  return figureAsSvg(heatmapsFigure(maps, { ...axes, ...size, titles, range: [0, 1], showValues: false }));
}

export function treePicture({ trees }: Analysis, { step = trees.length, width }: View): string {
  // The whole tree sets the size, so that the type stays the same from step to step.
  const widest = treeFigure(trees[trees.length - 1], { fontSize: FONT_SIZE.most }).width;
  const fontSize = legible((FONT_SIZE.most * width) / widest);
  return figureAsSvg(treeFigure(trees[Math.min(step, trees.length) - 1], { fontSize }));
}
