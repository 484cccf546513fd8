// What is costly to derive carries the digests of what it came from, so a test can see when it is stale.
import fs from "node:fs";
import { sha256 } from "../../lab/io/hash";
import { packagePath } from "../../lab/io/paths";

const digestOfFile = (file: string): string => sha256(fs.readFileSync(file), 16);

export function modelDigest(): string {
  return digestOfFile(packagePath("data", "model", "model.safetensors"));
}

/** Undefined for a lesson that records nothing. */
export function recorderDigest(lesson: string): string | undefined {
  const file = packagePath("solutions", "lessons", `${lesson}.record.ts`);
  return fs.existsSync(file) ? digestOfFile(file) : undefined;
}
