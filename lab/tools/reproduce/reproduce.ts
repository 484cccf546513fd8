// Figures measured now, beside the recorded ones.
import type { Translator } from "../../runs/translator";
import { measureFigures, TOLERANCE, type Figures } from "./figures";
import { readRecorded } from "./recorded-figures";
import type { TestSet } from "./test-sets";

export interface Comparison {
  id: TestSet["id"];
  title: string;
  sentences: number;
  signature: string;
  figures: { name: keyof Figures; measured: number; recorded: number; tolerance: number; agrees: boolean }[];
}

const LABELS: Record<keyof Figures, string> = {
  perplexity: "Perplexity",
  sampling: "BLEU, sampling",
  greedy: "BLEU, greedy",
  beam4: "BLEU, beam 4",
};

export async function compareFigures(
  translator: Translator,
  { id, title, pairs }: TestSet,
): Promise<Comparison> {
  const now = await measureFigures(translator, pairs);
  const then = readRecorded().figures[id];
  const figures = (Object.keys(LABELS) as (keyof Figures)[]).map((name) => {
    const [measured, recorded, tolerance] = [now.figures[name], then[name], TOLERANCE[name]];
    return { name, measured, recorded, tolerance, agrees: Math.abs(measured - recorded) <= tolerance };
  });
  return { id, title, sentences: pairs.length, signature: now.signature, figures };
}

export function comparisonText({ title, sentences, signature, figures }: Comparison): string {
  const row = (label: string, ...cells: string[]): string =>
    `  ${label.padEnd(16)}${cells.map((cell) => cell.padStart(10)).join("")}`;
  const rows = figures.map(({ name, measured, recorded, tolerance, agrees }) =>
    row(
      LABELS[name],
      measured.toFixed(2),
      recorded.toFixed(2),
      `±${tolerance}`,
      agrees ? "agrees" : "DIFFERS",
    ),
  );
  return [
    `${title} (${sentences} pairs)`,
    row("", "measured", "recorded", "allowed"),
    ...rows,
    `  ${signature}`,
  ].join("\n");
}
