// What holds for every part of the model. Inputs name their tensors differently, so each property is
// told which fields to use.
import type { Tensor } from "mtlab";
import { at, mapTensor, take, upTo, type Property, type TensorData } from "mtlab/authoring";

type WithTensors<Field extends string> = Record<Field, TensorData>;

/** Other numbers; for ids, another real token, which any vocabulary of a probe has. */
const other = (x: TensorData, value: number): number =>
  x.dtype === "int32" ? (value === 4 ? 5 : 4) : 1 - 2 * value;

const first = (x: TensorData, axis: number, count = 1): TensorData => take(x, axis, upTo(count));

/** Disturbs all positions of a field but the first, and watches the first. */
export function firstPositionHolds<Input extends WithTensors<Field>, Field extends string>(
  field: Field,
  broken: string,
): Property<Input, TensorData> {
  return {
    broken,
    async holds({ input, output, run, same }) {
      const x: TensorData = input[field];
      if (x.shape.length < (x.dtype === "int32" ? 2 : 3)) return true;
      const disturbed = mapTensor(x, (value, [, position]) => (position === 0 ? value : other(x, value)));
      return same(first(await run({ ...input, [field]: disturbed }), 1), first(output, 1));
    },
  };
}

export const FUTURE_SEEN =
  "A future token changed the past. A position may depend only on itself and those before it.";
export const PADDING_SEEN =
  "The source's padding changed the result at a real token. It must have no effect.";

/** Disturbs the vectors that `sourceMask` hides, and watches each sentence's first position. */
export function ignoresPadding<Input extends WithTensors<Field | "sourceMask">, Field extends string>(
  field: Field,
): Property<Input, TensorData> {
  return {
    broken: PADDING_SEEN,
    async holds({ input, output, run, same }) {
      const x: TensorData = input[field];
      const disturbed = mapTensor(x, (value, [b, s]) =>
        at(input.sourceMask, [b, 0, 0, s]) ? value : other(x, value),
      );
      return same(first(await run({ ...input, [field]: disturbed }), 1), first(output, 1));
    },
  };
}

/** Runs the first sentence without the others. */
export function keepsSentencesApart<Input extends WithTensors<Field>, Field extends string>(
  ...fields: Field[]
): Property<Input, TensorData> {
  return {
    broken: "A sentence's result depends on the other sentences of its batch.",
    async holds({ input, output, run, same }) {
      if (output.shape.length < 3 || output.shape[0] === 1) return true;
      const alone = Object.fromEntries(fields.map((field) => [field, first(input[field], 0)]));
      return same(await run({ ...input, ...alone }), first(output, 0));
    },
  };
}

/**
 * Whether two calls agree. Random results have no fingerprint, so this is how dropout that is never
 * switched off gets its name. An answer that throws is left to the probes with smaller inputs.
 */
export function repeats(call: () => Tensor): { sameResultTwice: boolean } {
  try {
    return { sameResultTwice: String(call().dataSync()) === String(call().dataSync()) };
  } catch (error) {
    if (["Interrupted", "NotWrittenError"].includes((error as Error)?.name)) throw error;
    return { sameResultTwice: true };
  }
}
