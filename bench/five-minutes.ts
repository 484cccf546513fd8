// Greedy BLEU on Tatoeba's test part after five minutes with the default options, beside PyTorch's on the plain recipe
// of Adam and dropout for longer, and on our own recipe for as long. Only our time includes validations and checkpoints.
//   mtlab data tatoeba; npm run bench -- five-minutes [native] [wasm] [same-recipe]
import "../dist/lab/shared/node/install-host";
import path from "node:path";
import { codeCell, makeNotebook } from "../dist/lab/classroom/notebook/write";
import { packagePath } from "../dist/lab/shared/node/paths";
import { runNotebook } from "../dist/lab/tools/kernel/run-notebook";
import { useBackend } from "../dist/lab/tensor";
import type { TrainOptions } from "../dist/lab/translation/train/options";
import { report } from "./support/peer";
import { measureBleu, mtlab, prepareWorkload, scratch, trainInPyTorch } from "./support/workload";

const PLAIN_RECIPE: Partial<TrainOptions> = {
  preset: "tiny",
  optimizer: "adam",
  dropout: 0.1,
  tokensPerBatch: 2048,
};
/** What PyTorch gets on the plain recipe against each backend's five minutes. */
const PEER_MINUTES = { native: 15, wasm: 8 };
/** More than PyTorch gets through. */
const STEPS_A_MINUTE = 1500;

const bleuOf = (model: string): number =>
  measureBleu(model, "data/tatoeba/test.fr", "data/tatoeba/test.en", "--search", "greedy");

/** On `wasm` the run starts from a notebook, with the answers that are saved beside it. */
async function ourBleu(backend: "native" | "wasm"): Promise<number> {
  const outputDir = scratch();
  const options = JSON.stringify({ outputDir, data: path.resolve("data/tatoeba"), maxMinutes: 5 });
  const cell = codeCell(
    `import { train, yourSlots } from "mtlab"; await train(${options}, { slots: await yourSlots() });`,
  );
  if (backend === "wasm") await runNotebook(makeNotebook([cell]), { folder: packagePath("solutions") });
  else mtlab(["train", "--backend", backend, "--max-minutes", "5", "--output-dir", outputDir]);
  return bleuOf(outputDir);
}

async function peerBleu(options: Partial<TrainOptions>, minutes: number): Promise<number> {
  await useBackend();
  const workload = await prepareWorkload(options, minutes * STEPS_A_MINUTE);
  const { ends } = trainInPyTorch(workload, {
    seconds: 60 * minutes,
    saveTo: path.join(workload.model, "model.safetensors"),
  });
  if (ends[ends.length - 1] < 59 * minutes)
    throw new Error("PyTorch ran out of batches: raise STEPS_A_MINUTE.");
  return bleuOf(workload.model);
}

async function main(chosen: string[]): Promise<void> {
  const wants = (part: string): boolean => chosen.length === 0 || chosen.includes(part);
  for (const backend of (["native", "wasm"] as const).filter(wants)) {
    const [ours, theirs] = [await ourBleu(backend), await peerBleu(PLAIN_RECIPE, PEER_MINUTES[backend])];
    const figures = `${ours.toFixed(2)} against ${theirs.toFixed(2)} after ${PEER_MINUTES[backend]} minutes`;
    report(`BLEU on ${backend}, less PyTorch's`, figures, ours - theirs, "≥", 0);
  }
  if (wants("same-recipe"))
    console.log(`PyTorch on our recipe: ${(await peerBleu({ maxMinutes: 5 }, 5)).toFixed(2)}`);
}

void main(process.argv.slice(2));
