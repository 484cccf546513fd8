// The peak memory and the time of `mtlab data` on a large corpus: npm run bench -- corpus [PAIRS]
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { everydaySentences } from "../lab/corpus";
import { packagePath } from "../lab/io/paths";

const count = Number(process.argv[2] ?? 1e6);
const dir = fs.mkdtempSync(path.join(os.tmpdir(), "mtlab-bench-"));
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

try {
  const files = ["big.fr", "big.en"].map((name) => path.join(dir, name));
  writeSide(files[0], "source");
  writeSide(files[1], "target");
  const probe = path.join(dir, "usage.js");
  fs.writeFileSync(probe, `process.on("exit", () => console.log(JSON.stringify(process.resourceUsage())));`);
  const args = ["--require", probe, packagePath("lab/bin/mtlab.js"), "data", ...files, "--out", dir];
  const { status, stdout } = spawnSync(process.execPath, args, {
    encoding: "utf8",
    stdio: ["ignore", "pipe", "inherit"],
  });
  if (status !== 0) throw new Error("mtlab data failed");
  const usage: NodeJS.ResourceUsage = JSON.parse(stdout.trim().split("\n").at(-1) as string);
  const megabytes = files.reduce((sum, file) => sum + fs.statSync(file).size, 0) / 1e6;
  console.log(`${count.toLocaleString("en")} pairs, ${megabytes.toFixed(0)} MB of text`);
  console.log(
    `peak memory ${((usage.maxRSS * 1024) / 1e6).toFixed(0)} MB, CPU time ${((usage.userCPUTime + usage.systemCPUTime) / 1e6).toFixed(1)} s`,
  );
} finally {
  fs.rmSync(dir, { recursive: true });
}
