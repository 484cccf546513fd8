// A day's practice: five questions on the student's own passing answers. Each is chosen when the last is finished,
// and the history says how many are left, so a reload neither adds one nor loses one.
import { UserError } from "../../shared/errors";
import { sha256 } from "../../shared/hash";
import { askAbout } from "../questions/ask";
import { quoted, withoutComments } from "../questions/listing";
import { isKey, type Question, type Work } from "../questions/question";
import type { History, OpenQuestion, Review } from "./history";
import { callOutline, judgeCall, type Judgement, judgeRebuild, judgeRepair, type Passing } from "./judges";
import { candidates, dayOf } from "./schedule";

export const QUESTIONS_A_DAY = 5;

type Practicable = Passing & { work(): Promise<Work> };

/** What can be practised, by exercise. These are the student's own answers, and never supplied ones. */
export type Material = Map<string, Practicable>;

/** A question as the student sees it, without its key. */
export interface Shown extends Omit<Question, "key" | "reason"> {
  id: string;
  title: string;
  /** Counted from 1. */
  number: number;
  /** Given if code is to be typed, with the text to start from. A call may give way to `options`. */
  typing?: { what: "cell" | "call"; prompt: string; text: string };
}

/** An option or a short text; or typed code; or neither, to give up. */
export interface Reply {
  id: string;
  text?: string;
  code?: string;
}

export interface Feedback {
  /** Markdown. */
  said: string;
  isRight: boolean;
  /** Given once the question is finished. */
  end?: { key: string; reason: string; ownCode?: string };
}

const idOf = ({ kind, code, prompt }: Question): string => sha256(JSON.stringify([kind, code, prompt]), 12);
const ownCode = ({ answer }: Passing): string => withoutComments(answer.listing ?? "");

export const reviewsOn = ({ reviews }: History, now: Date): Review[] =>
  reviews.filter(({ day }) => day === dayOf(now));

/** The open question, unless its answer has since changed or stopped passing. */
function stillOpen({ open }: History, material: Material): [OpenQuestion, Passing] | undefined {
  const passing = open && material.get(open.question.exercise);
  return passing && sha256(ownCode(passing), 12) === open.answer ? [open, passing] : undefined;
}

function typingFor({ question, foundLine }: OpenQuestion, passing: Passing): Shown["typing"] {
  const { kind, code, prompt, key, options, line = 0 } = question;
  if (kind === "rebuild") {
    // The comment above a signature states what the check demands, so it is no hint.
    const text = passing.entry.stub?.replace(/^ *\/\/ TODO.*\n/gm, "") ?? code;
    return {
      what: "cell",
      prompt: `${prompt} Your earlier functions and those of \`mtlab\` need no import.`,
      text,
    };
  }
  if (kind === "bug" && options.length === 0) return { what: "cell", prompt, text: code };
  if (kind === "bug" && foundLine !== undefined) {
    const found = foundLine ? "Yes, that is the place" : "No, the slip is elsewhere";
    return { what: "cell", prompt: `${prompt}\n\n**${found}:** ${key}. Now repair it.`, text: code };
  }
  const text = kind === "expose" && callOutline(passing.entry, question);
  if (!text) return undefined;
  const task = [
    `Line ${line} has been changed. It was ${quoted(ownCode(passing).split("\n")[line - 1])}`,
    "Write a call on which the changed version goes wrong: put values in the place of the arguments' names." +
      (/\bTensor/.test(code) ? " A tensor is written as `tf.tensor([[1, 2], [3, 4]])`." : ""),
  ];
  return { what: "call", prompt: task.join("\n\n"), text };
}

async function newQuestion(
  history: History,
  material: Material,
  now: Date,
): Promise<OpenQuestion | undefined> {
  const today = reviewsOn(history, now);
  const seed = `${dayOf(now)} ${today.length}`;
  const failures: unknown[] = [];
  for (const { exercise, kinds } of candidates([...material.keys()], history.reviews, dayOf(now))) {
    const passing = material.get(exercise) as Practicable;
    try {
      const ask = askAbout(passing.entry, await passing.work(), seed);
      for (const kind of kinds) {
        const question = await ask(kind);
        if (question && !today.some((review) => review.question === idOf(question)))
          return { question, answer: sha256(ownCode(passing), 12), misses: 0 };
      }
    } catch (error) {
      failures.push(error); // one answer that can't be asked about must not stand in the way of the others
    }
  }
  if (failures.length > 0) throw failures[0];
  return undefined;
}

/** The question to show now, which is noted in `history`. Undefined if today has no more. */
export async function currentQuestion(
  history: History,
  material: Material,
  now: Date,
): Promise<Shown | undefined> {
  const number = reviewsOn(history, now).length + 1;
  if (number > QUESTIONS_A_DAY) return undefined;
  if (!stillOpen(history, material)) history.open = await newQuestion(history, material, now);
  const [open, passing] = stillOpen(history, material) ?? [];
  if (!open || !passing) return undefined;
  const { key, reason, ...shown } = open.question;
  return {
    ...shown,
    id: idOf(open.question),
    title: passing.entry.title,
    number,
    typing: typingFor(open, passing),
  };
}

function judge({ kind, code: shown }: Question, passing: Passing, code: string): Promise<Judgement> {
  if (kind === "expose") return judgeCall(passing, shown, code);
  return kind === "bug" ? judgeRepair(passing, code) : judgeRebuild(passing, code);
}

/** Takes a reply to the open question, and notes it in `history`. Typed code may be tried again until it is right. */
export async function takeReply(
  history: History,
  material: Material,
  reply: Reply,
  now: Date,
): Promise<Feedback> {
  const [open, passing] = stillOpen(history, material) ?? [];
  if (!open || !passing || idOf(open.question) !== reply.id)
    throw new UserError(
      "This question was finished in another tab, or its answer has changed. Go back, and start practice again.",
    );
  const { question } = open;
  const { kind, exercise, key, reason } = question;

  function finish(isRight: boolean, said: string = ""): Feedback {
    const result = !isRight || open?.foundLine === false ? "wrong" : open?.misses ? "late" : "right";
    history.reviews.push({
      time: now.toISOString(),
      day: dayOf(now),
      exercise,
      kind,
      question: reply.id,
      result,
    });
    delete history.open;
    if (kind === "rebuild")
      return { isRight, said, end: { key, reason: "", ownCode: ownCode(passing as Passing) } };
    return { isRight, said, end: { key, reason } };
  }

  if (reply.code !== undefined) {
    const { status, said } = await judge(question, passing, reply.code);
    const missed = open.foundLine === false ? " Since you missed the place, this idea comes back soon." : "";
    if (status === "right") return finish(true, said + missed);
    if (status === "wrong") open.misses++;
    return { isRight: false, said };
  }
  if (reply.text === undefined) return finish(false);
  if (kind !== "bug") return finish(isKey(question, reply.text));
  open.foundLine ??= isKey(question, reply.text);
  return { isRight: open.foundLine, said: "" };
}
