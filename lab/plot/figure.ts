// A figure, laid out in pixels. It is drawn twice: by plotly.js where scripts run, and as a picture where they don't.

/** What every figure takes. Sizes are in pixels. */
export interface FigureOptions {
  title?: string;
  width?: number;
  height?: number;
  /** 13 by default. About 18 suits a projector. */
  fontSize?: number;
}

export interface Tick {
  at: number;
  label: string;
}

export interface Axis {
  /** The values at the left and right, or at the bottom and top. */
  range: [number, number];
  ticks: Tick[];
  /** A scale of numbers, with a grid, whose ticks may be chosen afresh on zooming. */
  scale?: "linear" | "log";
  title?: string;
  /** Labels that would collide are turned by this many degrees. */
  angle?: number;
  /** The labels show only under the pointer, since a neighbour has the same. */
  unlabelled?: boolean;
  side?: "right";
}

/** A line or points. A value that is not finite leaves a gap. */
export interface Curve {
  kind: "curve";
  name?: string;
  x: number[];
  y: number[];
  color: string;
  lineWidth: number;
  dots: boolean;
}

export interface Bars {
  kind: "bars";
  name: string;
  x: number[];
  y: number[];
  /** What each bar stands for, shown under the pointer. */
  labels: string[];
  width: number;
  color: string;
}

/** A matrix. The cell in row `r` and column `c` is centred on `x = c`, `y = r`. */
export interface Cells {
  kind: "cells";
  values: number[][];
  range: [number, number];
  /** Evenly spaced over the range. */
  colors: string[];
  showValues: boolean;
}

/** A rectangle centred on `x`, `y`, holding a label and a smaller note. Its panel's units are pixels. */
export interface Box {
  kind: "box";
  x: number;
  y: number;
  width: number;
  height: number;
  label: string;
  note?: string;
  color: string;
  faint: boolean;
}

export type Mark = Curve | Bars | Cells | Box;

/** A pair of axes and what is drawn between them. */
export interface Panel {
  left: number;
  top: number;
  width: number;
  height: number;
  title?: string;
  x: Axis;
  y: Axis;
  marks: Mark[];
}

/** A series' name, with the left edge and the middle of its place. */
export interface LegendEntry {
  name: string;
  color: string;
  left: number;
  top: number;
}

export interface Figure {
  /** Such as "Heat map", for readers who get no picture. */
  kind: string;
  title?: string;
  width: number;
  height: number;
  fontSize: number;
  panels: Panel[];
  legend: LegendEntry[];
}

export const FONT = "system-ui,Helvetica,Arial,sans-serif";
export const FONT_SIZE = 13;
export const WIDTH = 720;
export const GREY = "#8a8f98";

/** Mid-tones, which stand out from white and from black. */
const SERIES = ["#3b82f6", "#e8710a", "#12a47a", "#d6489a", "#9467e0", "#b59a00", "#14a5c4", GREY];

export function seriesColor(index: number): string {
  return SERIES[index % SERIES.length];
}

/** About how wide a text is. Nothing in Node can measure it. */
export function textWidth(text: string, fontSize: number): number {
  const widths = [...text].map((letter) => (/[\u2e80-\u{1ffff}mwMW▁]/u.test(letter) ? 0.95 : 0.58));
  return fontSize * widths.reduce((sum, width) => sum + width, 0);
}

/** The room that a title takes at the top of a figure. */
export function titleHeight(title: string | undefined, fontSize: number): number {
  return fontSize * (title ? 2.8 : 0.8);
}

/** Rounds to significant digits, but keeps whole numbers whole. */
export function rounded(value: number, digits: number): number {
  return Number.isInteger(value) ? value : Number(value.toPrecision(digits));
}

/** A value as it is written in a cell of a heat map. */
export function cellText(value: number): string {
  if (!Number.isFinite(value)) return String(value).replace("Infinity", "∞");
  const size = Math.abs(value);
  return String(Number(value.toFixed(size < 10 ? 2 : size < 100 ? 1 : 0)));
}
