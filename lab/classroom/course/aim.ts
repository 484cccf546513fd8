// The sentence with which a course's home page and its README begin.
import type { LessonEntry } from "./catalog";
import type { Course } from "./course-file";
import { fillIn } from "./wording";

/** What a course is about, if it has any of the kit's lessons. */
export function aim(course: Course, listed: LessonEntry[]): string {
  const text =
    "You will write a Transformer yourself, from attention to beam search, and watch your own code translate{{#fr-en}} French into English{{/}}. " +
    "{{^fr-en}}The lessons run a small model that comes with the course, and the one that you train translates {{source}} into {{target}}. {{/}}";
  return listed.every(({ isOwn }) => isOwn) ? "" : fillIn(text, course);
}
