import { decoders, models, type Pipeline } from "mtlab";
import { bertTemplate } from "./bert-template";
import { bertWords } from "./bert-words";
import { uncasedNormalizer } from "./uncased-normalizer";

/** All five stages. `vocab` lists the tokens in the order of their ids. */
export function bertPipeline(vocab: string[]): Pipeline {
  // BEGIN SOLUTION
  return {
    normalizer: uncasedNormalizer(),
    preTokenizer: bertWords(),
    model: models.wordPiece({ vocab }),
    postProcessor: bertTemplate(),
    decoder: decoders.wordPiece(),
  };
  // END SOLUTION
}
