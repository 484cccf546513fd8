// What every kind of attention has in common. Inputs name their tensors differently, so each property
// is told which fields to use.
import { at, mapTensor, take, upTo, type Property, type TensorData } from "mtlab/authoring";

type Fields<Input> = (keyof Input & string)[];

function changed<Input>(input: Input, fields: Fields<Input>, change: (x: TensorData) => TensorData): Input {
  const present = fields.filter((field) => input[field] !== undefined);
  return {
    ...input,
    ...Object.fromEntries(present.map((field) => [field, change(input[field] as TensorData)])),
  };
}

/** Disturbs the positions that a [B, 1, 1, S] mask hides, in fields whose next-to-last axis is S. */
export function ignoresPadding<Input extends { mask?: TensorData }>(
  fields: Fields<Input>,
): Property<Input, TensorData> {
  return {
    broken: "Padding changed the result. What the mask hides must have no effect.",
    async holds({ input, output, run, same }) {
      const { mask } = input;
      if (mask?.shape.length !== 4) return true;
      const disturb = (x: TensorData): TensorData =>
        mapTensor(x, (value, index) =>
          at(mask, [index[0], 0, 0, index[index.length - 2]]) ? value : 1 - 2 * value,
        );
      return same(await run(changed(input, fields, disturb)), output);
    },
  };
}

/** Under a [T, S] mask of the past, disturbs every position but the first, and watches the first. */
export function ignoresFuture<Input extends { mask?: TensorData }>(
  fields: Fields<Input>,
): Property<Input, TensorData> {
  return {
    broken: "A future token changed the past. What the mask hides must have no effect.",
    async holds({ input, output, run, same }) {
      if (input.mask?.shape.length !== 2) return true;
      const disturb = (x: TensorData): TensorData =>
        mapTensor(x, (value, index) => (index.at(-2) === 0 ? value : 1 - 2 * value));
      const first = (x: TensorData): TensorData => take(x, x.shape.length - 2, [0]);
      return same(first(await run(changed(input, fields, disturb))), first(output));
    },
  };
}

/** Reverses the batch, in fields whose first axis is B. */
export function keepsSentencesApart<Input>(fields: Fields<Input>): Property<Input, TensorData> {
  return {
    broken: "A sentence's result depends on its place in the batch, so sentences are being mixed.",
    async holds({ input, output, run, same }) {
      const reverse = (x: TensorData): TensorData =>
        x.shape.length > 2 ? take(x, 0, upTo(x.shape[0]).reverse()) : x;
      return same(await run(changed(input, fields, reverse)), reverse(output));
    },
  };
}

/** Far above any constant that merely makes a hidden key unlikely, and far below the −1e4 of real models. */
const LARGE_SCORE = 200;

/**
 * Under a [B, 1, 1, S] mask, gives the hidden keys very high scores and the others very low ones. Only hidden
 * keys have a value, so a result that isn't weights is 0 too. Overflow is another matter, and is let pass.
 */
export function hidesLargeScores<
  Input extends Record<"queries" | "keys", TensorData> & { mask?: TensorData },
>(gives: "weights" | "values"): Property<Input, TensorData> {
  return {
    broken:
      "A hidden key with a large score still gets weight. What stands in for a hidden score must be far below any real one.",
    onlyIfRight: true,
    async holds({ input, run }) {
      const { queries, keys, mask } = input;
      if (mask?.shape.length !== 4) return true;
      const isHidden = (index: number[], axis: number): boolean => !at(mask, [index[0], 0, 0, index[axis]]);
      const output = await run({
        ...input,
        queries: mapTensor(queries, () => LARGE_SCORE / Math.sqrt(keys.shape[3])),
        keys: mapTensor(keys, (_, index) => (isHidden(index, 2) ? 1 : -1)),
        values: mapTensor(keys, (_, index) => Number(isHidden(index, 2))),
      });
      const leaks = mapTensor(output, (value, index) =>
        gives === "values" || isHidden(index, 3) ? value : 0,
      );
      return !leaks.values.some((value) => value > 1e-3);
    },
  };
}
