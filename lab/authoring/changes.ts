// An instructor's changes to one of the kit's lessons. docs/courses.md describes the file, TOPIC/changes.md.
import type { Sources } from "../classroom/course/sources";
import { UserError } from "../shared/errors";

const CONTEXT = 60;

/** What a change has replaced in the kit, with the text on either side. */
export interface Replaced {
  text: string;
  before?: string;
  after?: string;
}

/** By a key for each change: what it replaced in the last build, and in this one. `notes` hears where those differ. */
export interface Replacements {
  earlier: Record<string, Replaced>;
  now: Record<string, Replaced>;
  notes: string[];
}

/** A pattern for this text, however it is wrapped. */
const loosely = (text: string): string => text.replace(/[$()*+.?[\\\]^{|}]/g, "\\$&").replace(/\s+/g, "\\s+");

function noteReplaced(
  { earlier, now, notes }: Replacements,
  key: string,
  where: string,
  replaced: Replaced,
): void {
  now[key] = replaced;
  if (!Object.hasOwn(earlier, key) || earlier[key].text === replaced.text) return;
  const lines = replaced.text.split("\n").filter((line) => !earlier[key].text.split("\n").includes(line));
  const shown = lines.map((line) => `\n  ${line}`).join("");
  notes.push(
    `${where}: what this replaces has changed in the kit. Yours is kept.${shown && ` The kit now has:${shown}`}`,
  );
}

/** A course's file takes the place of the kit's file of the same name. */
export function noteReplacedFiles({ own, kit }: Sources, replacements: Replacements): void {
  for (const [name, text] of kit)
    if (own.has(name)) noteReplaced(replacements, name, `solutions/src/${name}`, { text });
}

/** The start and the end of the one place that the pattern's group matches. */
function placeOf(lesson: string, pattern: string): [number, number] | undefined {
  const found = [...lesson.matchAll(new RegExp(pattern, "gmd"))];
  return found.length === 1 ? found[0].indices?.[1] : undefined;
}

const blockWithId = (lesson: string, id: string): [number, number] | undefined =>
  placeOf(lesson, `^(::: (?:exercise [\\w-]+/|question |target )${id}(?: .*)?\\n[^]*?^:::)$`);

/** A passage that the kit has reworded is found by what stood around it. */
function passage(lesson: string, quote: string, last?: Replaced): [number, number] | undefined {
  const around = last && `${loosely(last.before ?? "")}([^]*?)${loosely(last.after ?? "")}`;
  return placeOf(lesson, `(${loosely(quote)})`) ?? (around ? placeOf(lesson, around) : undefined);
}

/** The text of `lesson` with the changes that the file `name` lists. */
export function applyChanges(
  lesson: string,
  name: string,
  changes: string,
  replacements: Replacements,
): string {
  const parts = [...changes.matchAll(/^@@(.*)\n?([^]*?)(?=^@@|(?![^]))/gm)];
  if (parts.length === 0 && changes.trim())
    throw new UserError(`solutions/src/${name} has no line that begins with @@.`);
  const edits: { start: number; end: number; text: string; where: string }[] = [];
  for (let part; (part = parts.shift());) {
    const where = `solutions/src/${name}, line ${changes.slice(0, part.index).split("\n").length}`;
    const [, verb, id] = /^(replace|after)(?: ([\w-]+))?$/.exec(part[1].trim()) ?? [];
    const quote = part[2].trim();
    const second = !id && verb === "replace" && parts[0]?.[1].trim() === "with" ? parts.shift() : undefined;
    if (!id && !(second && quote))
      throw new UserError(
        `${where}: expected "@@ after ID", "@@ replace ID", or "@@ replace" with a passage and then "@@ with".`,
      );
    const key = `${name} ${id ?? quote}`;
    const place = id ? blockWithId(lesson, id) : passage(lesson, quote, replacements.earlier[key]);
    if (!place)
      throw new UserError(
        `${where}: the kit's lesson ${id ? `has no exercise or question "${id}"` : "must have this passage exactly once"}. If the kit has changed, look at its lesson, and mend this.`,
      );
    const [start, end] = place;
    if (verb === "after") edits.push({ start: end, end, text: `\n\n${quote}`, where });
    else {
      const before = lesson.slice(Math.max(0, start - CONTEXT), start);
      noteReplaced(replacements, key, where, {
        text: lesson.slice(start, end),
        before,
        after: lesson.slice(end, end + CONTEXT),
      });
      edits.push({ start, end, text: second?.[2].trim() ?? quote, where });
    }
  }
  edits.sort((a, b) => a.start - b.start);
  return edits.reduceRight((text, edit, i) => {
    if (i > 0 && edit.start < edits[i - 1].end)
      throw new UserError(`${edit.where} and ${edits[i - 1].where} change the same text.`);
    return text.slice(0, edit.start) + edit.text + text.slice(edit.end);
  }, lesson);
}
