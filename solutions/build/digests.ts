// What is costly to derive carries the digests of what it came from, so a test can see when it is stale.
import { createHash } from "node:crypto";
import fs from "node:fs";
import { packagePath } from "../../lab/io/paths";

function digestOfFile(...parts: string[]): string | undefined {
  const file = packagePath(...parts);
  return fs.existsSync(file)
    ? createHash("sha256").update(fs.readFileSync(file)).digest("hex").slice(0, 16)
    : undefined;
}

/** Undefined while there is no shipped model. */
export function modelDigest(): string | undefined {
  return digestOfFile("data", "model", "model.safetensors");
}

/** Undefined for a lesson that records nothing. */
export function recorderDigest(lesson: string): string | undefined {
  return digestOfFile("solutions", "lessons", `${lesson}.record.ts`);
}
