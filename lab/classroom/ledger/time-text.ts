// Times and durations as people and their systems write them. What could mean two things is not read at all.
import { DateTime, Info } from "luxon";
import { foldText } from "../../shared/text";

/** The languages whose months and units are known. */
const LANGUAGES = "en de fr es ca pt it nl sv da nb fi pl cs ro hu el tr ru uk he ar id vi ja zh ko".split(
  " ",
);
const SECONDS = { year: 365 * 86_400, week: 7 * 86_400, day: 86_400, hour: 3600, minute: 60, second: 1 };
const WORD = /\p{L}[\p{L}\p{M}]*/gu;
const CLOCK =
  /(\d{1,2})[:h](\d\d)(?::(\d\d)(?:[.,]\d+)?)? ?(?:([ap])\.? ?m\b\.?)? ?(z\b|utc|gmt)? ?([+-]\d\d?(?::?\d\d)?)?/;

/** What each word means. One that means different things in two languages means NaN. */
function dictionary(entries: [text: string, meaning: number][]): Map<string, number> {
  const meanings = new Map<string, number>();
  for (const [text, meaning] of entries) {
    const word = foldText(text).match(WORD)?.at(-1) ?? "";
    meanings.set(word, (meanings.get(word) ?? meaning) === meaning ? meaning : NaN);
  }
  return meanings;
}

let months: Map<string, number> | undefined;
let units: Map<string, number> | undefined;

function monthIn(text: string): number | undefined {
  months ??= dictionary(
    [
      Info.months("short", { locale: "en" }),
      ...LANGUAGES.map((locale) => Info.monthsFormat("long", { locale })),
    ].flatMap((names) => names.map((name, i): [string, number] => [name, i + 1])),
  );
  return text
    .match(WORD)
    ?.map((word) => months?.get(word))
    .find(Boolean);
}

function dayIn(text: string): { year: number; month?: number; day: number } | undefined {
  const numbers = (text.match(/\d+/g) ?? []).map(Number);
  const year = numbers.find((number) => number > 1900);
  const [a, b, ...more] = numbers.filter((number) => number !== year);
  if (year === undefined || a === undefined || more.length > 0) return undefined;
  if (b === undefined) return { year, month: monthIn(text), day: a };
  if (numbers[0] === year || b > 12 || a === b) return { year, month: a, day: b };
  return a > 12 || /\d\.\d/.test(text) ? { year, month: b, day: a } : undefined;
}

/** The moment in UTC, as ISO 8601. A time that states no offset is in `zone`, and without one it can't be read. */
export function parseTime(typed: string, zone: string | null): string | undefined {
  const text = foldText(typed);
  const [clock = "", hours, minutes, seconds = 0, half, utc, offset] = CLOCK.exec(text) ?? [];
  const date = dayIn(text.replace(clock, " "));
  const stated = offset ? `utc${offset.replace(/^(.\d\d)(\d\d)$/, "$1:$2")}` : utc && "utc";
  // Such as CST, which three continents use.
  const hasZoneName = !stated && /\b[A-Z]{1,4}T\)?$/.test(typed.trim());
  if (!clock || !date?.month || hasZoneName || !(stated || zone)) return undefined;
  const hour = half ? (Number(hours) % 12) + (half === "p" ? 12 : 0) : Number(hours);
  const parts = { ...date, hour, minute: Number(minutes), second: Number(seconds) };
  const time = DateTime.fromObject(parts, { zone: stated || (zone as string) });
  return time.isValid ? time.toJSDate().toISOString() : undefined;
}

/** The seconds in a text such as `6 days 10 hours late`. 0 if it has no number, and NaN if one can't be read. */
export function parseDuration(text: string): number {
  units ??= dictionary([
    ...Object.entries({
      min: 60,
      mins: 60,
      s: 1,
      sec: 1,
      secs: 1,
      sek: 1,
      h: 3600,
      std: 3600,
      tagen: 86_400,
    }),
    ...LANGUAGES.flatMap((locale) =>
      Object.entries(SECONDS).flatMap(([unit, seconds]) => {
        const format = new Intl.NumberFormat(locale, { style: "unit", unit, unitDisplay: "long" });
        return [1, 3, 11].map((count): [string, number] => [format.format(count), seconds]);
      }),
    ),
  ]);
  const parts = [...foldText(text).matchAll(/(\d+) ?([\p{L}\p{M}]*)/gu)];
  return parts.reduce((sum, [, count, word]) => sum + Number(count) * (units?.get(word) ?? NaN), 0);
}
