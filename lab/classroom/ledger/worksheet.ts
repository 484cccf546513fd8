// Moodle's download names a student by a number that holds for one assignment. Its worksheet says who that is.
import { UserError } from "../../shared/errors";
import type { List, Row } from "../roster/list";
import { finderOf, lettersOf } from "../roster/person";
import type { HandIn } from "./ledger";

/** Moodle may put a login or a group before the name, and an anonymous download says only `Participant`. */
function bearsName({ lms }: HandIn, { person }: Row): boolean {
  const name = lms?.name ?? "";
  const forms = [lettersOf(name), lettersOf(name + person.moodle)];
  return (
    finderOf([person])({ name }).people.length > 0 ||
    forms.some((form) => form.endsWith(lettersOf(person.name)))
  );
}

/** Notes in each hand-in whose row it is. The name must fit too, since a group's number may be some participant's. */
export function attachWorksheet(ledger: HandIn[], { table, rows }: List): void {
  const byNumber = new Map(rows.map((row) => [row.person.moodle, row]));
  const fromMoodle = ledger.filter(({ lms }) => lms?.system === "moodle");
  let attached = 0;
  for (const handIn of fromMoodle) {
    const row = byNumber.get(handIn.lms?.id);
    if (!row || !bearsName(handIn, row)) continue;
    handIn.authors = [row.person];
    attached++;
  }
  const find = finderOf(rows.map(({ person }) => person));
  if (attached === 0 && fromMoodle.some(({ lms }) => find({ name: lms?.name ?? "" }).people.length > 0))
    throw new UserError(
      `${table.name} gives these students other numbers than their folders have, so it is another assignment's ` +
        "worksheet. Download it from the same assignment as the submissions.",
    );
}
