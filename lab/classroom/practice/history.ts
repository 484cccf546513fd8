// What a student has practised: a list of answered questions, from which everything else is worked out.
import { z } from "zod";
import { readFormat } from "../../shared/formats";
import { host } from "../../shared/host";
import { formatJson } from "../../shared/json";
import { KINDS, questionSchema } from "../questions/question";

const reviewSchema = z.object({
  time: z.iso.datetime(),
  /** The date where the student was. */
  day: z.iso.date(),
  exercise: z.string(),
  kind: z.enum(KINDS),
  /** A digest of the question. */
  question: z.string(),
  /** `late`: right, but not at the first try. */
  result: z.enum(["right", "late", "wrong"]),
});

/** The question that has been shown and is not finished. It is kept whole, so that it is the same after a reload. */
const openSchema = z.object({
  question: questionSchema,
  /** A digest of the answer that it was made from. */
  answer: z.string(),
  /** How often typed code has not been right. */
  misses: z.number(),
  /** For `bug`, once a line has been chosen. */
  foundLine: z.boolean().optional(),
});

const schema = z.object({
  version: z.literal(1),
  reviews: z.array(reviewSchema),
  open: openSchema.optional(),
});

export type Review = z.infer<typeof reviewSchema>;
export type OpenQuestion = z.infer<typeof openSchema>;
export type History = z.infer<typeof schema>;

export function readPractice(file: string): History {
  if (!host.kindOf(file)) return { version: 1, reviews: [] };
  const cure = "Rename or delete it, and practice starts afresh. Your answers are not in it";
  return readFormat(file, { version: 1, schema, maxBytes: 20e6, cure });
}

export const writePractice = (file: string, history: History): void => host.write(file, formatJson(history));

/** The reviews of both, each once and in the order of time. */
export function merged(own: History, other: History): History {
  const keyOf = ({ time, question }: Review): string => `${time} ${question}`;
  const byKey = new Map([...other.reviews, ...own.reviews].map((review) => [keyOf(review), review]));
  const reviews = [...byKey].sort(([a], [b]) => (a < b ? -1 : 1)).map(([, review]) => review);
  return { version: 1, reviews, open: own.open ?? other.open };
}
