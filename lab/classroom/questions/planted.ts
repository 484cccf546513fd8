// Runs slips, and keeps those that are worth a question. The best is one that behaves just like a mistake that the
// lesson's author has named. Next is one that silently gives a wrong result. A crash counts only if it says something.
import { shuffled, type Random } from "../../shared/random";
import type { Failure } from "../diagnosis/examine";
import type { Observation, Subject } from "../diagnosis/observe";
import { strayNumber } from "../diagnosis/relation";
import { listedMistake } from "../locate/search";
import { quoted } from "./listing";
import type { Slip } from "./slips";
import { failureOf, type Specimen } from "./specimen";

export interface Planted extends Slip {
  subject: Subject;
  failure: Failure;
  /** 2 for a named mistake, 1 for another wrong result, and 0 for a crash. */
  worth: number;
  /** What the slip is, and what the lesson says of it. */
  reason: string;
}

/** Undefined if the slip does no harm, or is no better than a typo. */
export type Plant = (slip: Slip) => Promise<Planted | undefined>;

/** The language's own errors and our limits. Any other message comes from a tensor operation or from the course. */
const SAYS_NOTHING =
  /undefined|NaN|null|is not (a|iterable|defined)|Cannot|Invalid|call stack|not end|too long|far larger|reply/;

const isTypo = (seen: Observation): boolean =>
  seen.kind !== "result" && (seen.kind !== "error" || SAYS_NOTHING.test(seen.message));

export async function plant(specimen: Specimen, slip: Slip): Promise<Planted | undefined> {
  const subject = specimen.subject(slip.code, { steps: specimen.turns });
  let typo: Observation | undefined;
  const failure = await failureOf(slip.check, async (request) => {
    const seen = typo ?? (await subject(request));
    if (isTypo(seen)) typo = seen;
    return seen;
  });
  if (!failure || typo) return undefined;
  const { observations, at } = failure;
  const throws = observations.some(({ kind }) => kind === "error");
  // Different mistakes can throw the same error.
  const mistake = observations[at].kind === "result" ? listedMistake(slip.check, failure) : undefined;
  const isNonsense = !throws && strayNumber(observations[at], slip.check.expected[at]) !== undefined;
  if ((isNonsense || slip.isOdd) && !mistake) return undefined;
  const before = specimen.code.split("\n")[slip.line - 1];
  const known = mistake ? `\n\nThe results are those of a known mistake. ${mistake.says}` : "";
  const reason = `In line ${slip.line}, ${slip.what}. The line should read ${quoted(before)}${known}`;
  return { ...slip, subject, failure, worth: mistake ? 2 : throws ? 0 : 1, reason };
}

/** The items in groups, with the groups and their members in random order. */
export function dealt<Item>(items: Item[], keyOf: (item: Item) => unknown, random: Random): Item[][] {
  const groups = new Map<unknown, Item[]>();
  for (const item of shuffled(items, random))
    groups.set(keyOf(item), [...(groups.get(keyOf(item)) ?? []), item]);
  return shuffled(groups.values(), random);
}

/** The first of each group, then the second of each, and so on. */
export function inTurn<Item>(groups: Item[][]): Item[] {
  const turns = groups.flatMap((group) => group.map((item, turn) => ({ item, turn })));
  return turns.sort((a, b) => a.turn - b.turn).map(({ item }) => item);
}

/** In random order, but each rule in turn, since some make dozens of slips where others make one. */
export const mixed = (slips: Slip[], random: Random): Slip[] =>
  inTurn(dealt(slips, ({ rule }) => rule, random));

/**
 * Each option comes with a version of the code that makes it true, and only then is one drawn to be the key.
 * So nothing about the options alone, such as their order or their length, can tell which it is.
 */
export function drawKey<Option>(options: Option[], random: Random): Option | undefined {
  return options.length >= MIN_OPTIONS ? shuffled(options, random)[0] : undefined;
}

export const MIN_OPTIONS = 3;
export const MAX_OPTIONS = 4;
