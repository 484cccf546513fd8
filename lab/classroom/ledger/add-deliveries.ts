// Adds what one run collected to what the ledger knew. No delivery is lost, and none gets a later time.
import { least } from "d3-array";
import type { Measured } from "../records/record";
import { type Delivery, type HandIn, MIGRATED } from "./ledger";

/** Whether `now` has every answer that an earlier record has, and no other in the same lessons. */
export function hasSameAnswers(earlier: Measured, now: Measured): boolean {
  const answersOf = ({ tests, manual, model }: Measured): string =>
    JSON.stringify([tests.map(({ code }) => code), manual.map(({ answer }) => answer), model?.parameters]);
  return answersOf(earlier) === answersOf(now);
}

/** The earlier deliveries, each with the id that its version has now. Another course or kit may give another id. */
function withCurrentIds(earlier: HandIn, fresh: HandIn): Delivery[] {
  return earlier.deliveries.flatMap((delivery) => {
    const record = earlier.records[delivery.work];
    const isMigrated = delivery.work === MIGRATED;
    const same = fresh.deliveries.find(
      ({ files, work }) =>
        files === delivery.files || (isMigrated && hasSameAnswers(record, fresh.records[work])),
    );
    // The first release's records hold no code, so nothing says whether this is the same work. The files decide.
    if (isMigrated && !same && record.tests.every(({ code }) => code === undefined)) return [];
    return { ...delivery, work: same?.work ?? delivery.work };
  });
}

/**
 * When a new delivery was last looked for in vain. Work that was there without a time, and a commit that lies
 * behind a known one, had come by the time that those were first seen.
 */
function absenceOf(
  delivery: Delivery,
  fresh: Delivery[],
  known: Delivery[],
  lastRun?: string,
): string | undefined {
  const later = delivery.isSide ? [] : fresh.slice(fresh.indexOf(delivery) + 1);
  const witness =
    known.find(({ work, time }) => work === delivery.work && time === undefined) ??
    known.find(({ files }) => later.some((it) => it.files === files && it.timeFrom === "git" && !it.isSide));
  return witness ? witness.absentAt : lastRun;
}

/** A delivery that was seen again keeps its time, unless the same source now gives an earlier one. */
function seenAgain(known: Delivery, again: Delivery): Delivery {
  const isEarlier = again.timeFrom === known.timeFrom && String(again.time) < String(known.time);
  const { time, timeFrom } = known.time === undefined || isEarlier ? again : known;
  const isFlaggedLate = known.isFlaggedLate && again.isFlaggedLate;
  return { ...again, time, timeFrom, isFlaggedLate, absentAt: known.absentAt };
}

/** Notes that a run has looked at the hand-in. A clone that was not fetched again shows nothing of what came since. */
export function withCollection(
  handIn: HandIn,
  earlier: HandIn | undefined,
  look: Pick<HandIn, "origin" | "collectedAt" | "fetchedAt">,
): HandIn {
  const isSameLook = look.fetchedAt !== undefined && look.fetchedAt === earlier?.fetchedAt;
  const { origin, fetchedAt } = look;
  return { ...handIn, origin, fetchedAt, collectedAt: isSameLook ? earlier.collectedAt : look.collectedAt };
}

/** `lastRun` is when the class's folder was last read, for a name that was not in it then. */
export function addDeliveries(earlier: HandIn | undefined, fresh: HandIn, lastRun?: string): HandIn {
  const known = earlier ? withCurrentIds(earlier, fresh) : [];
  const unseen = new Set(known);
  const added = fresh.deliveries.map((delivery): Delivery => {
    // The same files, after others, are a return to that version. A commit is always itself.
    const mayBeReturn = delivery.timeFrom !== "git" && delivery === fresh.deliveries.at(-1);
    const same = (mayBeReturn ? known.slice(-1) : known).find(
      (it) => unseen.has(it) && it.files === delivery.files,
    );
    if (same && unseen.delete(same)) return seenAgain(same, delivery);
    const absentAt = absenceOf(delivery, fresh.deliveries, known, earlier ? earlier.collectedAt : lastRun);
    return { ...delivery, absentAt: absentAt ?? delivery.absentAt };
  });
  const deliveries = [...unseen, ...added];
  const recordOf = (work: string): Measured => {
    const both = [fresh.records[work], earlier?.records[work]].filter((record) => record !== undefined);
    // A shard that starts afresh can't know that this version came before a lesson was unlocked.
    return least(both, ({ unlocked = [] }) => unlocked.length) as Measured;
  };
  const records = Object.fromEntries(deliveries.map(({ work }) => [work, recordOf(work)]));
  return withCollection(
    {
      ...fresh,
      authors: fresh.authors ?? earlier?.authors,
      extendedTo: earlier?.extendedTo,
      deliveries,
      records,
    },
    earlier,
    fresh,
  );
}
