import { createHash } from "node:crypto";

/** The SHA-256 of `data` in hexadecimal, or its first `digits`. */
export function sha256(data: string | Uint8Array, digits: number = 64): string {
  return createHash("sha256").update(data).digest("hex").slice(0, digits);
}
