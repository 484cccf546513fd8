import { postProcessors, type PostProcessor } from "mtlab";

/** Puts BERT's special tokens around one text or a pair, with their type ids. */
export function bertTemplate(): PostProcessor {
  // BEGIN SOLUTION
  return postProcessors.template({ single: "[CLS] $A [SEP]", pair: "[CLS] $A [SEP] $B:1 [SEP]:1" });
  // END SOLUTION
}
