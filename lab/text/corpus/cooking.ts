// A narrow domain to fine-tune on: lines of recipes, made by a small grammar from model-written phrases.
import { UserError } from "../../shared/errors";
import { seededRandom, shuffled } from "../../shared/random";
import type { Pair } from "./pairs";

/** Each phrase is French, "=" and English. */
const phrases = (text: string): string[][] => text.split("; ").map((phrase) => phrase.split("="));

const PREPARING = phrases("Émincez=Slice; Épluchez=Peel; Hachez=Chop; Rincez=Rinse");
const MANNERS = phrases("=; avec soin=carefully; la veille=the day before");
const COOKING = phrases("Faites revenir=Fry; Faites dorer=Brown; Faites mijoter=Simmer; Réchauffez=Reheat");
const HEATS = phrases(
  "=; à feu doux=over a low heat; à feu vif=over a high heat; dans le beurre=in the butter; " +
    "dans une poêle=in a pan; pendant dix minutes=for ten minutes",
);
const AMOUNTS = phrases("les=the; deux=two; quelques=a few");
const VEGETABLES = phrases(
  "oignons=onions; carottes=carrots; poireaux=leeks; navets=turnips; échalotes=shallots; " +
    "champignons=mushrooms; poivrons=peppers; tomates=tomatoes; pommes de terre=potatoes",
);

/** Every sentence that takes one phrase from each list. */
function sentencesOf(...lists: string[][][]): Pair[] {
  const choices = lists.reduce<string[][][]>(
    (heads, list) => heads.flatMap((head) => list.map((it) => [...head, it])),
    [[]],
  );
  const side = (choice: string[][], i: number): string =>
    `${choice
      .map((it) => it[i])
      .join(" ")
      .trim()}.`;
  return choices.map((choice) => ({ source: side(choice, 0), target: side(choice, 1) }));
}

/**
 * `count` different lines, in an order that the seed decides, such as
 * `{ source: "Faites dorer les oignons à feu doux.", target: "Brown the onions over a low heat." }`.
 */
export function cookingPairs(count: number, seed: number = 1): Pair[] {
  const all = [
    ...sentencesOf(PREPARING, AMOUNTS, VEGETABLES, MANNERS),
    ...sentencesOf(COOKING, AMOUNTS, VEGETABLES, HEATS),
  ];
  if (!Number.isInteger(count) || count < 0 || count > all.length)
    throw new UserError(`cookingPairs: count must be a whole number from 0 to ${all.length}, not ${count}.`);
  return shuffled(all, seededRandom(seed, "cooking")).slice(0, count);
}
