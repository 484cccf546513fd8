// TER (Snover et al., 2006): the edits that turn a translation into its reference, for each 100 words of that. An edit
// inserts, deletes or replaces a word, or shifts a phrase. Lower is better. Finding the fewest edits is NP-hard, so the
// score is defined by a greedy search, whose limits and ties here are sacreBLEU's. As there, case is ignored.
import type { Metric } from "./metric";
import { splitOnSpace } from "./tokenize";

const MAX_PHRASE_WORDS = 10;
const MAX_SHIFT_DISTANCE = 50;
const MAX_SHIFTS_TRIED = 1000;
/** The table of edit distances is filled in only this far from its diagonal. */
const BAND = 25;

/** Cell [i][j] is the edit distance from the first i words to the first j of the reference, with no shifts. */
function distanceTable(words: string[], reference: string[]): number[][] {
  const columns = reference.length + 1;
  const slope = reference.length / words.length;
  const band = slope / 2 > BAND ? Math.ceil(slope / 2 + BAND) : BAND;
  const table = [Array.from({ length: columns }, (_, j) => j)];
  for (let i = 1; i <= words.length; i++) {
    const above = table[i - 1];
    const row = new Array<number>(columns).fill(Infinity);
    const diagonal = Math.floor(i * slope);
    const end = i === words.length ? columns : Math.min(columns, diagonal + band);
    for (let j = Math.max(0, diagonal - band); j < end; j++) {
      const replacing = Number(words[i - 1] !== reference[j - 1]);
      row[j] = j === 0 ? above[0] + 1 : Math.min(above[j - 1] + replacing, above[j] + 1, row[j - 1] + 1);
    }
    table.push(row);
  }
  return table;
}

function editDistance(words: string[], reference: string[]): number {
  return distanceTable(words, reference)[words.length][reference.length];
}

/** Which words of each side are right, and for each j, how many words go with the first j of the reference. */
function align(
  words: string[],
  reference: string[],
): { isRight: boolean[]; isFound: boolean[]; places: number[] } {
  const table = distanceTable(words, reference);
  const isRight = words.map(() => false);
  const isFound = reference.map(() => false);
  const places = [0];
  let i = words.length;
  let j = reference.length;
  while (j > 0) {
    const isSame = words[i - 1] === reference[j - 1];
    if (i > 0 && table[i][j] === table[i - 1][j - 1] + Number(!isSame)) {
      places[j--] = i--;
      isRight[i] = isFound[j] = isSame;
    } else if (i > 0 && table[i][j] === table[i - 1][j] + 1) {
      i--;
    } else {
      places[j--] = i;
    }
  }
  return { isRight, isFound, places };
}

interface Shift {
  start: number;
  length: number;
  to: number;
}

/** The shifts that bring a phrase with a wrong word to where the reference has it, in one list for each such match. */
function* possibleShifts(words: string[], reference: string[]): Generator<Shift[]> {
  const { isRight, isFound, places } = align(words, reference);
  for (let start = 0; start < words.length; start++) {
    for (let match = 0; match < reference.length; match++) {
      if (Math.abs(match - start) > MAX_SHIFT_DISTANCE) continue;
      const longest = Math.min(MAX_PHRASE_WORDS, words.length - start, reference.length - match);
      for (let length = 1; length <= longest; length++) {
        if (words[start + length - 1] !== reference[match + length - 1]) break;
        const hasError = (flags: boolean[], from: number): boolean =>
          flags.slice(from, from + length).includes(false);
        const isThere = start < places[match + 1] && places[match + 1] <= start + length;
        if (isThere || !hasError(isRight, start) || !hasError(isFound, match)) continue;
        yield [...new Set(places.slice(match, match + length + 1))].map((to) => ({ start, length, to }));
      }
    }
  }
}

function shifted(words: string[], { start, length, to }: Shift): string[] {
  const place = to > start + length ? to - length : to;
  return words.toSpliced(start, length).toSpliced(place, 0, ...words.slice(start, start + length));
}

/** Makes the shift that saves the most edits, for as long as one saves any. */
function countEdits(words: string[], reference: string[]): number {
  let tried = 0;
  for (let shifts = 0; ; shifts++) {
    const distance = editDistance(words, reference);
    const candidates: (Shift & { distance: number })[] = [];
    for (const some of possibleShifts(words, reference)) {
      tried += some.length;
      if (tried >= MAX_SHIFTS_TRIED) return shifts + distance;
      for (const shift of some)
        candidates.push({ ...shift, distance: editDistance(shifted(words, shift), reference) });
    }
    const [best] = candidates.sort(
      (a, b) => a.distance - b.distance || b.length - a.length || a.start - b.start || a.to - b.to,
    );
    if (!best || best.distance >= distance) return shifts + distance;
    words = shifted(words, best);
  }
}

export function terMetric(): Metric {
  const wordsOf = (sentence: string): string[] => splitOnSpace(sentence.toLowerCase());
  return {
    name: "TER",
    settings: "case:lc|tok:tercom|norm:no|punct:yes|asian:no",
    isLowerBetter: true,
    /** The edits to the nearest reference, and the references' mean length. */
    count(hypothesis, references) {
      const all = references.map(wordsOf);
      const edits = all.map((reference) => countEdits(wordsOf(hypothesis), reference));
      return [Math.min(...edits), all.flat().length / all.length];
    },
    score: ([edits, length]) => 100 * (length > 0 ? edits / length : Math.min(edits, 1)),
  };
}
