// The shipped model on Tatoeba's test part, beside the same weights in CTranslate2, and a cold start.
//   mtlab data tatoeba; npm run bench -- decoding
import os from "node:os";
import { readPairs } from "../lab/corpus";
import { SHIPPED_MODEL } from "../lab/model/files";
import { useBackend } from "../lab/tensor";
import { loadTranslator } from "../lab/translate";
import { translateIds } from "../lab/translate/ids";
import * as slots from "../solutions/src";
import { median, report, runPeer, secondsOf } from "./support/peer";
import { mtlab } from "./support/workload";

async function main(): Promise<void> {
  await useBackend("native");
  const { model, source } = await loadTranslator({ slots });
  const sources = await source.encode(
    readPairs("data/tatoeba", "test", "fr", "en").map((pair) => pair.source),
  );
  const job = { model: SHIPPED_MODEL, sources, cores: os.availableParallelism() };
  const theirs = runPeer<{ greedy: number[][]; beamSeconds: number }>("ctranslate2_decode", job);

  const same = translateIds(slots, model, sources, { search: "greedy" }).filter(
    (ids, i) => String(ids) === String(theirs.greedy[i]),
  );
  report(
    "Greedy lines equal to CTranslate2's",
    `${same.length} of ${sources.length}`,
    same.length / sources.length,
    "≥",
    0.995,
  );

  const ours = median(
    [1, 2, 3].map(() => secondsOf(() => translateIds(slots, model, sources, { beamSize: 4 }))),
  );
  report(
    "Beam 4 against CTranslate2",
    `${ours.toFixed(2)} s against ${theirs.beamSeconds.toFixed(2)} s`,
    theirs.beamSeconds / ours,
    "≥",
    0.5,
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

void main();
