// Our trainers and batch encoding beside Hugging Face's, on the Tatoeba training part, in one run.
//   mtlab data tatoeba; MTLAB_JUDGE_PYTHON=python3 npm run bench -- tokenizers [training] [encoding] [scaling]
// --cpu judges by CPU time instead of the clock.
import "../dist/lab/shared/node/install-host";
import { execFileSync } from "node:child_process";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { parseArgs } from "node:util";
import { packagePath } from "../dist/lab/shared/node/paths";
import { readLines } from "../dist/lab/shared/text";
import {
  models,
  normalizers,
  type Pipeline,
  preTokenizers,
  type Tokenizer,
  trainTokenizer,
} from "../dist/lab/text/tokenizer";
import { ORDINARY_TEXT } from "../dist/lab/text/tokenizer/pipeline/presets";
import { SPECIAL_TOKENS } from "../dist/lab/text/tokenizer/special";
import { runPeer } from "./support/peer";
import { report, saveRun } from "./support/results";

interface Cost {
  seconds: number;
  cpuSeconds: number;
}

const { values: flags, positionals } = parseArgs({
  options: {
    data: { type: "string", default: "data/tatoeba" },
    cpu: { type: "boolean" },
    only: { type: "string", default: "" },
  },
  allowPositionals: true,
});
const filesOf = (part: string): string[] =>
  ["fr", "en"].map((lang) => path.join(flags.data, `${part}.${lang}`));
const [files, heldOut] = [filesOf("train"), filesOf("valid")];
const training = { vocabSize: 8000, specialTokens: SPECIAL_TOKENS };
const BATCH_SIZE = 10_000;

const unkToken = "<unk>";
/** Each with the most that its training may take, as a multiple of the peer's time. */
const PIPELINES = (
  [
    ["BPE, translator", { ...ORDINARY_TEXT, model: models.bpe({ unkToken }) }, 1],
    [
      "BPE, byte level",
      { preTokenizer: preTokenizers.byteLevel({ addPrefixSpace: false }), model: models.bpe() },
      1,
    ],
    ["BPE, whitespace", { preTokenizer: preTokenizers.whitespace(), model: models.bpe({ unkToken }) }, 1],
    [
      "WordPiece, BERT",
      {
        normalizer: normalizers.bert(),
        preTokenizer: preTokenizers.bert(),
        model: models.wordPiece({ unkToken }),
      },
      1,
    ],
    ["Unigram, translator", { ...ORDINARY_TEXT, model: models.unigram({ unkToken }) }, 2],
  ] as [string, Pipeline, number][]
).filter(([name]) => name.includes(flags.only));

const timeOf = (cost: Cost): number => (flags.cpu ? cost.cpuSeconds : cost.seconds);
const show = ({ seconds, cpuSeconds }: Cost): string =>
  `${seconds.toFixed(2)} s (CPU ${cpuSeconds.toFixed(2)})`;

async function timed<T>(work: () => Promise<T>): Promise<[T, Cost]> {
  const [wall, cpu] = [performance.now(), process.cpuUsage()];
  const result = await work();
  const { user, system } = process.cpuUsage(cpu);
  return [result, { seconds: (performance.now() - wall) / 1e3, cpuSeconds: (user + system) / 1e6 }];
}

const peer = (job: object): Cost & { tokens: number } => runPeer("hf_tokenizers", job);

async function countTokens(tokenizer: Tokenizer, lines: string[]): Promise<number> {
  let count = 0;
  for (let at = 0; at < lines.length; at += BATCH_SIZE) {
    for (const ids of (await tokenizer.encodeBatch(lines.slice(at, at + BATCH_SIZE))).ids)
      count += ids.length;
  }
  return count;
}

async function benchTraining(): Promise<void> {
  for (const [name, pipeline, most] of PIPELINES) {
    const [tokenizer, ours] = await timed(() =>
      trainTokenizer(pipeline, { files }, { ...training, progress: false }),
    );
    const theirs = peer({ tokenizer, files, heldOut, ...training });
    report(
      `${name}: training time`,
      `${show(ours)} / ${show(theirs)}`,
      timeOf(ours) / timeOf(theirs),
      "≤",
      most,
    );
    const tokens = await countTokens(
      tokenizer,
      heldOut.flatMap((file) => readLines(file)),
    );
    report(`${name}: held-out tokens`, `${tokens} / ${theirs.tokens}`, tokens / theirs.tokens, "≤", 1.03);
  }
}

async function benchEncoding(): Promise<void> {
  const lines = files.flatMap((file) => readLines(file));
  for (const [name, pipeline] of PIPELINES.filter(([each]) => /BPE, translator|byte level|BERT/.test(each))) {
    const tokenizer = await trainTokenizer(pipeline, lines, { ...training, progress: false });
    const [tokens, ours] = await timed(() => countTokens(tokenizer, lines));
    const theirs = peer({ tokenizer, files, batchSize: BATCH_SIZE });
    if (tokens !== theirs.tokens)
      throw new Error(`${name}: we gave ${tokens} tokens, and Python ${theirs.tokens}.`);
    report(
      `${name}: encoding rate`,
      `${show(ours)} / ${show(theirs)}`,
      timeOf(theirs) / timeOf(ours),
      "≥",
      0.7,
    );
  }
}

/** Trains in a process of its own, whose peak memory is then that of training alone. */
function trainAlone(file: string): Cost & { megabytes: number } {
  const code = `
    require(${JSON.stringify(packagePath("dist/lab/shared/node/install-host"))});
    require(${JSON.stringify(packagePath("dist/lab/text/tokenizer/subwords"))})
      .trainSubwords({ files: [process.argv[1]] }, { vocabSize: ${training.vocabSize}, progress: false })
      .then(() => process.resourceUsage())
      .then((used) => console.log(JSON.stringify({
        seconds: process.uptime(), cpuSeconds: (used.userCPUTime + used.systemCPUTime) / 1e6, megabytes: used.maxRSS / 1024 })));`;
  return JSON.parse(execFileSync(process.execPath, ["-e", code, file], { encoding: "utf8" }));
}

function benchScaling(): void {
  const folder = fs.mkdtempSync(path.join(os.tmpdir(), "mtlab-bench-"));
  try {
    const text = Buffer.concat(files.map((file) => fs.readFileSync(file)));
    const [once, tenfold] = [1, 10].map((copies) => {
      const file = path.join(folder, `${copies}.txt`);
      for (let copy = 0; copy < copies; copy++) fs.appendFileSync(file, text);
      return trainAlone(file);
    });
    report(
      "Ten times the text: time",
      `${show(tenfold)} / ${show(once)}`,
      timeOf(tenfold) / timeOf(once),
      "≤",
      10,
    );
    const memory = `${tenfold.megabytes.toFixed(0)} MB / ${once.megabytes.toFixed(0)} MB`;
    report("Ten times the text: peak memory", memory, tenfold.megabytes / once.megabytes, "≤", 1.3);
  } finally {
    fs.rmSync(folder, { recursive: true });
  }
}

async function main(): Promise<void> {
  if (!fs.existsSync(files[0]))
    throw new Error(`There is no ${files[0]}. Run \`mtlab data tatoeba\`, or pass --data.`);
  for (const [name, bench] of Object.entries({
    training: benchTraining,
    encoding: benchEncoding,
    scaling: benchScaling,
  })) {
    if (positionals.length === 0 || positionals.includes(name)) await bench();
  }
}

void main().then(() => saveRun("tokenizers"));
