// Trains the published Multi30k model, from download to score. Run it again to go on after an interruption.
//   npm run bench -- multi30k [FLAGS OF mtlab train, such as --config multi30k for the paper's own recipe]
import "../dist/lab/shared/node/install-host";
import fs from "node:fs";
import { report, saveRun } from "./support/results";
import { mtlab, scoreLines } from "./support/workload";

/** Transformer-Tiny on test_2016_flickr, in Wu et al. (2021). */
const PUBLISHED_BLEU = 41.02;

if (!fs.existsSync("data/multi30k/test.de")) mtlab(["data", "multi30k"]);
const { modelDir, steps, epochs, seconds } = JSON.parse(
  mtlab(["train", "--config", "multi30k-fast", "--resume", "--json", ...process.argv.slice(2)]),
);
const translations = mtlab(
  ["translate", "--model-file", modelDir, "--beam-size", "5"],
  fs.readFileSync("data/multi30k/test.en", "utf8"),
);
const { score, signature } = scoreLines(translations, "data/multi30k/test.de", "--tokenize", "none");
report("BLEU", `the paper has ${PUBLISHED_BLEU}`, score, "≥", 40);
report(
  "Minutes of training",
  `${steps} steps, ${epochs.toFixed(1)} epochs`,
  Math.round(seconds / 60),
  "≤",
  100,
);
console.log(signature);
saveRun("multi30k");
