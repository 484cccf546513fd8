// The training runs to which lesson 17 fits a scaling law. Each is saved as it ends, and those that are saved are
// skipped, so delete the record to begin again.
//   mtlab data tatoeba; npm run bench -- scaling; npm run generate -- 17
import fs from "node:fs";
import path from "node:path";
import { pathToFileURL } from "node:url";
import { format, resolveConfig } from "prettier";
import { loadTranslator, readPairs, train, type TrainOptions } from "../dist/lab";
import { packagePath } from "../dist/lab/shared/node/paths";
import * as slots from "../dist/solutions/src";
import { scratch } from "./support/workload";

const RECORD = packagePath("solutions/src/costs/17-costs.record.ts");

const GRID = [16, 24, 32, 48].flatMap((width) => [250, 500, 1000, 2000].map((steps) => ({ width, steps })));
/** Wider and longer than any other, and still less than one pass over the corpus. */
const HELD_OUT = { width: 96, steps: 4000 };

const RECIPE = {
  vocabSize: 1000,
  nLayers: 2,
  nHeads: 2,
  batchSize: 32,
  optimizer: "muon",
  muonLr: 0.02,
  lr: 0.01,
  dropout: 0,
  labelSmoothing: 0,
  workers: 1,
  bleuSentences: 0,
  evalEvery: HELD_OUT.steps,
} satisfies Partial<TrainOptions>;

/** The mean number of positions that a training pair has on each side: its pieces, and one for `EOS` or `BOS`. */
async function meanLengths(modelDir: string): Promise<{ source: number; target: number }> {
  const translator = await loadTranslator({ slots, modelDir });
  const pairs = readPairs("data/tatoeba", "train", "fr", "en");
  const meanOf = async (side: "source" | "target"): Promise<number> =>
    (await translator[side].encode(pairs.map((pair) => pair[side]))).flat().length / pairs.length + 1;
  const lengths = { source: await meanOf("source"), target: await meanOf("target") };
  translator.dispose();
  return lengths;
}

async function save(values: object): Promise<void> {
  const source = `// Written by \`npm run bench -- scaling\`, from real runs on Tatoeba. Don't edit it.
    export const record = (): object => (${JSON.stringify(values)});`;
  fs.writeFileSync(RECORD, await format(source, { ...(await resolveConfig(RECORD)), filepath: RECORD }));
}

async function main(): Promise<void> {
  const saved = fs.existsSync(RECORD) ? (await import(pathToFileURL(RECORD).href)).record() : { runs: [] };
  let tokenizer: string | undefined; // every run would learn the same one
  for (const { width, steps } of [...GRID, HELD_OUT].slice(saved.runs.length)) {
    const sizes = { embedDim: width, hiddenDim: 4 * width };
    const options = { ...RECIPE, ...sizes, maxTrainSteps: steps, tokenizer, outputDir: scratch() };
    const { modelDir, perplexity } = await train(options, { slots });
    tokenizer ??= path.join(modelDir, "tokenizer.json");
    saved.lengths ??= await meanLengths(modelDir);
    const { vocabSize, nLayers, nHeads } = RECIPE;
    saved.runs.push({
      sizes: { ...sizes, vocabSize, heads: nHeads, encoderLayers: nLayers, decoderLayers: nLayers },
      pairs: steps * RECIPE.batchSize,
      loss: Math.log(perplexity as number),
    });
    await save(saved);
  }
}

void main();
