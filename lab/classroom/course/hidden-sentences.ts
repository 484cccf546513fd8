// The sentences that students never see. The targets run the shipped model, so they always use the kit's own.
import { UserError } from "../../shared/errors";
import { host } from "../../shared/host";
import { decodeLines } from "../../shared/text";
import { type Pair, readPairs } from "../../text/corpus";
import type { Course } from "./course-file";

/** A student's model has three minutes for them. */
const MAX_PAIRS = 2000;

export function hiddenPairs(): Pair[] {
  return readPairs(host.packagePath("tests", "hidden", "sentences"), "hidden", "fr", "en");
}

/** For about half of the hidden references, another translation of the same sentence. They are model-written. */
export function rewordings(): Map<string, string> {
  const file = host.packagePath("tests", "hidden", "sentences", "reworded.tsv");
  const lines = decodeLines(host.readBytes(file), file);
  return new Map(lines.map((line) => line.split("\t") as [string, string]));
}

/** The sentences on which the project's model is scored. */
export function projectPairs({ model: { sentences, sourceLang, targetLang } }: Course): Pair[] {
  const files = `hidden.${sourceLang} and hidden.${targetLang}`;
  if (sentences === null) {
    if (sourceLang === "fr" && targetLang === "en") return hiddenPairs();
    throw new UserError(
      `The kit's hidden sentences are French and English. Under "model" in the course file, set "sentences" to a folder with ${files}.`,
    );
  }
  const pairs = readPairs(sentences, "hidden", sourceLang, targetLang);
  if (pairs.length > 0 && pairs.length <= MAX_PAIRS) return pairs;
  throw new UserError(
    `${files} in ${sentences} hold ${pairs.length} sentences. Give them 1 to ${MAX_PAIRS}.`,
  );
}
