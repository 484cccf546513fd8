// How a model copes with what visitors type, and with text of other kinds. It gives the figures of the model card.
//   mtlab data tatoeba; npm run bench -- shipped [MODEL]
import "../dist/lab/shared/node/install-host";
import fs from "node:fs";
import path from "node:path";
import { sharedCorpus } from "./support/peer";
import { report, saveRun } from "./support/results";
import { measureBleu, mtlab, scoreLines } from "./support/workload";

const [model = "shipped"] = process.argv.slice(2);
const linesOf = (text: string): string[] => text.trimEnd().split("\n");
const read = (file: string): string[] => linesOf(fs.readFileSync(file, "utf8"));
const translate = (lines: string[]): string => mtlab(["translate", "--model-file", model], lines.join("\n"));
const bleuOf = (translations: string, ...flags: string[]): number =>
  scoreLines(translations, "data/tatoeba/test.en", ...flags).score;

const WAYS_OF_TYPING: Record<string, (line: string) => string> = {
  "No capitals, accents or final stop": (line) =>
    line
      .normalize("NFD")
      .replace(/\p{M}|[\s.!?…]+$/gu, "")
      .toLowerCase()
      .replaceAll("œ", "oe"),
  "All in capitals": (line) => line.toUpperCase(),
};

function typing(): void {
  const sources = read("data/tatoeba/test.fr");
  const clean = translate(sources);
  const caseless = bleuOf(clean, "--lowercase");
  report("BLEU with beam 4", `${caseless.toFixed(2)} caseless`, bleuOf(clean), "≥", 56);
  for (const [what, retype] of Object.entries(WAYS_OF_TYPING)) {
    const translations = translate(sources.map(retype));
    const score = bleuOf(translations, "--lowercase");
    report(
      `${what}: caseless BLEU lost`,
      `${score.toFixed(2)} caseless, ${bleuOf(translations).toFixed(2)} with case`,
      caseless - score,
      "≤",
      3,
    );
  }
}

/** In bench/names.fr, which is model-written, brackets mark what must reach the translation. */
function names(): void {
  const wordsOf = (text: string): Set<string> => new Set(text.match(/[\p{L}\p{N}]+/gu));
  const seen = wordsOf(["fr", "en"].flatMap((lang) => read(`data/tatoeba/train.${lang}`)).join(" "));
  const lines = read(path.join(__dirname, "names.fr"));
  const marked = lines.map((line) => [...wordsOf(String(line.match(/\[.*?\]/g)))]);
  const known = marked.flat().filter((word) => seen.has(word));
  if (known.length > 0) throw new Error(`These are in the training text: ${known.join(", ")}.`);
  const translations = linesOf(translate(lines.map((line) => line.replace(/[[\]]/g, ""))));
  const kept = marked.filter((words, i) => words.every((word) => wordsOf(translations[i]).has(word))).length;
  report(
    "New names and numbers are all kept, %",
    `${kept} of ${lines.length} sentences`,
    (100 * kept) / lines.length,
    "≥",
    90,
  );
}

function otherText(): void {
  for (const [name, ...files] of [
    ["multi30k-fr", "test_2016_flickr.fr.gz", "test_2016_flickr.en.gz"],
    ["ntrex", "newstest2019-ref.fra.txt", "newstest2019-src.eng.txt"],
  ]) {
    const [source, reference] = files.map((file) => sharedCorpus(name, file));
    report(`Greedy BLEU on ${name}`, "", measureBleu(model, source, reference, "--search", "greedy"));
  }
}

typing();
names();
otherText();
saveRun("shipped");
