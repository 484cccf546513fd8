import { createHash } from "node:crypto";
import fs from "node:fs";
import { packagePath } from "../../lab/io/paths";

/** Names the shipped weights. What is derived from them carries it, so a test can see when it is stale. */
export function modelDigest(): string {
  const file = packagePath("data", "model", "model.safetensors");
  return fs.existsSync(file)
    ? createHash("sha256").update(fs.readFileSync(file)).digest("hex").slice(0, 16)
    : "none";
}
