// Parses a lesson's Markdown into blocks. docs/exercises.md describes the format.
import { UserError } from "../shared/errors";
import type { ExerciseName } from "./answer-module";

export type Block =
  | { kind: "prose" | "code" | "setup"; text: string }
  | ({ kind: "exercise"; hints: string[]; needsHeading?: boolean } & ExerciseName)
  | { kind: "question"; id: string; points: number; prompt: string; answer: string; scheme: string }
  | { kind: "target"; id: string };

export interface LessonSource {
  title: string;
  /** The first paragraph. */
  summary: string;
  minutes?: number;
  isProject?: true;
  isElective?: true;
  after?: number;
  blocks: Block[];
}

function directive(opening: string, body: string, where: string): Block {
  const parts = body.split(/^---$/m).map((part) => part.trim());
  const exercise = /^::: exercise ([\w-]+)\/([\w-]+)$/.exec(opening);
  if (exercise)
    return { kind: "exercise", topic: exercise[1], id: exercise[2], hints: parts.filter(Boolean) };
  const target = /^::: target ([\w-]+)$/.exec(opening);
  if (target) return { kind: "target", id: target[1] };
  const question = /^::: question ([\w-]+) (\d+(?:\.\d+)?)$/.exec(opening);
  if (!question) {
    throw new UserError(
      `${where}: expected "::: exercise TOPIC/ID", "::: question ID POINTS" or "::: target ID".`,
    );
  }
  if (parts.length !== 3 || parts.includes("")) {
    throw new UserError(
      `${where}: a question needs a prompt, an answer and a mark scheme, with "---" between them.`,
    );
  }
  const [prompt, answer, scheme] = parts;
  return { kind: "question", id: question[1], points: Number(question[2]), prompt, answer, scheme };
}

export function parseLesson(text: string, name: string): LessonSource {
  const all = text.split("\n").map((line) => line.trimEnd());
  const lines = all.map((line) => (/^::: (project|elective)$/.test(line) ? "" : line));
  const blocks: Block[] = [];
  let prose: string[] = [];
  const endProse = (): void => {
    if (prose.join("").trim()) blocks.push({ kind: "prose", text: prose.join("\n").trim() });
    prose = [];
  };
  for (let i = 0; i < lines.length; i++) {
    const line = lines[i];
    const where = `${name}, line ${i + 1}`;
    const fence = /^(`{3,}|:::)/.exec(line)?.[1];
    if (line.startsWith("## ")) endProse();
    if (!fence) {
      prose.push(line);
      continue;
    }
    const end = lines.indexOf(fence, i + 1);
    if (end < 0) throw new UserError(`${where}: this block has no closing "${fence}".`);
    const body = lines.slice(i + 1, end).join("\n");
    if (fence === ":::" || line === "```ts" || line === "```ts setup") {
      endProse();
      blocks.push(
        fence === ":::"
          ? directive(line, body, where)
          : { kind: line === "```ts" ? "code" : "setup", text: body },
      );
    } else {
      prose.push(...lines.slice(i, end + 1));
    }
    i = end;
  }
  endProse();

  const opening = /^# (.+)\n+((?:.+\n?)*)/.exec(lines.join("\n"));
  if (!opening) throw new UserError(`${name} must begin with "# Title".`);
  if (blocks.filter(({ kind }) => kind === "setup").length > 1)
    throw new UserError(`${name} has two setup cells.`);
  const minutes = /about\s+(\d+)\s+minutes/i.exec(text)?.[1];
  const after = /builds on [^.]*?lessons? (?:\d+ to )?(\d+)/.exec(text)?.[1];
  const paragraph = opening[2].replace(/\s+/g, " ").trim();
  // The home page has room for the question alone.
  const summary = /^.*?\?/.exec(paragraph)?.[0] ?? paragraph.replace(/\s*[^.]*about \d+ minutes[^.]*\./i, "");
  const [isProject, isElective] = ["project", "elective"].map(
    (mark) => all.includes(`::: ${mark}`) || undefined,
  );
  return {
    title: opening[1],
    summary,
    minutes: minutes ? Number(minutes) : undefined,
    isProject,
    isElective,
    after: isElective && after ? Number(after) : undefined,
    blocks,
  };
}
