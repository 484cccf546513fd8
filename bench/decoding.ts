// The shipped model on Tatoeba's test part, beside the same weights in CTranslate2, and a cold start.
//   mtlab data tatoeba; npm run bench -- decoding
import "../dist/lab/shared/node/install-host";
import { spawnSync } from "node:child_process";
import os from "node:os";
import { startTranslator } from "../dist/lab/cli/common/wiring";
import { readPairs } from "../dist/lab/text/corpus";
import { SHIPPED_MODEL } from "../dist/lab/storage/model-files";
import { translateIds } from "../dist/lab/translation/translate/search";
import * as slots from "../dist/solutions/src";
import { median, runPeer, secondsOf } from "./support/peer";
import { report, saveRun } from "./support/results";
import { mtlab } from "./support/workload";

async function main(): Promise<void> {
  const { model, source, translate } = await startTranslator({ backend: "native" });
  const lines = readPairs("data/tatoeba", "test", "fr", "en").map((pair) => pair.source);
  const sources = await source.encode(lines);
  const job = { model: SHIPPED_MODEL, sources, cores: os.availableParallelism() };

  // The sides take turns, so that a slow spell of the machine hits both, and each side's best round counts.
  // Ours goes from text to text, and its first round starts the threads.
  let [ours, theirs, theirGreedy] = [Infinity, Infinity, [] as number[][]];
  for (let round = 0; round < 3; round++) {
    const peer = runPeer<{ greedy: number[][]; beamSeconds: number }>("ctranslate2_decode", job);
    [theirs, theirGreedy] = [Math.min(theirs, peer.beamSeconds), peer.greedy];
    const start = performance.now();
    await translate(lines, { beamSize: 4 });
    ours = Math.min(ours, (performance.now() - start) / 1000);
  }

  const same = translateIds(slots, model, sources, { search: "greedy" }).filter(
    (ids, i) => String(ids) === String(theirGreedy[i]),
  );
  report(
    "Greedy lines equal to CTranslate2's, %",
    `${same.length} of ${sources.length}`,
    (100 * same.length) / sources.length,
    "≥",
    99.5,
  );

  report(
    "Speed of beam 4, over CTranslate2's",
    `${ours.toFixed(2)} s against ${theirs.toFixed(2)} s`,
    theirs / ours,
    "≥",
    0.9,
  );

  const command = `process.on("exit", () => console.error(process.resourceUsage().maxRSS)); require("./dist/lab/cli/main").main(["translate"])`;
  const { stderr } = spawnSync(process.execPath, ["-e", command], {
    input: lines.join("\n"),
    encoding: "utf8",
  });
  report(
    "Peak memory, MB",
    `mtlab translate, ${lines.length} lines`,
    Number(stderr.trim().split("\n").at(-1)) / 1024,
    "≤",
    700,
  );

  for (const backend of ["native", "wasm"]) {
    const cold = (): string =>
      mtlab(["translate", "--backend", backend], "J'ai oublié mes clés à la maison.\n");
    report(
      `One sentence from cold, ${backend}`,
      "seconds, median of 5",
      median([1, 2, 3, 4, 5].map(() => secondsOf(cold))),
      "≤",
      1.5,
    );
  }
}

void main().then(() => saveRun("decoding"));
