// `mtlab mark`: the marking page of one grades folder.
import { randomBytes } from "node:crypto";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { courseAround, openCatalog } from "../../classroom/course/catalog";
import { parseShard } from "../../classroom/grade/shards";
import { backUp, MARKS_FILE } from "../../classroom/marks/marks-sheet";
import { assignmentFolders, readSettings } from "../../classroom/records/grades-folder";
import type { GradedSubmission } from "../../classroom/records/record";
import { GRADES_FILE } from "../../classroom/reports/grades-table";
import { UserError } from "../../shared/errors";
import { sha256 } from "../../shared/hash";
import { packagePath } from "../../shared/node/paths";
import { type Served, serveLocally } from "../serve/local-server";
import { deskActions } from "./desk";
import { openSheet, stampOf } from "./open-sheet";
import { type Question, questionsOf, recordsIn } from "./piles";

export interface MarkingOptions {
  marker?: string;
  /** Such as `2/3`. */
  part?: string;
  port?: number;
  encoding?: string;
}

const FILES = [
  ["", "marking.html", "text/html"],
  ["marking.css", "marking.css", "text/css"],
  ["marking.js", "marking.js", "text/javascript"],
  ["kept-edits.js", "kept-edits.js", "text/javascript"],
];

export async function serveMarking(
  out: string,
  { marker, part = "1/1", port, encoding }: MarkingOptions,
): Promise<Served> {
  if (!fs.existsSync(path.join(out, MARKS_FILE))) {
    const inside = [...assignmentFolders([out]).values()];
    throw new UserError(
      `${out} has no ${MARKS_FILE}. Name ${inside.join(" or ") || "a folder that mtlab grade has written"}.`,
    );
  }
  const share = parseShard(part, "--part");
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
  const read = (name: string): string =>
    fs.readFileSync(packagePath("lab", "tools", "marking", name), "utf8");
  const site = {
    files: new Map(FILES.map(([address, name, type]) => [address, { type, body: read(name) }])),
    actions: deskActions({
      questions: () => current().questions,
      sheet,
      marker: marker?.trim() || os.userInfo().username,
      folder: sha256(path.resolve(out), 12),
    }),
    root: `/${randomBytes(12).toString("hex")}/`,
    usualPort: 8891,
    tooLong: "That comment is too long.",
  };
  return serveLocally(site, port);
}
