import { UserError } from "../../../shared/errors";

/**
 * What to look for: a plain string, a regular expression, or `{ regex }` in the dialect of tokenizer.json, Oniguruma.
 * A `RegExp` is stored in that dialect too, so its `\w`, `\d` and `\b` know all of Unicode, and `^` and `$` match at each line.
 */
export type Pattern = string | RegExp | { regex: string };

/** Writes the escapes that only JavaScript has in Oniguruma's way. */
function toOniguruma({ source, flags }: RegExp): string {
  const body = source.replace(
    /\\u\{(\w+)\}|\\([pP])\{(?:Script|sc|General_Category|gc)=|\\./gs,
    (escape, code, p) => (code ? `\\x{${code}}` : p ? `\\${p}{` : escape),
  );
  // Oniguruma's name for the flag `s` is `m`.
  const modes = (flags.includes("i") ? "i" : "") + (flags.includes("s") ? "m" : "");
  return modes ? `(?${modes})${body}` : body;
}

/** A pattern as tokenizer.json spells it. */
export function patternJson(pattern: Pattern): { String: string } | { Regex: string } {
  if (typeof pattern === "string") return { String: pattern };
  // A notebook's RegExp comes from another realm, and would fail `instanceof`.
  if (pattern && "source" in pattern) return { Regex: toOniguruma(pattern) };
  if (typeof pattern?.regex === "string") return { Regex: pattern.regex };
  throw new UserError(`A pattern is a string, a RegExp or { regex: "…" }, not ${JSON.stringify(pattern)}.`);
}
