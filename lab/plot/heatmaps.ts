// Lays out one heat map, or a grid of them on one colour scale.
import { UserError } from "../shared/errors";
import {
  axisTitleRoom,
  extent,
  labelsBelow,
  labelsBeside,
  placesAxis,
  roundTicks,
  turnedToFit,
} from "./axes";
import type { Axis, Cells, Figure, FigureOptions, Panel } from "./figure";
import { FONT_SIZE, textWidth, titleHeight, WIDTH } from "./figure";
import { expectOneEach } from "./numbers";

export interface HeatmapOptions extends FigureOptions {
  /** A label for each row, from the top. */
  rows?: readonly string[];
  /** A label for each column. */
  columns?: readonly string[];
  xLabel?: string;
  yLabel?: string;
  /** The values at the two ends of the colour scale. */
  range?: [number, number];
  /** Writes each value in its cell. Default: where there is room. */
  showValues?: boolean;
}

export interface HeatmapsOptions extends HeatmapOptions {
  /** A title for each map. */
  titles?: readonly string[];
  /** Maps in a row. Default: up to 4. */
  perRow?: number;
}

/** Viridis, and ColorBrewer's blue to red: both read well with colour blindness. */
const RISING = ["#440154", "#3b528b", "#21918c", "#5ec962", "#fde725"];
const DIVERGING = ["#0571b0", "#92c5de", "#f7f7f7", "#f4a582", "#ca0020"];
const SHADES = 48;

function colorScale(maps: number[][][], given?: [number, number]): Pick<Cells, "range" | "colors"> {
  const [low, high] = given ?? extent(maps.flat(2));
  if (low === high) return { range: [Math.min(0, low), high > 0 ? high : low < 0 ? 0 : 1], colors: RISING };
  if (low >= 0 || high <= 0 || (given && low !== -high)) return { range: [low, high], colors: RISING };
  const reach = Math.max(-low, high);
  return { range: [-reach, reach], colors: DIVERGING };
}

/** The key to the colours is a heat map too: one column of shades. */
function colorKey(scale: Pick<Cells, "range" | "colors">, left: number, top: number, height: number): Panel {
  const [low, high] = scale.range;
  const values = Array.from({ length: SHADES }, (_, i) => [high - ((high - low) * (i + 0.5)) / SHADES]);
  // One label alone would tell nothing of the scale.
  const choices = (height < 120 ? [2, 3, 4, 5] : [5]).map((count) => roundTicks(low, high, count));
  const ticks = (choices.find(({ length }) => length > 1) ?? choices[0]).map(({ at, label }) => ({
    at: (SHADES * (high - at)) / (high - low) - 0.5,
    label,
  }));
  const y: Axis = { range: [SHADES - 0.5, -0.5], ticks, side: "right" };
  const marks: Cells[] = [{ kind: "cells", values, ...scale, showValues: false }];
  return { left, top, width: 12, height, x: { range: [-0.5, 0.5], ticks: [] }, y, marks };
}

export function heatmapsFigure(maps: number[][][], options: HeatmapsOptions): Figure {
  if (maps.length === 0) throw new UserError("plot.heatmaps got no matrix.");
  const { title, titles, rows, columns, xLabel, yLabel, fontSize = FONT_SIZE } = options;
  expectOneEach("titles", titles, maps.length);
  for (const values of maps) {
    expectOneEach("row labels", rows, values.length);
    expectOneEach("column labels", columns, values[0].length);
  }
  const perRow = Math.max(1, Math.min(maps.length, Math.floor(options.perRow ?? 4)));
  const [rowCount, columnCount] = [
    extent(maps.map((map) => map.length))[1],
    extent(maps.map((map) => map[0].length))[1],
  ];
  const sameRows = maps.every((values) => values.length === rowCount);

  const beside = labelsBeside(placesAxis(rowCount, 2 * fontSize, fontSize, rows), fontSize);
  const left = Math.max(beside, rows ? 0 : 2.5 * fontSize) + axisTitleRoom(yLabel, fontSize) + 6;
  const gap = (sameRows ? 1.5 : 3) * fontSize;
  const room = ((options.width ?? WIDTH + (perRow > 2 ? 140 : 0)) - left - 5 * fontSize) / perRow - gap;
  // Cells are square where they can be, and never too small for a label.
  const largest = fontSize * (Math.max(rowCount, columnCount) <= 8 ? 3.2 : 2.2);
  const cellWidth = Math.max(columns ? fontSize : 0, Math.min(largest, Math.max(room, 40) / columnCount));
  const tallest =
    (options.height ? options.height / Math.ceil(maps.length / perRow) - 6 * fontSize : 28 * fontSize) /
    rowCount;
  const cellHeight = Math.max(
    rows ? 1.15 * fontSize : 10 / rowCount,
    Math.min(Math.max(cellWidth, 120 / rowCount), largest, tallest),
  );
  const showValues = options.showValues ?? Math.min(cellWidth, 2 * cellHeight) >= 2.6 * fontSize;

  const xAxis = (count: number): Axis =>
    turnedToFit(placesAxis(count, cellWidth, fontSize, columns), cellWidth, fontSize);
  const above = titles ? 1.9 * fontSize : 0;
  const below = labelsBelow(xAxis(columnCount), fontSize) + axisTitleRoom(xLabel, fontSize);
  const across =
    Math.max(columnCount * cellWidth, ...(titles ?? []).map((text) => textWidth(text, fontSize))) + gap;
  const [top, down] = [titleHeight(title, fontSize), above + rowCount * cellHeight + below];

  const scale = colorScale(maps, options.range);
  const panels = maps.map((values, i): Panel => {
    const first = i % perRow === 0;
    const { ticks } = placesAxis(values.length, cellHeight, fontSize, rows);
    return {
      left: left + (i % perRow) * across,
      top: top + Math.floor(i / perRow) * down + above,
      width: values[0].length * cellWidth,
      height: values.length * cellHeight,
      title: titles?.[i],
      x: { ...xAxis(values[0].length), title: xLabel },
      y: {
        range: [values.length - 0.5, -0.5],
        ticks,
        unlabelled: !first && sameRows,
        title: first ? yLabel : undefined,
      },
      marks: [{ kind: "cells", values, ...scale, showValues }],
    };
  });
  const key = colorKey(scale, left + perRow * across, top + above, Math.min(rowCount * cellHeight, 240));
  const right = key.left + key.width + labelsBeside(key.y, fontSize) + fontSize;
  const width = Math.max(right, textWidth(title ?? "", 1.2 * fontSize) + 2 * fontSize);
  const height = top + Math.ceil(maps.length / perRow) * down;
  return { kind: "Heat map", title, width, height, fontSize, panels: [...panels, key], legend: [] };
}
