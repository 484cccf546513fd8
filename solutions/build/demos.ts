// The lecturer's notebooks. Their sources are lessons without blocks.
import { lessonCells } from "../../lab/authoring/cells";
import { parseLesson } from "../../lab/authoring/lesson-source";
import { setupCell } from "../../lab/authoring/setup-cell";
import type { Catalog } from "../../lab/classroom/course/catalog";
import type { Notebook } from "../../lab/classroom/notebook/read";
import { makeNotebook } from "../../lab/classroom/notebook/write";
import { host } from "../../lab/shared/host";
import { readText } from "../../lab/shared/text";

export const demoIds = (): string[] =>
  host.list(host.packagePath("solutions", "demos")).flatMap((name) => /^(\d.*)\.md$/.exec(name)?.[1] ?? []);

export function deriveDemo(id: string, { lessons }: Catalog): Notebook {
  const { blocks } = parseLesson(readText(host.packagePath("solutions", "demos", `${id}.md`)), id);
  const setup = setupCell(blocks, [], id, lessons);
  return makeNotebook(lessonCells(blocks, { answered: true, setup, modules: [], exercises: [] }));
}
