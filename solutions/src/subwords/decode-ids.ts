import { BOS, EOS, PAD } from "mtlab";

/** The text that the ids spell, without `PAD`, `BOS` and `EOS`. */
export function decodeIds(ids: number[], vocabulary: string[]): string {
  // BEGIN SOLUTION
  const pieces = ids.filter((id) => id !== PAD && id !== BOS && id !== EOS).map((id) => vocabulary[id]);
  const text = pieces.join("").replaceAll("▁", " ");
  return text.startsWith(" ") ? text.slice(1) : text;
  // END SOLUTION
}
