import { normalizers, type Normalizer } from "mtlab";

/** Turns each white-space character into a plain space, drops accents, and lower-cases. */
export function uncasedNormalizer(): Normalizer {
  // BEGIN SOLUTION
  return normalizers.sequence([
    normalizers.replace(/\s/, " "),
    normalizers.nfd(),
    normalizers.stripAccents(),
    normalizers.lowercase(),
  ]);
  // END SOLUTION
}
