// Tells which lesson a notebook is by what it holds, since files get renamed and metadata gets lost.
import type { Catalog, LessonEntry } from "../course/catalog";
import { gradeIdOf, type Notebook } from "./read";

/** The names that text seems to declare. It needs no compiler, and works on code with a syntax error. */
export function seemsToDeclare(source: string): string[] {
  const declaration = /^[ \t]{0,16}(?:export |async ){0,2}(?:function|const|let|var) {1,8}([\w$]+)/gm;
  return [...source.matchAll(declaration)].map(([, name]) => name);
}

export function recognizeLesson(
  { metadata, cells }: Notebook,
  { lessons }: Catalog,
): LessonEntry | undefined {
  const stated = lessons.find(({ id }) => id === metadata.mtlab?.lesson);
  if (stated) return stated;
  const ids = new Set(cells.flatMap((cell) => [gradeIdOf(cell), cell.id]));
  const declared = new Set(cells.flatMap(({ source }) => seemsToDeclare(source)));
  const headings = new Set(cells.map(({ source }) => source.trimStart().split("\n", 1)[0].trim()));
  const evidence = ({ title, exercises, questions }: LessonEntry): number =>
    3 * [...exercises, ...questions].filter(({ id }) => ids.has(id)).length +
    3 * Number(headings.has(`# ${title}`)) +
    exercises.flatMap(({ functions }) => functions).filter((name) => declared.has(name)).length;
  const [best] = lessons
    .map((lesson) => ({ lesson, evidence: evidence(lesson) }))
    .sort((a, b) => b.evidence - a.evidence);
  return best?.evidence > 0 ? best.lesson : undefined;
}
