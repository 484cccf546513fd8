// Runs a Python peer, and times work.
import { execFileSync } from "node:child_process";
import path from "node:path";

/** Keeps glibc from handing freed tensors back to the system, which about doubles PyTorch's speed. */
const TUNED_ALLOCATOR = Object.fromEntries(
  ["MMAP_THRESHOLD", "TRIM_THRESHOLD", "TOP_PAD"].map((name) => [
    `MALLOC_${name}_`,
    String(name === "TOP_PAD" ? 2 ** 28 : 2 ** 31 - 1),
  ]),
);

/** A path among the public corpora that are not part of the kit. */
export function sharedCorpus(...parts: string[]): string {
  return path.join(process.env.MTLAB_SHARED ?? "../shared", "corpora", ...parts);
}

/** Gives `bench/peers/NAME.py` a job as JSON. MTLAB_JUDGE_PYTHON names a Python with `bench/peers.txt`. */
export function runPeer<Result>(name: string, job: object): Result {
  const output = execFileSync(
    process.env.MTLAB_JUDGE_PYTHON ?? "python3",
    [path.join(__dirname.replace(/support$/, ""), "peers", `${name}.py`)],
    {
      input: JSON.stringify(job),
      encoding: "utf8",
      maxBuffer: 2 ** 30,
      env: { ...process.env, ...TUNED_ALLOCATOR },
    },
  );
  return JSON.parse(output);
}

export function secondsOf(work: () => unknown): number {
  const start = performance.now();
  work();
  return (performance.now() - start) / 1000;
}

export function median(values: number[]): number {
  return values.toSorted((a, b) => a - b)[Math.floor(values.length / 2)];
}
