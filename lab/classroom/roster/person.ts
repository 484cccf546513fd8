// What a file says about a person, and which people of a list that can mean.
import { group } from "d3-array";
import { z } from "zod";
import { foldText } from "../../shared/text";

export const personSchema = z.object({
  name: z.string(),
  /** What the instructor's own list, or the roster, calls them. */
  id: z.string().optional(),
  email: z.string().optional(),
  /** Canvas's user id, which lasts. */
  canvas: z.string().optional(),
  /** Moodle's participant number, which holds for one assignment only. */
  moodle: z.string().optional(),
  /** Logins, student numbers and other spellings of the name. */
  also: z.array(z.string()).optional(),
});
export type Person = z.infer<typeof personSchema>;

/** From the surest to the loosest. */
export const EVIDENCE = ["id", "name", "spelling"] as const;
export type Evidence = (typeof EVIDENCE)[number];

/** The name, with whatever tells this person from a namesake. matches.csv has a row for each label. */
export function labelOf({ name, id, email, canvas, moodle, also }: Person, assignment?: string): string {
  if (canvas) return `${name} (Canvas ${canvas})`;
  if (email) return `${name} <${email}>`;
  if (moodle) return `${name} (Moodle ${moodle}${assignment ? `, ${assignment}` : ""})`;
  const other = id ?? also?.[0];
  return other && other !== name ? `${name} (${other})` : name;
}

/** Canvas drops the spaces, signs and accents of a name, and so do people who name a folder. */
export function lettersOf(text: string): string {
  return foldText(text)
    .normalize("NFD")
    .replace(/[\u0300-\u036f]|[^\p{L}\p{M}\p{N}]/gu, "");
}

/** A spreadsheet makes 7 of 007. */
export const withoutZeros = (text: string): string => foldText(text).replace(/^'?0*(?=\d+$)/, "");

/** The letters of a name, with the family name first and last. */
function spellingsOf(name: string): string[] {
  const words = name.split(name.includes(",") ? "," : " ");
  const orders = words.map((_, i) => [...words.slice(i), ...words.slice(0, i)].join(""));
  return [withoutZeros(name), ...orders.map(lettersOf)];
}

function keysOf({ name, id, email, canvas, also = [] }: Person): Record<Evidence, string[]> {
  const logins = [email, ...also].map((text) => text?.split("@")[0]);
  const names = [name, id, email, canvas, ...also, ...logins].flatMap((text) => text || []);
  return {
    id: [canvas && `canvas ${canvas}`, email && foldText(email)].flatMap((key) => key || []),
    name: names.map(foldText),
    spelling: names.flatMap((text) => spellingsOf(text.slice(0, 200))).filter(Boolean),
  };
}

/** Whether their ids prove that these are two people, whatever their names. */
export function areTwoPeople(a: Person, b: Person): boolean {
  if (a.canvas && b.canvas) return a.canvas !== b.canvas;
  return Boolean(a.email && b.email && foldText(a.email) !== foldText(b.email));
}

export interface Fit<T> {
  people: T[];
  evidence: Evidence;
}

/** Gives a function that finds all of `people` who could be meant, by the surest evidence that fits any. */
export function finderOf<T extends Person>(people: T[]): (person: Person) => Fit<T> {
  const entries = people.flatMap((one) => {
    const keys = keysOf(one);
    return EVIDENCE.flatMap((evidence) => keys[evidence].map((key) => ({ one, key: `${evidence} ${key}` })));
  });
  const index = group(entries, ({ key }) => key);
  return (person) => {
    const keys = keysOf(person);
    for (const evidence of EVIDENCE) {
      const found = keys[evidence].flatMap((key) => index.get(`${evidence} ${key}`) ?? []);
      const possible = [...new Set(found.map(({ one }) => one))].filter((one) => !areTwoPeople(one, person));
      if (possible.length > 0) return { people: possible, evidence };
    }
    return { people: [], evidence: "spelling" };
  };
}

/** The order of a class list, in which Álvarez comes before Baker. It is the same on every machine. */
export const byName = new Intl.Collator("en").compare;

/** The first few names, for a message. Canvas writes a name as `Family, Given`. */
export function someNames(names: string[]): string {
  const shown = names.length > 8 ? [...names.slice(0, 8), `and ${names.length - 8} more`] : names;
  return shown.join(shown.some((name) => name.includes(",")) ? "; " : ", ");
}
