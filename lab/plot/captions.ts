// Places the titles of a figure, its panels and its axes, for both ways of drawing it.
import { labelsBelow, labelsBeside } from "./axes";
import type { Figure } from "./figure";

/** A text whose middle, or whose start, is at `x`, `y`. */
export interface Caption {
  text: string;
  x: number;
  y: number;
  size: number;
  anchor: "start" | "middle";
  angle?: number;
}

export function captionsOf({ title, fontSize: size, panels }: Figure): Caption[] {
  const captions: Caption[] = [
    { text: title ?? "", x: size, y: 1.3 * size, size: 1.2 * size, anchor: "start" },
  ];
  for (const { left, top, width, height, x, y, title } of panels) {
    const centred = { x: left + width / 2, size, anchor: "middle" } as const;
    const beside = Math.max(0.8 * size, left - labelsBeside(y, size) - 1.2 * size);
    captions.push(
      { ...centred, text: title ?? "", y: top - 0.9 * size },
      { ...centred, text: x.title ?? "", y: top + height + labelsBelow(x, size) + 0.8 * size },
      { ...centred, text: y.title ?? "", x: beside, y: top + height / 2, angle: -90 },
    );
  }
  return captions.filter(({ text }) => text);
}
