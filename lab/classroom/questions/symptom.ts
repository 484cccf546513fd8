// "With one mistake in this code, the real model translates like this. Which mistake is it?"
import { shuffled, type Random } from "../../shared/random";
import { everydaySentences } from "../../text/corpus";
import { publicTests } from "../diagnosis/stored";
import { quoted } from "./listing";
import { dealt, inTurn, MAX_OPTIONS, MIN_OPTIONS, mixed, type Plant, type Planted } from "./planted";
import type { Question } from "./question";
import type { Slip } from "./slips";
import type { Specimen } from "./specimen";

const MAX_TRIES = { slips: 24, translations: 6 };
/** The right code takes a few thousand. */
const STEPS = 20_000;
const UNHARMED = "none,none";

/** Two kinds of nonsense can't be told apart, so the options' mistakes must differ in what they do to a sentence. */
function damageTo(right: string, text: string): string {
  const [wanted, words] = [right, text].map((it): string[] => it.toLowerCase().match(/[\p{L}\d]+/gu) ?? []);
  if (text === right) return "none";
  if (right.startsWith(text)) return "cut short";
  if (text.startsWith(right)) return "goes on";
  if (new Set(words).size <= words.length / 2) return "repeats";
  const kept = wanted.filter((word) => words.includes(word)).length;
  return kept > Math.max(wanted.length, words.length) / 2 ? "slight" : "grave";
}

export async function symptom(
  specimen: Specimen,
  slips: Slip[],
  plant: Plant,
  random: Random,
): Promise<Question | undefined> {
  const { entry, work, code } = specimen;
  const targets = entry.catalog.exercises.filter(
    ({ kind, needs }) =>
      kind === "target" && needs.includes(entry.id) && needs.every((id) => work.answers.has(id)),
  );
  const test = (await Promise.all(targets.map(publicTests))).flat().find(({ probe }) => probe.translations);
  if (!test) return undefined;
  // The shorter sentence is padded, so a mistake about padding shows in that one alone.
  const sentences = everydaySentences().toSorted((a, b) => a.source.length - b.source.length);
  const pairs = [0, 0.3].map((share) => sentences[Math.floor((share + 0.2 * random()) * sentences.length)]);
  const request = {
    source: test.source,
    probe: test.index,
    input: (await test.probe.caseFor?.(pairs))?.input,
  };
  async function translate(version: string): Promise<string[] | undefined> {
    const seen = await specimen.subject(version, { onRealModel: true, steps: STEPS })(request);
    return seen.kind === "result"
      ? test?.probe.translations?.(seen.result).catch(() => undefined)
      : undefined;
  }
  const right = await translate(code);
  if (!right) return undefined;

  const silent: Planted[] = [];
  for (const candidate of mixed(slips, random).slice(0, MAX_TRIES.slips)) {
    const slip = await plant(candidate);
    if (slip?.failure.observations.every(({ kind }) => kind === "result")) silent.push(slip);
  }
  // Slips that fail different cases are the likeliest to do different damage.
  const byWorth = (a: Planted, b: Planted): number => b.worth - a.worth;
  const groups = dealt(silent, ({ failure }) => `${failure.right}`, random).map((it) => it.sort(byWorth));
  const byDamage = new Map<string, { slip: Planted; texts: string[] }>();
  for (const slip of inTurn(groups).slice(0, MAX_TRIES.translations)) {
    const texts = await translate(slip.code);
    const damage = right.map((it, i) => damageTo(it, texts?.[i] ?? it)).join();
    if (texts && !byDamage.has(damage)) byDamage.set(damage, { slip, texts });
    if (byDamage.size === MAX_OPTIONS) break;
  }
  // A slip that changes nothing here, such as one about dropout, is never the key. It can't be told from slight damage.
  const [[damage, key] = []] = shuffled(byDamage, random).filter(([it]) => it !== UNHARMED);
  if (damage?.replaceAll("slight", "none") === UNHARMED) byDamage.delete(UNHARMED);
  if (!key || byDamage.size < MIN_OPTIONS) return undefined;
  const options = shuffled(byDamage.values(), random).sort((a, b) => a.slip.line - b.slip.line);
  const optionFor = ({ slip }: { slip: Planted }): string =>
    `Line ${slip.line} reads ${quoted(slip.code.split("\n")[slip.line - 1])}`;
  const shown = (text: string): string =>
    text ? quoted(text.length > 90 ? `${text.slice(0, 90)}…` : text) : "nothing";
  const rows = pairs.map(
    ({ source }, i) =>
      `- ${quoted(source)} gave ${shown(right[i])}, and now gives ${key.texts[i] === right[i] ? "the same" : shown(key.texts[i])}`,
  );
  return {
    kind: "symptom",
    exercise: entry.id,
    prompt: `The shipped model translated two sentences in one batch, first with this code, and then with one line of it changed.\n\n${rows.join("\n")}\n\nWhich change was it?`,
    code,
    options: options.map(optionFor),
    key: optionFor(key),
    reason: key.slip.reason,
  };
}
