// Cuts a text, or a pair, to a length. What is cut off comes back as further windows.
import { UserError } from "../../../shared/errors";
import type { TextTokens, Window } from "./texts";

export interface Truncation {
  /** The most tokens in an encoding, special ones included. Default: the tokenizer's `defaults.modelMaxLength`. */
  maxLength?: number;
  /** Which text of a pair loses tokens. Default `longestFirst`. */
  strategy?: "longestFirst" | "onlyFirst" | "onlySecond";
  /** The end that is cut off. Default `right`. */
  side?: "left" | "right";
  /** How many tokens each window repeats from the one before. Default 0. */
  stride?: number;
  /** In a batch, makes each further window a row of its own. */
  overflow?: boolean;
}

/** How many tokens each text may keep, when `added` special tokens come on top. */
export function lengthsToKeep(
  lengths: number[],
  added: number,
  { maxLength, strategy, stride }: Required<Truncation>,
): number[] {
  const room = maxLength - added;
  if (room <= 0)
    throw new UserError(
      `maxLength ${maxLength} leaves no room for text beside ${added} special tokens. Raise it.`,
    );
  const [first, second = 0] = lengths;
  const excess = first + second - room;
  let kept = lengths;
  if (excess > 0 && strategy === "longestFirst" && lengths.length === 2) {
    // The shorter text keeps up to half of the room, and the longer one gets the rest.
    const shorter = Math.min(first, second, Math.floor(room / 2));
    kept = first > second ? [room - shorter, shorter] : [shorter, room - shorter];
  } else if (excess > 0) {
    const cut = strategy === "onlySecond" ? 1 : 0;
    if (cut >= lengths.length)
      throw new UserError("The strategy onlySecond needs a pair, and this is a single text.");
    if (lengths[cut] <= excess) {
      throw new UserError(
        `The strategy ${strategy} can't reach maxLength ${maxLength}: ${excess} tokens must go, and that text ` +
          `has ${lengths[cut]}. Raise maxLength, or use longestFirst.`,
      );
    }
    kept = lengths.map((length, i) => (i === cut ? length - excess : length));
  }
  const window = Math.min(room, ...kept.filter((length, i) => length > 0 && length < lengths[i]));
  if (stride >= window) {
    throw new UserError(
      `A stride of ${stride} doesn't fit: with maxLength ${maxLength} a window holds ${window} tokens of the text, ` +
        `so it would never move on. Use a stride below ${window}, or raise maxLength.`,
    );
  }
  return kept;
}

/** Windows of `size` tokens that cover the text, beginning at the end that is kept. */
export function windowsOf(text: TextTokens, size: number, { side, stride }: Required<Truncation>): Window[] {
  const { length } = text.ids;
  if (size === 0 && length > 0)
    return [
      { text, start: 0, end: 0 },
      { text, start: 0, end: length },
    ];
  const windows: Window[] = [];
  for (let from = 0, to = -1; to < length; from += size - stride) {
    to = Math.min(from + size, length);
    windows.push(
      side === "right" ? { text, start: from, end: to } : { text, start: length - to, end: length - from },
    );
  }
  return windows;
}

/** Every choice of one window for each text but the first choice, in the order of Hugging Face's library. */
export function furtherChoices([firsts, seconds]: Window[][]): Window[][] {
  if (!seconds) return firsts.slice(1).map((window) => [window]);
  return [
    ...firsts.slice(1).flatMap((first) => seconds.map((second) => [first, second])),
    ...seconds.slice(1).map((second) => [firsts[0], second]),
  ];
}
