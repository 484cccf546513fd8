// What the home page is told, and how it asks. The answers come from ../requests.ts, in a kernel or in a worker.
import type { Verdict } from "../../../classroom/diagnosis/verdict";
import type { Review } from "../../../classroom/practice/history";
import type { Feedback, Reply, Shown } from "../../../classroom/practice/practice";
import type { Strength } from "../../../classroom/practice/schedule";

/** A notebook, by its path in the course's folder, and the index of a cell in it. */
export interface Place {
  path: string;
  cell?: number;
}

export interface ExerciseView {
  id: string;
  title: string;
  status: Verdict["status"] | "checking";
  /** Markdown: why it is wrong, or what it waits for. */
  why: string;
  place?: Place;
}

export interface LessonView {
  number: number;
  title: string;
  /** Markdown. */
  summary: string;
  minutes?: number;
  isElective?: boolean;
  after?: number;
  isBegun: boolean;
  /** None if its notebook is missing. */
  place?: Place;
  exercises: ExerciseView[];
  questions: { answered: number; all: number };
  /** It is finished, and what was written in it is only in a browser's store. */
  lacksCopy?: boolean;
}

export interface PathView {
  title: string;
  about: string;
  /** Its lessons, in order. */
  numbers: number[];
}

export interface PracticeView {
  today: Review["result"][];
  left: number;
  /** The exercises that have been passed. */
  ideas: { title: string; strength: Strength }[];
  /** Why the history can't be read. */
  trouble?: string;
}

export interface Overview {
  title: string;
  aim: string;
  deadlines: string[];
  notes: string[];
  lessons: LessonView[];
  paths: PathView[];
  practice: PracticeView;
}

export interface Requests {
  overview(): Promise<Overview>;
  /** Checks one more exercise first. */
  checkNext(): Promise<Overview>;
  question(): Promise<Shown | undefined>;
  reply(reply: Reply): Promise<Feedback>;
}

export type Ask = <Name extends keyof Requests>(
  name: Name,
  argument?: Parameters<Requests[Name]>[0],
) => Promise<Awaited<ReturnType<Requests[Name]>>>;
