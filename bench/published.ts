// Published models beside Transformers, greedily on the first lines of NTREX: logits, text, BLEU and speed.
// Both sides run on one thread and are timed by CPU time, from text to text, without loading.
//   npm run bench -- published [t5|smollm2|marian] [LINES] [HUB_NAME_OR_FOLDER]
import "../dist/lab/shared/node/install-host";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import {
  BOS,
  corpusBleu,
  createDecoder,
  largest,
  loadTranslator,
  UNK,
  useBackend,
  type Translator,
} from "../dist/lab";
import { readLines } from "../dist/lab/shared/text";
import { importModel } from "../dist/lab/published/convert/import-model";
import * as slots from "../dist/solutions/src";
import { runPeer, sharedCorpus } from "./support/peer";
import { report, saveRun } from "./support/results";

const FILES = { en: "newstest2019-src.eng.txt", fr: "newstest2019-ref.fra.txt" };
const MODELS = {
  t5: { name: "google-t5/t5-small", from: "en", to: "fr", prefix: "translate English to French: " },
  marian: { name: "Helsinki-NLP/opus-mt-fr-en", from: "fr", to: "en", prefix: "" },
  smollm2: {
    name: "HuggingFaceTB/SmolLM2-135M-Instruct",
    from: "fr",
    to: "en",
    prefix: "Translate this French text into English:\n",
  },
} as const;

interface Peer {
  texts: string[];
  cpuSeconds: number;
  ids: Record<string, number>;
  steps: number[][];
}

/** The largest difference in the log-probability of any ordinary piece that both sides have, over the first greedy steps of a line. */
async function largestGap({ model, source, target }: Translator, line: string, peer: Peer): Promise<number> {
  const decoder = createDecoder(slots, model, await source.encode([line]));
  let [gap, token] = [0, BOS];
  for (const theirs of peer.steps) {
    const [ours] = decoder.step([token]);
    for (let id = UNK + 1; id < ours.length; id++)
      if (ours[id] > -Infinity && Object.hasOwn(peer.ids, target.piece(id)))
        gap = Math.max(gap, Math.abs(ours[id] - theirs[peer.ids[target.piece(id)]]));
    [token] = largest(ours, 1);
  }
  return gap;
}

async function main(key: string = "t5", count: string = "200", other?: string): Promise<void> {
  const { name, from, to, prefix } = MODELS[key as keyof typeof MODELS];
  const [lines, references] = [from, to].map((lang) =>
    readLines(sharedCorpus("ntrex", FILES[lang])).slice(0, Number(count)),
  );
  process.env.TF_NUM_INTRAOP_THREADS = "1";
  await useBackend("native");
  const out = fs.mkdtempSync(path.join(os.tmpdir(), "mtlab-"));
  await importModel(other ?? name, { out, sourceLang: from, targetLang: to });
  const translator = await loadTranslator({ slots, modelDir: out }).finally(() =>
    fs.rmSync(out, { recursive: true }),
  );

  const start = process.cpuUsage();
  const ours = await translator.translate(lines, { search: "greedy" });
  const { user, system } = process.cpuUsage(start);
  const seconds = (user + system) / 1e6;

  const { maxLengths } = createDecoder(slots, translator.model, await translator.source.encode(lines));
  const job = {
    model: other ?? name,
    isChat: key === "smollm2",
    prefix,
    lines,
    limits: maxLengths,
    threads: 1,
    batch: 32,
    steps: 10,
  };
  const peer = runPeer<Peer>("transformers_decode", job);
  const theirs = peer.texts.map((text) => text.replace(/[\r\n]+/g, " ").trim());

  const gap = await largestGap(translator, lines[0], peer);
  report("Largest gap in a log-probability", `over ${peer.steps.length} steps`, gap, "≤", 1e-3);
  const differing = [...ours.keys()].filter((i) => ours[i] !== theirs[i]);
  for (const i of differing) console.error(`Line ${i + 1}\n  ours:   ${ours[i]}\n  theirs: ${theirs[i]}`);
  const same = lines.length - differing.length;
  report(
    "Greedy lines equal to Transformers', %",
    `${same} of ${lines.length}`,
    (100 * same) / lines.length,
    "≥",
    99,
  );
  const [bleu, theirBleu] = [ours, theirs].map((texts) => corpusBleu(texts, [references]).score);
  report(
    "Difference from Transformers' BLEU",
    `${bleu.toFixed(2)} against ${theirBleu.toFixed(2)}`,
    Math.abs(bleu - theirBleu),
    "≤",
    0.2,
  );
  report(
    "Speed, over Transformers'",
    `${seconds.toFixed(1)} s against ${peer.cpuSeconds.toFixed(1)} s of CPU`,
    peer.cpuSeconds / seconds,
    "≥",
    0.7,
  );
  // The manual's run of Marian is on a folder with random weights.
  if (key === "marian" && other !== undefined) saveRun("published-marian-random", count === "32");
  else saveRun(`published-${key}`, count === "200" && other === undefined);
}

void main(...process.argv.slice(2));
