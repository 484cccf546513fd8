// BLEU on the test part of Multi30k's French and English, before and after the shipped model is fine-tuned on it.
//   npm run bench -- fine-tune [FLAGS OF mtlab train]
import "../dist/lab/shared/node/install-host";
import fs from "node:fs";
import path from "node:path";
import { sharedCorpus } from "./support/peer";
import { report, saveRun } from "./support/results";
import { measureBleu, mtlab, scratch } from "./support/workload";

const PARTS = { train: "train", valid: "val", test: "test_2016_flickr" };
const data = scratch();
for (const [part, name] of Object.entries(PARTS))
  for (const lang of ["fr", "en"])
    fs.copyFileSync(sharedCorpus("multi30k-fr", `${name}.${lang}.gz`), path.join(data, `${part}.${lang}.gz`));

const bleuOf = (model: string): number =>
  measureBleu(model, path.join(data, "test.fr.gz"), path.join(data, "test.en.gz"));

const flags = [
  "--init-from",
  "shipped",
  "--backend",
  "native",
  "--max-minutes",
  "5",
  ...process.argv.slice(2),
];
const { modelDir, steps } = JSON.parse(
  mtlab(["train", ...flags, "--data", data, "--output-dir", scratch(), "--json"]),
);
report(
  "BLEU after fine-tuning",
  `${steps} steps, from ${bleuOf("shipped").toFixed(2)}`,
  bleuOf(modelDir),
  "≥",
  40,
);
saveRun("fine-tune");
