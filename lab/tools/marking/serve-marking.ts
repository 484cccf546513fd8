// `mtlab mark`: the marking page of one grades folder, or of one quiz.
import { randomBytes } from "node:crypto";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { courseAround, openCatalog } from "../../classroom/course/catalog";
import { parseShard, type Shard } from "../../classroom/grade/shards";
import { backUp, MARKS_FILE } from "../../classroom/marks/marks-sheet";
import { assignmentFolders, readSettings } from "../../classroom/records/grades-folder";
import { isQuizFolder } from "../../classroom/records/quiz";
import type { GradedSubmission } from "../../classroom/records/record";
import { GRADES_FILE } from "../../classroom/reports/grades-table";
import { UserError } from "../../shared/errors";
import { sha256 } from "../../shared/hash";
import { packagePath } from "../../shared/node/paths";
import { type Served, serveLocally, type Site } from "../serve/local-server";
import { deskActions } from "./desk";
import { openSheet, stampOf } from "./open-sheet";
import { type Question, questionsOf, recordsIn } from "./piles";
import { quizActions } from "./quiz-desk";

export interface MarkingOptions {
  marker?: string;
  /** Such as `2/3`. */
  part?: string;
  port?: number;
  encoding?: string;
}

const SCRIPTS = ["marking.js", "quiz.js", "page.js", "kept-edits.js"];

function gradesActions(out: string, marker: string, share: Shard, encoding?: string): Site["actions"] {
  if (!fs.existsSync(path.join(out, MARKS_FILE))) {
    const inside = [...assignmentFolders([out]).values()];
    throw new UserError(
      `${out} has no ${MARKS_FILE}. Name ${inside.join(" or ") || "a folder that mtlab grade or mtlab quiz has written"}.`,
    );
  }
  const catalog = openCatalog(courseAround(out, path.dirname(readSettings(out)?.courseFile ?? "."), "."));
  let graded: { stamp: string; records: GradedSubmission[]; questions: Question[] } | undefined;
  function current(): NonNullable<typeof graded> {
    const stamp = stampOf(path.join(out, GRADES_FILE));
    if (graded?.stamp === stamp) return graded;
    const records = recordsIn(out);
    return (graded = { stamp, records, questions: questionsOf(records, share, catalog) });
  }
  if (current().questions.length === 0)
    throw new UserError(`There is nothing to mark in ${out}: no written answer, and no failed exercise.`);
  const sheet = openSheet(out, () => current().records, catalog, encoding);
  sheet.read();
  backUp(path.join(out, MARKS_FILE));
  return deskActions({
    questions: () => current().questions,
    sheet,
    marker,
    folder: sha256(path.resolve(out), 12),
  });
}

export async function serveMarking(
  out: string,
  { marker, part = "1/1", port, encoding }: MarkingOptions,
): Promise<Served> {
  const [page, actionsOf] = isQuizFolder(out) ? ["quiz.html", quizActions] : ["marking.html", gradesActions];
  const files = [
    ["", page, "text/html"],
    ["marking.css", "marking.css", "text/css"],
    ...SCRIPTS.map((name) => [name, name, "text/javascript"]),
  ];
  const read = (name: string): string =>
    fs.readFileSync(packagePath("lab", "tools", "marking", name), "utf8");
  const site = {
    files: new Map(files.map(([address, name, type]) => [address, { type, body: read(name) }])),
    actions: actionsOf(out, marker?.trim() || os.userInfo().username, parseShard(part, "--part"), encoding),
    root: `/${randomBytes(12).toString("hex")}/`,
    usualPort: 8891,
    tooLong: "That comment is too long.",
  };
  return serveLocally(site, port);
}
