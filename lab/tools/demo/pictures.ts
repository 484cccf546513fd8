// The live page's two figures, in the largest type that fits the lecturer's screen. They are plain SVG,
// since plotly.js takes longer to draw them than the model takes to translate.
import type { Figure } from "../../plot/figure";
import { heatmapsFigure } from "../../plot/heatmaps";
import { figureAsSvg } from "../../plot/svg";
import { treeFigure } from "../../plot/tree";
import { escapeHtml } from "../../shared/html";
import type { AttentionMaps } from "../../translation/model/attention-maps";
import type { Analysis } from "./analyze";

export interface View {
  kind: keyof AttentionMaps;
  /** Counted from 0, as heads are. */
  layer: number;
  head: number | "mean" | "each";
  /** The beam's step, counted from 1. By default the last. */
  step?: number;
  /** The pixels that a figure may take. */
  width: number;
  height: number;
}

/** From the largest down. */
const FONT_SIZES = [44, 40, 36, 32, 28, 26, 24, 22, 20, 18, 17, 16, 15, 14, 13, 12, 11, 10, 9];
/** A figure that doesn't fit in this type scrolls. Only a projector, which enlarges it, may get smaller type. */
const READABLE = { attention: 11, tree: 13 }; // a tree's scores are smaller than its tokens
const PROJECTOR_WIDTH = 950;

/** The first layout that fits, in the largest type in which one does. Failing that, the first that need only scroll down. */
function fitted(layouts: (fontSize: number) => Figure[], { width, height }: View, readable: number): Figure {
  const excess = (figure: Figure): number => Math.max(figure.width / width, figure.height / height);
  for (const fontSize of FONT_SIZES.filter((size) => size >= readable || width >= PROJECTOR_WIDTH)) {
    const fitting = layouts(fontSize).find((figure) => excess(figure) <= 1);
    if (fitting) return fitting;
  }
  const scrolling = layouts(readable);
  return scrolling.find((figure) => figure.width <= width) ?? scrolling[scrolling.length - 1];
}

function meanOf(maps: number[][][]): number[][] {
  return maps[0].map((row, r) =>
    row.map((_, c) => maps.reduce((sum, map) => sum + map[r][c], 0) / maps.length),
  );
}

export function attentionPicture({ attention, source, target }: Analysis, view: View): string {
  if (typeof attention === "string") return `<p>${escapeHtml(attention)}</p>`;
  const { kind, layer, head, width, height } = view;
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
  const options = { ...axes, titles, width, showValues: false };
  const layouts = (fontSize: number): Figure[] =>
    [1, 2, 3, maps.length].map((rows) => {
      const perRow = Math.ceil(maps.length / rows);
      // A heat map's height leaves out its slanted labels.
      const room = height - rows * 3 * fontSize;
      return heatmapsFigure(maps, { ...options, range: [0, 1], fontSize, perRow, height: Math.max(1, room) });
    });
  return figureAsSvg(fitted(layouts, view, READABLE.attention));
}

export function treePicture({ trees }: Analysis, view: View): string {
  const { step = trees.length, width } = view;
  // The whole tree sets the size, so that the type stays the same from step to step.
  const whole = (size: number): Figure[] => [treeFigure(trees[trees.length - 1], { fontSize: size }, width)];
  const { fontSize } = fitted(whole, view, READABLE.tree);
  return figureAsSvg(treeFigure(trees[Math.min(step, trees.length) - 1], { fontSize }, width));
}
