// Text that remembers where each of its characters came from, so that a token can point into the text as it was typed.

/** Where something lies in a text: `text.slice(start, end)`. */
export type Span = [start: number, end: number];

export interface Aligned {
  text: string;
  /** For each UTF-16 unit of `text`, the place of its character in the original. */
  origins: Span[];
}

export function align(text: string): Aligned {
  const origins: Span[] = [];
  for (let at = 0; at < text.length; at = origins.length) {
    const origin: Span = [at, at + ((text.codePointAt(at) as number) > 0xffff ? 2 : 1)];
    while (origins.length < origin[1]) origins.push(origin);
  }
  return { text, origins };
}

export function slice({ text, origins }: Aligned, start: number, end?: number): Aligned {
  return { text: text.slice(start, end), origins: origins.slice(start, end) };
}

/** Where the whole of a text that isn't empty came from. */
export function originOf({ origins }: Aligned): Span {
  return [origins[0][0], origins[origins.length - 1][1]];
}

export function append(to: Aligned, text: string, origin: Span): void {
  to.text += text;
  for (let i = 0; i < text.length; i++) to.origins.push(origin);
}

/** The places of a global pattern's matches. As in Oniguruma, an empty one right after another doesn't count. */
export function matchesOf(text: string, pattern: RegExp): Span[] {
  const found: Span[] = [];
  pattern.lastIndex = 0;
  for (let match; text && (match = pattern.exec(text));) {
    const start = match.index;
    const end = pattern.lastIndex;
    if (start === end) pattern.lastIndex += (text.codePointAt(end) ?? 0) > 0xffff ? 2 : 1;
    if (end !== found.at(-1)?.[1]) found.push([start, end]);
  }
  return found;
}

/** Replaces each match. What replaces it comes from where its last character did. */
export function replace(from: Aligned, pattern: RegExp, by: (match: string) => string): Aligned {
  const matches = matchesOf(from.text, pattern);
  if (matches.length === 0) return from;
  const to = align("");
  let done = 0;
  const copyUpTo = (end: number): void => {
    to.text += from.text.slice(done, end);
    while (done < end) to.origins.push(from.origins[done++]);
  };
  for (const [start, end] of matches) {
    copyUpTo(start);
    if (end > 0) append(to, by(from.text.slice(start, end)), from.origins[end - 1]);
    done = end;
  }
  copyUpTo(from.text.length);
  return to;
}

export function prepend(to: Aligned, prefix: string): Aligned {
  if (!to.text) return to;
  const origins = Array.from({ length: prefix.length }, () => to.origins[0]).concat(to.origins);
  return { text: prefix + to.text, origins };
}

/** A new character, and how many of the old ones it uses up. With 0 it is inserted after the last that was used. */
export type Change = [character: string, uses: number];

export function rewrite(from: Aligned, changes: Change[]): Aligned {
  const to = align("");
  let at = 0;
  for (const [character, uses] of changes) {
    append(
      to,
      character,
      from.origins[Math.min(uses > 0 ? at : at - 1, from.text.length - 1)] ?? from.origins[0],
    );
    for (let used = 0; used < uses; used++) at += (from.text.codePointAt(at) ?? 0) > 0xffff ? 2 : 1;
  }
  return to;
}
