// Gradescope's export of an assignment: a numbered folder for each submission, and one file that says whose and when.
import { parse } from "yaml";
import { z } from "zod";
import { UserError } from "../../shared/errors";
import { parseTime } from "../ledger/time-text";
import type { Person } from "../roster/person";
import { type Entry, readEntry } from "./entries";

export const GRADESCOPE_FILE = "submission_metadata.yml";
const MAX_BYTES = 100e6;

const submitter = z.object({
  ":name": z.string(),
  ":sid": z.string().optional(),
  ":email": z.string().optional(),
});
const exportSchema = z.record(
  z.string(),
  z.object({
    ":submitters": z.array(submitter),
    /** Ruby writes a time with a zone as an object. */
    ":created_at": z
      .union([z.string(), z.object({ utc: z.string() }).transform(({ utc }) => utc)])
      .optional(),
  }),
);

/** By the name of its folder, who handed in each submission, and when. */
export async function readGradescopeExport(
  entry: Entry,
): Promise<Map<string, { authors: Person[]; time?: string }>> {
  const listed = await (entry.bytes > MAX_BYTES ? Promise.reject() : readEntry(entry))
    .then((bytes) =>
      exportSchema.parse(parse(String(bytes), { schema: "failsafe", logLevel: "error", maxAliasCount: -1 })),
    )
    .catch(() => undefined);
  if (!listed)
    throw new UserError(
      `${entry.name} is not as Gradescope writes it, or is over 100 MB. Export the submissions again.`,
    );
  return new Map(
    Object.entries(listed).map(([folder, { ":submitters": people, ":created_at": created = "" }]) => {
      const authors = people.map((it) => ({
        name: it[":name"],
        email: it[":email"] || undefined,
        also: it[":sid"] ? [it[":sid"]] : undefined,
      }));
      return [folder, { authors, time: parseTime(created, null) }];
    }),
  );
}
