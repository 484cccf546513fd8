// Stand-ins for the model, so that a search can be tested alone, on a vocabulary of a few tokens.
import { randomNormal, seededRandom } from "../../shared/random";
import type { Decoder } from "../../translation/model/types";
import { BOS, EOS, PAD, UNK } from "../../text/tokenizer/special";

/** The log-probabilities of the token after `history`, which holds no `BOS`. */
export type NextTokens = (sentence: number, history: number[]) => ArrayLike<number>;

/** One row of a decoder: its sentence, and the tokens that it was fed, `BOS` first. */
export interface Row {
  sentence: number;
  fed: number[];
}

type Listener = (method: "step" | "select", rows: Row[]) => void;
let listener: Listener | undefined;

/** Tells `next` the rows that each call of any such decoder leaves, from now on. */
export function listenToDecoders(next: Listener | undefined): void {
  listener = next;
}

/** A search that batches its sentences may go on feeding a finished one for a while. */
const SPARE_STEPS = 20;

/** A decoder that looks its rows up in `next`, and says so when a search misuses it. */
export function decoderFrom(maxLengths: number[], next: NextTokens): Decoder {
  const start = (): Row[] => maxLengths.map((_, sentence) => ({ sentence, fed: [] }));
  const limit = Math.max(0, ...maxLengths) + SPARE_STEPS;
  let rows = start();
  let emptySteps = 0;
  return {
    maxLengths: [...maxLengths],
    step(tokens) {
      if (tokens.length !== rows.length) {
        throw new Error(
          `step was given ${tokens.length} tokens, but the decoder has ${rows.length} rows. It needs one for each.`,
        );
      }
      if (rows.length === 0 && ++emptySteps > limit)
        throw new Error("The search goes on when no row is left.");
      rows = rows.map(({ sentence, fed }, row) => {
        const token = tokens[row];
        if (!Number.isInteger(token) || token < 0)
          throw new Error(
            `step was given ${Array.isArray(token) ? `the array [${token}]` : token}, which is no token's id.`,
          );
        if (fed.length === 0 && token !== BOS) throw new Error("A row's first token must be BOS.");
        if (fed.length >= limit)
          throw new Error("The search goes on long past every sentence's maximum length.");
        return { sentence, fed: [...fed, token] };
      });
      listener?.("step", rows);
      return rows.map(({ sentence, fed }) => Float32Array.from(next(sentence, fed.slice(1))));
    },
    select(kept) {
      rows = Array.from(kept, (row) => {
        if (rows[row]) return rows[row];
        throw new Error(
          `select was given row ${row}, but the decoder's ${rows.length} rows are numbered from 0.`,
        );
      });
      listener?.("select", rows);
    },
    restart() {
      rows = start();
    },
  };
}

export interface DecoderTable {
  seed: number | string;
  vocabSize: number;
  maxLengths: number[];
  /** Added to the logit of `EOS`: above 0 for short translations, far below for ones that never end. */
  endBias?: number;
  /** Added to the logit of `UNK`. */
  unkBias?: number;
  /** The standard deviation of the logits. */
  spread?: number;
}

/** Random log-probabilities that depend on the sentence and on every token so far. `PAD` and `BOS` are very unlikely. */
export function randomTable({
  seed,
  vocabSize,
  endBias = 0,
  unkBias = 0,
  spread = 1.5,
}: DecoderTable): NextTokens {
  const bias: Record<number, number> = { [PAD]: -40, [BOS]: -40, [EOS]: endBias, [UNK]: unkBias };
  return (sentence, history) => {
    const random = seededRandom(seed, sentence, ...history);
    const logits = Array.from(
      { length: vocabSize },
      (_, id) => spread * randomNormal(random) + (bias[id] ?? 0),
    );
    const logTotal = Math.log(logits.reduce((sum, logit) => sum + Math.exp(logit), 0));
    return logits.map((logit) => logit - logTotal);
  };
}

export function tableDecoder(table: DecoderTable): Decoder {
  return decoderFrom(table.maxLengths, randomTable(table));
}
