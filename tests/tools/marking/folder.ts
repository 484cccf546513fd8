// A graded class of five, with its marking server and its spreadsheet.
import fs from "node:fs";
import path from "node:path";
import { onTestFinished, vi } from "vitest";
import { formatTable } from "../../../lab/shared/node/csv";
import { serveMarking } from "../../../lab/tools/marking/serve-marking";
import { COURSE, handBackRecords, objectsOf, record, result, written } from "../../classroom/reports/records";
import { scratch } from "../../support/cli";

/** Their code passes for 4 points, unless `wrongCode` is given. */
export const student = (name, answer, wrongCode) =>
  record(name, {
    manual: [written(answer, "why-scale")],
    tests: [
      result("attention", 4, wrongCode ? "failed" : "passed", {
        code: wrongCode ?? "return q;",
        message: "Not scaled.",
      }),
    ],
  });

/** The first two answers are equal, and are the first that the page shows. */
export const CLASS = [
  student("student-001", "It **saturates**."),
  student("student-002", "it **saturates**. "),
  student("student-003", "<img src=x> Variance $d$."),
  student("student-004", "No idea.", "return q < k;"),
  student("student-005", "Gradients."),
];

export async function gradedFolder(records = CLASS, options = {}) {
  const log = vi.spyOn(console, "error").mockImplementation(() => {});
  const out = scratch();
  const sheet = path.join(out, "marks.csv");
  const folder = {
    out,
    sheet,
    said: () => log.mock.calls.join("\n"),
    rows: () => objectsOf(fs.readFileSync(sheet)),
    rowOf: (name) => folder.rows().find((row) => row.student === name),
    feedback: (name) => fs.readFileSync(path.join(out, "students", name, "feedback.html"), "utf8"),
    /** Grades again, with any new hand-ins, and gives the totals. */
    regrade: async (handedIn = [], more = {}) =>
      (await handBackRecords(out, handedIn, COURSE, more)).map(({ total }) => total),

    /** Opens marks.csv. The function that it gives edits that copy, and saves all of it. */
    openInSpreadsheet() {
      const rows = folder.rows();
      return (edit = () => {}) => {
        edit(rows);
        const columns = Object.keys(rows[0]);
        const table = [columns, ...rows.map((row) => columns.map((name) => row[name]))];
        fs.writeFileSync(sheet, formatTable(table, { separator: ";" }));
      };
    },

    async serve(more) {
      const { url, close } = await serveMarking(out, { port: 0, marker: "ta-1", ...more });
      onTestFinished(close);
      async function ask(action, body) {
        const request = { method: "POST", body: JSON.stringify({ question: "why-scale", ...body }) };
        return (await fetch(url + action, request)).json();
      }
      /** Saves one field as a page that is up to date does. */
      async function save(field, target, value = "", question = "why-scale") {
        const { rubric, verdicts } = await ask("state", { question });
        const seen =
          rubric.find(({ id }) => id === target)?.[field === "delete" ? "uses" : field] ??
          verdicts[target]?.seen[field === "comment" ? field : "mark"];
        const reply = await ask("save", { question, field, target, value, seen: String(seen) });
        if (reply.error) throw new Error(reply.error);
        return reply;
      }
      const keys = async (question = "why-scale") =>
        (await ask("answers", { question })).piles.map(({ key }) => key);
      const add = async (text, points) => (await save("add", text, points)).rubric.at(-1).id;
      return { url, close, ask, save, keys, add };
    },
  };
  await folder.regrade(records, options);
  return folder;
}
