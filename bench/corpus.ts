// The peak memory and the time of `mtlab data` and `mtlab train` on a large corpus: npm run bench -- corpus [PAIRS]
import "../dist/lab/shared/node/install-host";
import { execFileSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { packagePath } from "../dist/lab/shared/node/paths";
import { everydaySentences } from "../dist/lab/text/corpus";
import { secondsOf } from "./support/peer";
import { report, saveRun } from "./support/results";
import { scratch } from "./support/workload";

const count = Number(process.argv[2] ?? 1e6);
const dir = scratch();
const sentences = everydaySentences();

/** Distinct pairs of about 23 words a side, which is the length of news text. */
function writeSide(file: string, side: "source" | "target"): void {
  for (let start = 0; start < count; start += 10_000) {
    const lines = Array.from({ length: Math.min(10_000, count - start) }, (_, i) => {
      const three = [1, 7, 13].map((step) => sentences[((start + i) * step) % sentences.length][side]);
      return `${start + i} ${three.join(" ")}\n`;
    });
    fs.appendFileSync(file, lines.join(""));
  }
}

function measure(...args: string[]): void {
  const probe = path.join(dir, "usage.js");
  fs.writeFileSync(probe, `process.on("exit", () => console.log(process.resourceUsage().maxRSS));`);
  const command = ["--require", probe, packagePath("lab/bin/mtlab.js"), ...args];
  let output = "";
  const seconds = secondsOf(() => (output = execFileSync(process.execPath, command, { encoding: "utf8" })));
  const megabytes = (Number(output.trim().split("\n").at(-1)) * 1024) / 1e6;
  report(`mtlab ${args[0]}, peak MB`, `${count} pairs in ${seconds.toFixed(0)} s`, megabytes, "≤", 2000);
}

const files = ["big.fr", "big.en"].map((name) => path.join(dir, name));
writeSide(files[0], "source");
writeSide(files[1], "target");
measure("data", ...files, "--out", dir);
measure("train", "--data", dir, "--output-dir", scratch(), "--max-train-steps", "100");
saveRun("corpus");
