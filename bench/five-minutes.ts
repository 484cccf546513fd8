// Greedy BLEU on Tatoeba's test part after five minutes with the default options. The target is PyTorch's after five
// minutes of the same recipe. Only our time includes validations and checkpoints.
//   mtlab data tatoeba; npm run bench -- five-minutes [native] [wasm]
import "../dist/lab/shared/node/install-host";
import path from "node:path";
import { codeCell, makeNotebook } from "../dist/lab/classroom/notebook/write";
import { packagePath } from "../dist/lab/shared/node/paths";
import { runNotebook } from "../dist/lab/tools/kernel/run-notebook";
import { useBackend } from "../dist/lab/tensor";
import { report, saveRun } from "./support/results";
import { measureBleu, mtlab, prepareWorkload, scratch, trainInPyTorch } from "./support/workload";

const MINUTES = 5;
/** More than PyTorch gets through. */
const STEPS_A_MINUTE = 1500;

const bleuOf = (model: string): number =>
  measureBleu(model, "data/tatoeba/test.fr", "data/tatoeba/test.en", "--search", "greedy");

/** On `wasm` the run starts from a notebook, with the answers that are saved beside it. */
async function ourBleu(backend: "native" | "wasm"): Promise<number> {
  const outputDir = scratch();
  const options = JSON.stringify({ outputDir, data: path.resolve("data/tatoeba"), maxMinutes: MINUTES });
  const cell = codeCell(
    `import { train, yourSlots } from "mtlab"; await train(${options}, { slots: await yourSlots() });`,
  );
  if (backend === "wasm") await runNotebook(makeNotebook([cell]), { folder: packagePath("solutions") });
  else mtlab(["train", "--backend", backend, "--max-minutes", String(MINUTES), "--output-dir", outputDir]);
  return bleuOf(outputDir);
}

async function peerBleu(): Promise<number> {
  await useBackend();
  const workload = await prepareWorkload({ maxMinutes: MINUTES }, MINUTES * STEPS_A_MINUTE);
  const { ends } = trainInPyTorch(workload, {
    seconds: 60 * MINUTES,
    saveTo: path.join(workload.model, "model.safetensors"),
  });
  if (ends[ends.length - 1] < 59 * MINUTES)
    throw new Error("PyTorch ran out of batches: raise STEPS_A_MINUTE.");
  return bleuOf(workload.model);
}

async function main(chosen: string[]): Promise<void> {
  const theirs = await peerBleu();
  report("BLEU of PyTorch", "on the same recipe", theirs);
  for (const backend of ["native", "wasm"] as const)
    if (chosen.length === 0 || chosen.includes(backend))
      report(
        `BLEU on ${backend}`,
        backend === "wasm" ? "from a notebook" : "",
        await ourBleu(backend),
        "≥",
        theirs,
      );
}

void main(process.argv.slice(2)).then(() => saveRun("five-minutes"));
