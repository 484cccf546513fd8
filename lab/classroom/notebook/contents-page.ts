// The page that `npm start` opens.
import type { LessonEntry } from "../course/catalog";
import type { Course } from "../course/course-file";
import { fillIn } from "../course/wording";
import type { Notebook } from "./read";
import { makeNotebook, markdownCell } from "./write";

export const CONTENTS = "00-contents";

/** What a course is about, if it has any of the kit's lessons. */
export function aim(course: Course, listed: LessonEntry[]): string {
  const text =
    "You will write a Transformer yourself, from attention to beam search, and watch your own code translate{{#fr-en}} French into English{{/}}. " +
    "{{^fr-en}}The lessons run a small model that comes with the course, and the one that you train translates {{source}} into {{target}}. {{/}}";
  return listed.every(({ isOwn }) => isOwn) ? "" : fillIn(text, course);
}

const HOW_TO = `## How a lesson works

1. Run each cell with **Shift+Enter**.
2. An exercise is a cell with a \`TODO\`. Replace the \`todo(…)\` line with your code, and run the cell.
3. Run the \`check\` below it. If your answer is wrong, the check says what you did. If you are stuck, unfold a hint.
4. **Save** (Ctrl+S). Later lessons use the answers that you saved in earlier ones.

You may add cells and helper functions of your own. Keep the names of the functions that an exercise asks for.

In a terminal, \`npx mtlab check\` shows your progress over the whole course, and \`npx mtlab submit\` makes the zip to hand in. If you opened the course from a link, you have no terminal, and need none: use the buttons at the top.`;

function row({ id, number, title, summary, minutes, isElective, exercises }: LessonEntry): string {
  const count = exercises.filter(({ kind }) => kind === "exercise").length;
  const cells = [
    number,
    `[${title}](${id}.ipynb)${isElective ? " (elective)" : ""}`,
    summary.replaceAll("|", "\\|"),
    count || "",
    minutes ?? "",
  ];
  return `| ${cells.join(" | ")} |`;
}

export function contentsNotebook(course: Course, listed: LessonEntry[]): Notebook {
  const opening = `# ${course.title}\n\n${aim(course, listed)}Open the first lesson below and work from the top.`;
  const table = [
    "| | Lesson | The question | Exercises | Minutes |",
    "|--:|:--|:--|--:|--:|",
    ...listed.map(row),
  ];
  return makeNotebook([opening, table.join("\n"), HOW_TO].map((text) => markdownCell(text)));
}
