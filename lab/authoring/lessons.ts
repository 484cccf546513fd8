// Finds a course's lessons among its sources, each with the instructor's changes made.
import type { Sources } from "../classroom/course/sources";
import { UserError } from "../shared/errors";
import { allAnswers } from "./answer-module";
import { applyChanges, noteReplacedFiles, type Replacements } from "./changes";
import { type LessonSource, parseLesson } from "./lesson-source";

export interface Lesson extends LessonSource {
  id: string;
  topic: string;
  isOwn?: true;
}

const LESSON = /^([\w-]+)\/((?!00)\d\d-[\w-]+)\.md$/;

function readLesson(sources: Sources, name: string, replacements: Replacements): Lesson {
  const [, topic, id] = LESSON.exec(name) as string[];
  const changes = `${topic}/changes.md`;
  const text = applyChanges(sources.read(name) as string, changes, sources.read(changes) ?? "", replacements);
  const where = `solutions/src/${name}${sources.read(changes) ? ", with its changes" : ""}`;
  return { ...parseLesson(text, where), id, topic, isOwn: !sources.kit.has(name) || undefined };
}

/** An instructor's answer that no block names goes at the end of the section that has its lesson's last exercise. */
function placeOtherAnswers(sources: Sources, lessons: Lesson[]): void {
  const placed = lessons.flatMap(({ blocks }) =>
    blocks.flatMap((it) => (it.kind === "exercise" ? `${it.topic}/${it.id}` : [])),
  );
  for (const { topic, id } of allAnswers(sources)) {
    if (placed.includes(`${topic}/${id}`) || sources.kit.has(`${topic}/${id}.ts`)) continue;
    const { blocks } = lessons.find((it) => it.topic === topic) as Lesson;
    const last = blocks.findLastIndex(({ kind }) => kind === "exercise");
    const next = blocks.findIndex(
      (it, i) => last >= 0 && i > last && it.kind === "prose" && it.text.startsWith("## "),
    );
    blocks.splice(next < 0 ? blocks.length : next, 0, {
      kind: "exercise",
      topic,
      id,
      hints: [],
      needsHeading: true,
    });
  }
}

/** In the order of their numbers. */
export function readLessons(sources: Sources, replacements: Replacements): Lesson[] {
  const names = sources.names.filter((name) => LESSON.test(name));
  const topics = names.map((name) => name.split("/")[0]);
  for (const name of sources.own.keys()) {
    if (name.endsWith(".md") && !LESSON.test(name) && !/\/(changes|README)\.md$/.test(name))
      throw new UserError(`solutions/src/${name} must be named like 50-word-counts.md, or changes.md.`);
    if (!topics.includes(name.split("/")[0]))
      throw new UserError(`solutions/src/${name} is in no lesson's folder. Those are: ${topics.join(", ")}.`);
  }
  noteReplacedFiles(sources, replacements);
  const lessons = names.map((name) => readLesson(sources, name, replacements));
  placeOtherAnswers(sources, lessons);
  return lessons.sort((a, b) => parseInt(a.id) - parseInt(b.id));
}
