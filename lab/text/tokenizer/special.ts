/** Fills the short sentences of a batch. */
export const PAD = 0;
/** The start token: the decoder's first input. */
export const BOS = 1;
/** Ends every source and target sentence. */
export const EOS = 2;
/** Stands for whatever the vocabulary can't spell. */
export const UNK = 3;

/** How the four ids above are written, in order. */
export const SPECIAL_TOKENS = ["<pad>", "<s>", "</s>", "<unk>"];
