// `data/recorded.json`: the shipped model's figures, as `npm run generate` last measured them.
import fs from "node:fs";
import path from "node:path";
import { UserError } from "../../shared/errors";
import { sha256 } from "../../shared/hash";
import { readJson } from "../../shared/json";
import { packagePath } from "../../shared/node/paths";
import { writeAtomic } from "../../shared/node/write";
import { SHIPPED_MODEL, WEIGHTS } from "../../storage/model-files";
import type { Slots } from "../../translation/model/slots";
import { loadTranslator } from "../../runs/translator";
import { measureFigures, type Figures } from "./figures";
import { findTestSets, type TestSet } from "./test-sets";

const FILE = packagePath("data", "recorded.json");

export interface Recorded {
  version: 1;
  /** Of the weights that the figures are of. */
  modelSha256: string;
  figures: Record<TestSet["id"], Figures>;
}

export function shippedModelHash(): string {
  return sha256(fs.readFileSync(path.join(SHIPPED_MODEL, WEIGHTS)));
}

export function readRecorded(): Recorded {
  return readJson(FILE, 100_000) as Recorded;
}

/** Measures the figures anew. Without the corpus, Tatoeba's stand only if the model is the same. */
export async function recordFigures(slots: Slots): Promise<void> {
  const modelSha256 = shippedModelHash();
  const earlier = fs.existsSync(FILE) ? readRecorded() : undefined;
  const figures: Partial<Recorded["figures"]> = earlier?.modelSha256 === modelSha256 ? earlier.figures : {};
  const sets = findTestSets();
  if (!figures.tatoeba && !sets.some(({ id }) => id === "tatoeba")) {
    throw new UserError("The model is new, and its figures need the corpus. Run `mtlab data tatoeba` first.");
  }
  const translator = await loadTranslator({ slots });
  for (const { id, pairs } of sets) figures[id] = (await measureFigures(translator, pairs)).figures;
  translator.dispose();
  const rounded = (_: string, value: unknown): unknown =>
    typeof value === "number" ? Number(value.toFixed(4)) : value;
  writeAtomic(FILE, `${JSON.stringify({ version: 1, modelSha256, figures }, rounded, 2)}\n`);
}
