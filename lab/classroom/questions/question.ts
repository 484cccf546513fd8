// A question about one answer. Its key comes from running the code that it shows.
import { z } from "zod";
import type { FoundAnswer } from "../answers/link";
import type { Trials } from "../locate/trial";

export const KINDS = ["bug", "predict", "expose", "symptom", "rebuild"] as const;
export type Kind = (typeof KINDS)[number];

/** A quiz and the history of practice both store questions in this form. */
export const questionSchema = z.object({
  kind: z.enum(KINDS),
  exercise: z.string(),
  /** Markdown: paragraphs, `code` and fenced blocks. It holds a student's text, so it is never read as HTML. */
  prompt: z.string(),
  /** The whole cell as it is shown, without comments. For `bug` and `expose` it has the slip in it. */
  code: z.string(),
  /** The line of `code` to mark, counted from 1. */
  line: z.number().optional(),
  /** Markdown, a line each. Without any, the student writes the answer. For `bug` that is the mended line, and any right one will do. */
  options: z.array(z.string()),
  /** One of `options`, if there are any. `rebuild` has none: the exercise's check judges it. */
  key: z.string(),
  /** Markdown. Why that is the key: for the student afterwards, and for whoever listens to them. */
  reason: z.string(),
});
export type Question = z.infer<typeof questionSchema>;

/** Answers that pass their checks, by exercise, and a place where edited copies of them can run. */
export interface Work {
  answers: Map<string, FoundAnswer>;
  run(trials: Trials): Promise<unknown>;
}

/** Whether a typed or chosen reply is the key, whatever its spaces, quotes and outer brackets. */
export function isKey({ key }: Question, reply: string): boolean {
  const bare = (text: string): string =>
    text
      .replace(/(["'])(.*?)\1|(\d*\.\d+)|\s+/g, (_, __, quoted = "", number) =>
        number ? Number(number) : quoted,
      )
      .replace(/^[[(](.*)[\])]$/, "$1");
  return bare(reply) === bare(key);
}
