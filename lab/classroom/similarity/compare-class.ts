// Compares a class's answers with each other, and with the published solutions.
import { rollup } from "d3-array";
import { sha256 } from "../../shared/hash";
import { host } from "../../shared/host";
import type { Catalog } from "../course/catalog";
import { gradeIdOf, readNotebook } from "../notebook/read";
import { isAnswerCell } from "../update/unmerge";
import { markSchemes } from "../answers/written";
import type { GradedSubmission } from "../records/record";
import { codeFeatures, type Feature, proseFeatures } from "./features";
import { type SimilarPair, similarPairs, type Work } from "./pairs";

export const PUBLISHED = "(published solutions)";
const MOST_PAIRS = 2000;
/** A shared mistake counts as this many runs of code. */
const MISTAKE_WEIGHT = 6;

export interface Answer {
  id: string;
  lesson: string;
  text: string;
  isCode: boolean;
  /** What the grader found wrong with it. */
  mistake?: string;
}

export interface Author {
  name: string;
  answers: Answer[];
}

export interface Comparison {
  /** The published solutions first. */
  authors: Author[];
  pairs: SimilarPair[];
  /** The features of an answer that were not handed out. */
  featuresOf(answer: Answer): Feature[];
}

function authorOf({ student, tests, manual }: GradedSubmission): Author {
  const answers = [
    ...tests.map(({ id, lesson, code = "", status, mistake, message }) => ({
      id,
      lesson,
      text: code,
      isCode: true,
      mistake: status === "failed" ? (mistake ?? message) : undefined,
    })),
    ...manual.map(({ id, lesson, answer }) => ({ id, lesson, text: answer, isCode: false })),
  ];
  return { name: student, answers: answers.filter(({ text }) => text !== "") };
}

const WRITTEN_PART = /\/\/ BEGIN SOLUTION[^]*?\/\/ END SOLUTION/g;
const STUB = /\/\/ TODO: replace the next line.*|return todo\("\w+"\);/g;

/** A lesson's published answers, and the features of all the rest of it, which every student was given. */
function readLesson({ folder }: Catalog, lesson: string): { answers: Answer[]; given: Set<number> } {
  const file = host.path.join(folder, "solutions", `${lesson}.ipynb`);
  const cells = host.kindOf(file) ? readNotebook(file).cells : [];
  const code = cells.filter((cell) => isAnswerCell(cell) && cell.cell_type === "code");
  const written = [...markSchemes({ cells })].map(([id, { answer }]) => ({
    id,
    lesson,
    text: answer,
    isCode: false,
  }));
  const given = cells.flatMap((cell) => {
    if (cell.cell_type === "code") return codeFeatures(cell.source.replace(WRITTEN_PART, ""));
    return isAnswerCell(cell) ? [] : [...proseFeatures(cell.source), ...codeFeatures(cell.source)];
  });
  return {
    answers: [
      ...code.map((cell) => ({ id: gradeIdOf(cell) ?? "", lesson, text: cell.source, isCode: true })),
      ...written,
    ],
    given: new Set(given.map(({ hash }) => hash)),
  };
}

function mistakeFeatures({ id, mistake }: Answer): number[] {
  const hash = mistake === undefined ? 0 : parseInt(sha256(`${id} ${mistake}`, 6), 16);
  return hash === 0 ? [] : Array.from({ length: MISTAKE_WEIGHT }, (_, i) => -2 * (hash * MISTAKE_WEIGHT + i));
}

export function compareClass(records: GradedSubmission[], catalog: Catalog): Comparison {
  const students = records.map(authorOf);
  const answered = new Set(students.flatMap(({ answers }) => answers.map(({ lesson }) => lesson)));
  const published = new Map(
    catalog.lessons.flatMap(({ id }) => (answered.has(id) ? [[id, readLesson(catalog, id)]] : [])),
  );
  const authors = [
    { name: PUBLISHED, answers: [...published.values()].flatMap(({ answers }) => answers) },
    ...students,
  ];
  const featuresOf = ({ text, isCode, lesson }: Answer): Feature[] =>
    (isCode ? codeFeatures(text.replace(STUB, "")) : proseFeatures(text)).filter(
      ({ hash }) => !published.get(lesson)?.given.has(hash),
    );

  const works = authors.map(({ answers }): Work => {
    const hashesOf = (answer: Answer): number[] => [
      ...featuresOf(answer).map(({ hash }) => hash),
      ...mistakeFeatures(answer),
    ];
    return rollup(
      answers,
      (some) => Int32Array.from(new Set(some.flatMap(hashesOf))),
      ({ lesson }) => lesson,
      ({ id }) => id,
    );
  });
  return { authors, pairs: similarPairs(works, MOST_PAIRS), featuresOf };
}
