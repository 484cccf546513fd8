// Collects one submission into the ledger, and measures each version whose record is missing or out of date.
import fs from "node:fs";
import path from "node:path";
import { writeAtomic } from "../../shared/node/write";
import { addDeliveries, hasSameAnswers, withCollection } from "../ledger/add-deliveries";
import {
  asRecord,
  type Delivery,
  type HandIn,
  LEDGER_VERSION,
  MIGRATED,
  readHandIn,
  versionFile,
  writeHandIn,
} from "../ledger/ledger";
import type { Measured } from "../records/record";
import { digest, fingerprintOf } from "../records/setup-hash";
import { writeStudent } from "../reports/hand-back";
import { findRepository, type Repository } from "./git";
import { type History, readHistory } from "./history";
import { type ExamPlan, measure } from "./measure";
import { type Contents, hashOfFiles, withFiles, withSubmission } from "./open-submission";
import type { Submission } from "./submissions";
import { readWork, snapshotOf } from "./work";

/** What all submissions of a run share. Plain data, so that it can be sent to another process. */
export interface GradingPlan extends ExamPlan {
  out: string;
  /** When this run began and, by the path of a class's folder, when an earlier run last read all of it. */
  startedAt: string;
  collected: Record<string, string>;
  /** Write the student's files as exercises end, for when the whole run may be cut off. */
  writeEarly: boolean;
}

const MILLISECONDS_BETWEEN_WRITES = 500;

/** A submission, or the name of one that is in the ledger and was not given to this run. */
export type Task = Submission | Pick<Submission, "student">;

/** What is in the folder comes last. It has a time if it is committed, or if Gradescope gave one. */
function deliveriesOf(history: Delivery[], present: Delivery): Delivery[] {
  const last = history.at(-1);
  if (last?.work !== present.work) return [...history, present];
  return history.with(-1, { ...last, partners: present.partners, notes: present.notes });
}

/** The earlier record of a delivery's version, perhaps under the id that another course or kit gave it. */
function earlierRecord(earlier: HandIn | undefined, { work, files }: Delivery): Measured | undefined {
  return earlier?.records[
    earlier.deliveries.find((it) => it.work === work || it.files === files)?.work ?? ""
  ];
}

async function recordFor(
  contents: Contents,
  delivery: Delivery,
  handIn: HandIn,
  earlier: HandIn | undefined,
  plan: GradingPlan,
): Promise<Measured> {
  const { out, course, writeEarly } = plan;
  const work = await readWork(contents, plan);
  writeAtomic(versionFile(out, handIn.name, work.id), snapshotOf(work, course));
  const write = (record: Measured): void => writeStudent(out, asRecord(handIn, delivery, record), course);
  // Most exercises take milliseconds, so the files are written once for all that have ended within a moment.
  let latest: Measured;
  let timer: NodeJS.Timeout | undefined;
  const writeSoon = (record: Measured): void => {
    latest = record;
    timer ??= setTimeout(() => {
      timer = undefined;
      try {
        write(latest);
      } catch {
        // The same files are written at the end, which reports the trouble.
      }
    }, MILLISECONDS_BETWEEN_WRITES);
  };
  const report = writeEarly && delivery === handIn.deliveries.at(-1) ? writeSoon : undefined;
  const before = earlierRecord(earlier, delivery);
  const migrated = before ? undefined : earlier?.records[MIGRATED];
  try {
    const record = await measure(work, contents, plan, before ?? migrated, report);
    // Only the very answers that were graded before a lesson was unlocked keep that lesson.
    const isLater = migrated && course.unlocked.length > 0 && !hasSameAnswers(migrated, record);
    return isLater ? await measure(work, contents, plan, undefined, report) : record;
  } finally {
    clearTimeout(timer);
  }
}

async function collect(
  submission: Submission,
  contents: Contents,
  earlier: HandIn | undefined,
  plan: GradingPlan,
): Promise<HandIn> {
  const { student: name, root, members, lms, late, authors, time } = submission;
  const source = members?.map((member) => path.posix.basename(member)).join(", ") ?? path.basename(root);
  const origin = path.join(root, members?.find((member) => member.endsWith("/")) ?? members?.[0] ?? "");
  // What is uploaded came when it was uploaded, whatever its commits say.
  const repository = lms || authors ? undefined : findRepository(origin, contents.notebooks);
  const files = await hashOfFiles(contents);
  const names = [...contents.notebooks, ...contents.modelFiles].map((entry) => entry.name);
  const seen = [
    files,
    names,
    contents.notes,
    source,
    lms,
    late,
    authors,
    time,
    repository?.commits("-1", "HEAD"),
    repository?.tips,
  ];
  const state = digest([seen, repository?.isShallow, plan.setup, plan.course.late.due]);
  const look = { origin, collectedAt: plan.startedAt, fetchedAt: repository?.fetchedAt };
  if (earlier?.state === state) return withCollection(earlier, earlier, look);

  const { id: work, notes, isBlank } = await readWork(contents, plan);
  if (isBlank && repository?.commits("-1", "--branches", "--remotes", "--not", ...repository.tips).length)
    notes.push(
      "The branch that is checked out has no answers. Other branches have further commits, and are not graded.",
    );
  const { deliveries, readBackTo }: History = repository
    ? await readHistory(repository, plan)
    : { deliveries: [] };
  const timeFrom = time === undefined ? undefined : "Gradescope";
  const present: Delivery = {
    files,
    work,
    time,
    timeFrom,
    isFlaggedLate: late,
    partners: contents.partners,
    notes,
  };
  const fresh: HandIn = {
    ...{ version: LEDGER_VERSION, name, source, lms, authors, state, readBackTo, ...look },
    deliveries: deliveriesOf(deliveries, present),
    records: {},
  };
  for (const delivery of fresh.deliveries.toReversed()) {
    const kept = earlier?.records[delivery.work];
    const grade = (opened: Contents): Promise<Measured> => recordFor(opened, delivery, fresh, earlier, plan);
    fresh.records[delivery.work] ??=
      kept?.fingerprint === fingerprintOf(plan.setup, delivery.work)
        ? kept
        : delivery.work === work
          ? await grade(contents)
          : await withFiles((repository as Repository).filesAt(delivery.files), grade);
  }
  return addDeliveries(earlier, fresh, plan.collected[members ? root : path.dirname(root)]);
}

/** Measures again, from their snapshots, the versions that were measured with another course, seed or kit. */
async function renewStored({ name, records }: HandIn, plan: GradingPlan): Promise<void> {
  for (const [id, before] of Object.entries(records)) {
    const root = versionFile(plan.out, name, id);
    const fingerprint = fingerprintOf(plan.setup, id);
    if (before.fingerprint === fingerprint || !fs.existsSync(root)) continue;
    const record = await withSubmission({ root }, async (contents) =>
      measure(await readWork(contents, plan), undefined, plan, before),
    );
    records[id] = { ...record, refused: before.refused, fingerprint };
  }
}

/** Brings the student's ledger up to date. False if all of the work had been graded in the same way. */
export async function gradeSubmission(task: Task, plan: GradingPlan): Promise<boolean> {
  const earlier = readHandIn(plan.out, task.student);
  const handIn =
    "root" in task ? await withSubmission(task, (it) => collect(task, it, earlier, plan)) : earlier;
  if (!handIn) return false;
  const known = Object.values(earlier?.records ?? {}).map(({ fingerprint }) => fingerprint);
  await renewStored(handIn, plan);
  writeHandIn(plan.out, handIn);
  return Object.values(handIn.records).some(({ fingerprint }) => !known.includes(fingerprint));
}
