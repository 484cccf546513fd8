// The ledger: what came under each name, and when. students/NAME/ledger.json holds every delivery and what the grader
// measured of each version, and students/NAME/versions/ holds the notebooks. Whose work it is, the roster says.
import fs from "node:fs";
import path from "node:path";
import { z } from "zod";
import { readFormat } from "../../shared/formats";
import { host } from "../../shared/host";
import { formatJson } from "../../shared/json";
import { MAX_FILE_BYTES } from "../../shared/node/bytes";
import { writeAtomic } from "../../shared/node/write";
import { foldText } from "../../shared/text";
import { sumOf } from "../records/final-grade";
import {
  type GradedSubmission,
  lmsSchema,
  type Measured,
  measuredSchema,
  recordIn,
  RESULT_VERSION,
  studentPath,
} from "../records/record";
import { type Person, personSchema } from "../roster/person";

export const LEDGER_VERSION = 1;
const LEDGER_FILE = "ledger.json";
/** The files and the version of a delivery that is known only from a record of version 1. */
export const MIGRATED = "migrated";

const deliverySchema = z.object({
  /** A hash of the files that came, or the id of a commit. */
  files: z.string(),
  /** The id of the version that they hold: a hash of the assignment's answers, and of nothing else. */
  work: z.string(),
  /** ISO 8601. */
  time: z.string().optional(),
  timeFrom: z.enum(["git", "Canvas", "Gradescope", "Moodle", "instructor"]).optional(),
  /** The last run that looked for this work and didn't find it. */
  absentAt: z.string().optional(),
  /** Canvas's download says that work is late, but not when it came. */
  isFlaggedLate: z.boolean().optional(),
  /** A commit on a branch that was merged later, or that is fetched but not pulled. */
  isSide: z.boolean().optional(),
  /** Those whom it names as sharing its grade. */
  partners: z.array(z.string()).optional(),
  notes: z.array(z.string()),
});

const handInSchema = z.object({
  version: z.literal(LEDGER_VERSION),
  /** Unique in its grades folder. */
  name: z.string(),
  /** The file or folder that last came, by name and by path. */
  source: z.string(),
  origin: z.string().optional(),
  lms: lmsSchema.optional(),
  /** Who handed it in, as Moodle's worksheet or Gradescope's export says. A group on Gradescope has several. */
  authors: z.array(personSchema).optional(),
  /** The deadline of an extension that Moodle's worksheet states. */
  extendedTo: z.string().optional(),
  /** When a run last collected it, a hash of what that run saw, and for a clone when it had been fetched. */
  collectedAt: z.string().optional(),
  state: z.string().optional(),
  fetchedAt: z.number().optional(),
  /** The deadline back to which its history was read, if there are older commits. */
  readBackTo: z.string().optional(),
  /** In the order in which they were last seen. */
  deliveries: z.array(deliverySchema).min(1),
  /** By the id of the version. */
  records: z.record(z.string(), measuredSchema),
});

export type Delivery = z.infer<typeof deliverySchema>;
export type HandIn = z.infer<typeof handInSchema>;
type Sender = Pick<HandIn, "name" | "lms" | "authors">;

const LEDGER = {
  version: LEDGER_VERSION,
  schema: handInSchema,
  maxBytes: MAX_FILE_BYTES,
  cure: "Restore it from a copy. If you delete it instead, this student's earlier versions and their times are lost",
};

function migrated(record: GradedSubmission): HandIn {
  const { student: name, source, origin, lms, late, submittedAt: time, partners, notes } = record;
  const timeFrom = time === undefined ? undefined : "git";
  return {
    ...{ version: LEDGER_VERSION, name, source, origin, lms },
    deliveries: [{ files: MIGRATED, work: MIGRATED, time, timeFrom, isFlaggedLate: late, partners, notes }],
    records: { [MIGRATED]: measuredSchema.parse(record) },
  };
}

function handInAt(folder: string): HandIn | undefined {
  const file = path.join(folder, LEDGER_FILE);
  if (fs.existsSync(file)) return readFormat(file, LEDGER);
  const record = recordIn(folder);
  return record?.version === 1 && record.renamedTo === undefined ? migrated(record) : undefined;
}

export const readHandIn = (out: string, name: string): HandIn | undefined => handInAt(studentPath(out, name));

export function readLedger(out: string): HandIn[] {
  return host
    .list(path.join(out, "students"))
    .flatMap((folder) => handInAt(path.join(out, "students", folder)) ?? [])
    .sort((a, b) => (a.name < b.name ? -1 : 1));
}

export function writeHandIn(out: string, handIn: HandIn): void {
  const file = studentPath(out, handIn.name, LEDGER_FILE);
  const text = formatJson(handInSchema.parse(handIn));
  if (!fs.existsSync(file) || fs.readFileSync(file, "utf8") !== text) writeAtomic(file, text);
}

/** One version with what is known of its delivery. By default it is the one that was last collected. */
export function asRecord(
  { name, source, lms, deliveries, records }: HandIn,
  { work, notes, time, isFlaggedLate = false }: Delivery = deliveries[deliveries.length - 1],
  record: Measured = records[work],
): GradedSubmission {
  const score = sumOf(record.tests, (test) => test.score);
  const maxScore = sumOf(record.tests, (test) => test.maxScore);
  const known = { student: name, source, lms, late: isFlaggedLate, submittedAt: time, notes };
  return { version: RESULT_VERSION, ...known, score, maxScore, ...record };
}

/** The notebooks of one version, from which it is graded again once its files have been replaced. */
export const versionFile = (out: string, name: string, work: string): string =>
  studentPath(out, name, "versions", `${work}.zip`);

/** The person that a hand-in's own name gives. Canvas's anonymous ids are no user ids. */
export function senderOf({ name, lms }: Sender): Person {
  if (lms?.name === undefined) return { name };
  return { name: lms.name, [lms.system]: lms.id };
}

/** What stays the same when one sender hands in again. Moodle numbers its groups apart from its participants. */
function keyOf({ name, lms, authors }: Sender): string {
  if (lms) return `${lms.system} ${lms.id} ${lms.system === "moodle" ? foldText(lms.name ?? "") : ""}`;
  return `named ${foldText(authors?.[0].email ?? name)}`;
}

/** The name under which `ledger` holds each sender's work, or a free one for a sender who is new. */
export function namesIn(ledger: Sender[], senders: Sender[]): string[] {
  const known = new Map(ledger.map((one) => [keyOf(one), one.name]));
  const taken = new Set(ledger.map(({ name }) => foldText(name)));
  return senders.map((sender) => {
    const own = known.get(keyOf(sender));
    known.delete(keyOf(sender));
    if (own !== undefined) return own;
    let name = taken.has(foldText(sender.name)) ? `${sender.name} (${sender.lms?.id ?? 2})` : sender.name;
    for (let number = 3; taken.has(foldText(name)); number++) name = `${sender.name} (${number})`;
    taken.add(foldText(name));
    return name;
  });
}
