// The cell that follows each written answer in a course for self-study. The student's own mark is kept in its text.
import type { Cell } from "./read";

const CALL = /^await markYourself\(\s*["']([\w-]+)["']\s*(?:,\s*(\d*\.?\d+)\s*)?\)/m;

export const selfMarkingText = (question: string): string =>
  `import { markYourself } from "mtlab";\n\nawait markYourself("${question}"); // Save first, since this reads your saved answer.`;

export const isSelfMarking = ({ source }: Cell): boolean => CALL.test(source);

/** The points that the student has given their own answer. */
export function ownMark(cells: Cell[], question: { id: string; points: number }): number | undefined {
  const mark = Number(
    cells.map(({ source }) => CALL.exec(source)).findLast((it) => it?.[1] === question.id)?.[2],
  );
  return mark <= question.points ? mark : undefined;
}
