// Turns a lesson's blocks into cells, with nbgrader's metadata: once with stubs, and once with the answers.
import type { Cell } from "../classroom/notebook/read";
import { codeCell, markdownCell, SETUP_CELL } from "../classroom/notebook/write";
import { answeredText, PLACEHOLDER } from "../classroom/answers/written";
import { type AnswerModule, asCell, stubSource } from "./answer-module";
import type { Block } from "./lesson-source";

export interface CellOptions {
  answered: boolean;
  setup: string;
  modules: AnswerModule[];
  exercises: { id: string; title: string; points: number }[];
}

function nbgrader(grade_id: string, role: { solution: boolean; points?: number }): Cell["metadata"] {
  const { solution, points } = role;
  const grade = points !== undefined;
  return {
    deletable: false,
    nbgrader: {
      grade,
      grade_id,
      locked: !solution,
      ...(grade && { points }),
      schema_version: 3,
      solution,
      task: false,
    },
  };
}

/** Each hint lies inside the one before, so they unfold one at a time. */
function hintCell(hints: string[]): Cell {
  const text = hints.reduceRight((inner, hint, i) => {
    const label = hints.length > 1 ? `Hint ${i + 1} of ${hints.length}` : "Hint";
    return [`<details>\n<summary>${label}</summary>`, hint, inner, "</details>"].filter(Boolean).join("\n\n");
  }, "");
  return markdownCell(text);
}

function cellsOf(block: Block, { answered, setup, modules, exercises }: CellOptions): Cell[] {
  const checkCell = (id: string, gradeId: string): Cell => {
    const points = exercises.find((entry) => entry.id === id)?.points;
    return codeCell(`await check("${id}");`, nbgrader(gradeId, { solution: false, points }));
  };
  switch (block.kind) {
    case "prose":
      return [markdownCell(block.text)];
    case "code":
      return [codeCell(block.text)];
    case "setup":
      return [{ ...codeCell(setup), id: SETUP_CELL }];
    case "target":
      return [checkCell(block.id, block.id)];
    case "exercise": {
      const module = modules.find(({ id }) => id === block.id) as AnswerModule;
      const answer = codeCell(
        asCell(answered ? module.source : stubSource(module)),
        nbgrader(block.id, { solution: true }),
      );
      const title = exercises.find(({ id }) => id === block.id)?.title;
      return [
        ...(block.needsHeading ? [markdownCell(`## ${title}`)] : []),
        answer,
        checkCell(block.id, `check-${block.id}`),
        ...(block.hints.length > 0 ? [hintCell(block.hints)] : []),
      ];
    }
    case "question": {
      const { id, points, prompt, answer, scheme } = block;
      return [
        markdownCell(`**Question** (${points} point${points === 1 ? "" : "s"}). ${prompt}`),
        markdownCell(
          answered ? answeredText(answer, scheme) : PLACEHOLDER,
          nbgrader(id, { solution: true, points }),
        ),
      ];
    }
  }
}

export function lessonCells(blocks: Block[], options: CellOptions): Cell[] {
  return blocks.flatMap((block) => cellsOf(block, options));
}
