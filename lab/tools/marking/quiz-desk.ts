// What the page for a quiz's answers can ask for, and change. Each reply is read from the folder as it is now.
import path from "node:path";
import { z } from "zod";
import { backUp } from "../../classroom/marks/marks-sheet";
import { keyText, nameOn, questionMarkup } from "../../classroom/quiz/pages";
import {
  ANSWERS_FILE,
  isRight,
  type QuizSheet,
  readQuiz,
  readReplies,
  repliesTo,
  saveReplies,
} from "../../classroom/records/quiz";
import { UserError } from "../../shared/errors";
import { whileLocked } from "../../shared/node/lock";
import type { Site } from "../serve/local-server";

const requestSchema = z.object({
  student: z.string(),
  id: z.string(),
  /** Each with the place of its question. */
  replies: z.array(z.tuple([z.int(), z.string()])).default([]),
});

/** `part` is a stretch of the pile, in the order in which the sheets were printed. */
export function quizActions(
  folder: string,
  marker: string,
  part: { index: number; count: number },
  encoding?: string,
): Site["actions"] {
  readReplies(folder, readQuiz(folder), encoding);
  backUp(path.join(folder, ANSWERS_FILE));

  function overview(): object {
    const quiz = readQuiz(folder);
    const sheets = [...readReplies(folder, quiz, encoding)]
      .filter((_, i, all) => Math.floor((i * part.count) / all.length) === part.index - 1)
      .map(([sheet, replies]) => ({
        student: sheet.student,
        id: sheet.id,
        name: nameOn(sheet),
        isMarked: !replies.includes(""),
      }));
    return { marker, sheets };
  }

  function rowsOf({ questions }: QuizSheet, replies: string[]): object[] {
    return questions.map((question, i) => ({
      title: question.title,
      key: keyText(question),
      reply: replies[i],
      isRight: isRight(question, replies[i]),
      html: questionMarkup(question, i).source,
    }));
  }

  /** Enters any replies, and gives the sheet. */
  function sheet(body: unknown): object {
    const quiz = readQuiz(folder);
    const { student, id, replies = [] } = requestSchema.safeParse(body).data ?? {};
    const sheet = quiz.sheets.find((it) => it.student === student && it.id === id);
    if (!sheet) throw new UserError("That sheet is not in this quiz. Reload the page.");
    for (const [place, reply] of replies)
      if (!sheet.questions[place] || !["", ...repliesTo(sheet.questions[place])].includes(reply))
        throw new UserError(
          `Question ${place + 1} has no option ${reply}. Press Y if it is right, and N if not.`,
        );
    if (replies.length > 0) saveReplies(folder, quiz, { sheet, replies: new Map(replies), marker }, encoding);
    return { rows: rowsOf(sheet, readReplies(folder, quiz, encoding).get(sheet) ?? []), ...overview() };
  }

  return new Map(
    Object.entries({ overview, sheet: (body: unknown) => whileLocked(folder, () => sheet(body)) }),
  );
}
