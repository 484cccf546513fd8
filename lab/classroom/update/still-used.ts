// A corrected cell may no longer declare a name that the student's own code uses, such as an import.
import { convertCell } from "../cells/convert";
import { parseCell } from "../cells/statements";
import { declaredNames } from "../cells/syntax";

/** Also those that are taken from earlier lessons. */
const namesIn = (source: string): string[] => [
  ...declaredNames(source),
  ...parseCell(source).statements.flatMap(({ declares }) => declares),
];

/**
 * For each cell of code as it was `before`, its statements that the code as it is `after` can't do without.
 * The text is empty where there are none.
 */
export function stillUsed(before: string[], after: string[]): string[] {
  const gone = before.map((source) => (after.includes(source) ? "" : source));
  const declared = new Set(gone.some(Boolean) ? after.flatMap(namesIn) : []);
  const lost = new Set(gone.flatMap(namesIn).filter((name) => !declared.has(name)));
  if (lost.size === 0) return before.map(() => "");

  const statements = gone.map((source) => parseCell(source).statements.map((it) => it.source().trim()));
  const kept = new Set<string>();
  // A set that grows while it is walked, since a statement that is kept may use another.
  const users = new Set(after.filter((source) => !parseCell(source).problem));
  for (const user of users) {
    const wanted = convertCell(user).uses.filter((name) => lost.has(name));
    for (const statement of wanted.length > 0 ? statements.flat() : []) {
      if (!namesIn(statement).some((name) => wanted.includes(name))) continue;
      kept.add(statement);
      users.add(statement);
    }
  }
  return statements.map((some) => some.filter((statement) => kept.has(statement)).join("\n"));
}
