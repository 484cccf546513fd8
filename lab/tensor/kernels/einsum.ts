import { tf, type Tensor } from "./tfjs";

/** `tf.einsum` is missing from the wasm backend, and slow in JavaScript. This one takes one or two tensors, with no letter twice in one of them. */
export function einsum(inputs: Record<string, Tensor>, { equation }: tf.EinsumAttrs): Tensor {
  const [a, b = tf.scalar(1)] = Object.values(inputs);
  const [given, result] = equation.replaceAll(" ", "").split("->");
  const [ofA, ofB = []] = given.split(",").map((term) => [...term]);
  const repeats = [ofA, ofB].some((term) => new Set(term).size < term.length);
  if (
    result === undefined ||
    repeats ||
    ofA.length !== a.rank ||
    ofB.length !== b.rank ||
    given.split(",").length > 2
  ) {
    throw new Error(
      `einsum: "${equation}" must give each axis of one or two tensors its own letter, as in "ij,jk->ik".`,
    );
  }
  const sizeOf = (letter: string): number =>
    ofA.includes(letter) ? a.shape[ofA.indexOf(letter)] : b.shape[ofB.indexOf(letter)];
  const common = ofA.filter((letter) => ofB.includes(letter));
  const batch = common.filter((letter) => result.includes(letter));
  const inner = common.filter((letter) => !result.includes(letter));
  const [rows, columns] = [ofA, ofB].map((term) => term.filter((letter) => !common.includes(letter)));
  const arranged = (x: Tensor, term: string[], groups: string[][]): Tensor =>
    x
      .transpose(groups.flat().map((letter) => term.indexOf(letter)))
      .reshape(groups.map((group) => tf.util.sizeFromShape(group.map(sizeOf))));
  const product = tf.matMul(
    arranged(a, ofA, [batch, rows, inner]),
    arranged(b, ofB, [batch, inner, columns]),
  );
  const letters = [...batch, ...rows, ...columns];
  const unwanted = letters.filter((letter) => !result.includes(letter));
  const groups = [...[...result].map((letter) => [letter]), unwanted];
  return arranged(product.reshape(letters.map(sizeOf)), letters, groups).sum(-1);
}
