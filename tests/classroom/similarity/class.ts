// A class whose answers were written apart, and the ways in which one is copied.
import fs from "node:fs";
import path from "node:path";
import { cellOf, lesson } from "../grade/notebooks";

export const EXERCISES = ["count-pairs", "best-pair", "merge-pair"];
export const QUESTION = "why-merge-order";

export const CLASS = fs
  .readFileSync(path.join(__dirname, "class.txt"), "utf8")
  .split("\n====\n")
  .slice(1)
  .map((text) => text.trim().split("\n--\n"))
  .map((parts) => ({ bodies: parts.slice(0, 3), written: parts[3] }));

type Answers = (typeof CLASS)[0];

/** Every variable that the answer declares gets another name. */
export function renamed(body: string) {
  const declared = body.matchAll(/\b(?:const|let|var) (\w+)|\((\w+)\) =>/g);
  const names = [...new Set([...declared].map(([, name, parameter]) => name ?? parameter))];
  return names
    .filter((name) => !["pieces", "count", "left", "right"].includes(name))
    .reduce((text, name, i) => text.replace(new RegExp(`(?<!\\w|[^.]\\.)${name}\\b`, "g"), `my${i}`), body);
}

/** Without its comments, with other quotes and declarations, and with its lines broken elsewhere. */
export const reformatted = (body: string) =>
  body
    .replace(/\/\/.*|\/\*.*?\*\//g, "")
    .replace(/\s+/g, " ")
    .replace(/[{;] /g, "$&\n\t")
    .replaceAll('"', "'")
    .replaceAll("const ", "let ");

/** With the sides of its sums and comparisons exchanged, and the declarations at its top in reverse. */
export const reordered = (body: string) =>
  body
    .replace(/^(?:let \w+(?::[^=;]+)?(?: = [^;(]+)?;\n){2,}/m, (lines) =>
      lines.match(/.*\n/g)!.reverse().join(""),
    )
    .replace(/(?<=\(|&& |\|\| )(\w+(?:\[[\w +-]+\])?) (===?) (\w+)(?=\)| &&| \|\|)/g, "$3 $2 $1");

/** The copier writes the written answer themselves. */
export function copyOf({ bodies }: Answers, ...disguises: ((body: string) => string)[]): Answers {
  return {
    bodies: bodies.map((body) => disguises.reduce((text, disguise) => disguise(text), body)),
    written: "",
  };
}

const SOLUTION = /\/\/ BEGIN SOLUTION[^]*\/\/ END SOLUTION/;
const HEADS = EXERCISES.map((id) => cellOf(lesson("03-subwords"), id).source);

/** Each exercise's cell. */
export const cellsOf = ({ bodies }: Answers) =>
  HEADS.map((source, i) => source.replace(SOLUTION, () => bodies[i]));

export function notebookOf(answers: Answers) {
  const notebook = lesson("03-subwords", "notebooks");
  cellsOf(answers).forEach((source, i) => (cellOf(notebook, EXERCISES[i]).source = source));
  cellOf(notebook, QUESTION).source = answers.written;
  return notebook;
}

const DISGUISES = [
  [renamed],
  [reformatted],
  [reordered],
  [renamed, reformatted],
  [reordered, renamed, reformatted],
];

/** By name: the class, and a copy of each of these five of its students. */
export function withCopies(sources: number[]) {
  return new Map([
    ...CLASS.map((answers, i) => [`student-${i}`, answers] as const),
    ...sources.map((source, i) => [`copy-of-${source}`, copyOf(CLASS[source], ...DISGUISES[i])] as const),
  ]);
}
