// Says beforehand what would go wrong with a student's models if they were handed in by git.
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { GITHUB_BYTES } from "../../translation/train/git-ignore";

/** Whether `git add -A` leaves the file out. Undefined outside a repository, or without git. */
function isIgnored(file: string): boolean | undefined {
  const { status } = spawnSync("git", ["check-ignore", "--quiet", "--", path.basename(file)], {
    cwd: path.dirname(file),
    stdio: "ignore",
  });
  return status === 0 || status === 1 ? status === 0 : undefined;
}

/** A warning for each file of weights that git would lose, or that GitHub would refuse. */
export function gitWarnings(weights: string[]): string[] {
  return weights.flatMap((file) => {
    const isTooLarge = fs.statSync(file).size > GITHUB_BYTES;
    const ignored = isIgnored(file);
    if (isTooLarge && ignored === false)
      return `GitHub refuses ${file}, which is over ${GITHUB_BYTES / 1e6} MB. Name its folder in .gitignore before you commit.`;
    if (!isTooLarge && ignored)
      return `Git ignores ${file}. If you hand in by git, add it with: git add --force "${path.dirname(file)}"`;
    return [];
  });
}
