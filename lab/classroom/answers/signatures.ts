// The types of the functions that a course asks for. A notebook's compiler reads its own course's in place of these.
import type { LessonEntry } from "../course/catalog";

// eslint-disable-next-line @typescript-eslint/no-explicit-any
export type Answers = Record<string, (...args: any[]) => any>;

/** The text of a declaration file that takes this one's place. */
export function declareAnswers(lessons: Pick<LessonEntry, "signatures">[]): string {
  const imports = new Set(lessons.flatMap(({ signatures }) => signatures.imports));
  return [
    `import type { ${[...imports].join(", ")} } from "mtlab";`,
    ...lessons.map(({ signatures }, i) => `declare namespace lesson${i} {\n${signatures.text}\n}`),
    `export type Answers = ${lessons.map((_, i) => `lesson${i}.Answers`).join(" & ")};`,
  ].join("\n");
}
