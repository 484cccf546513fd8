// Reads the data in a Python pickle. A pickle is a program, which Python would run. This builds only plain values,
// and calls only what the caller has put in `known`.
import { UserError } from "../../shared/errors";

export interface Unpickling {
  /** What stands for each name that the pickle may mention, such as `collections.OrderedDict`. */
  known(name: string): unknown;
  /** What stands for a reference to data outside the pickle. */
  outside(reference: unknown[]): unknown;
}

/** The value of the pickle at `start`, and where the next one starts. Dictionaries become maps. */
export function unpickle(
  bytes: Uint8Array,
  start: number,
  { known, outside }: Unpickling,
): [unknown, number] {
  const stack: unknown[] = [];
  const marks: number[] = [];
  const memo = new Map<number, unknown>();
  let at = start;
  const take = (count: number): Uint8Array => {
    if (count < 0 || at + count > bytes.length) throw new RangeError();
    return bytes.subarray(at, (at += count));
  };
  const unsigned = (size: number): number => take(size).reduceRight((value, byte) => value * 256 + byte, 0);
  const text = (length: number): string => new TextDecoder().decode(take(length));
  const line = (): string => text(bytes.indexOf(10, at) + 1 - at).trimEnd();
  const sinceMark = (): unknown[] => stack.splice(marks.pop() ?? 0);
  const append = (items: unknown[]): void => items.forEach((item) => (stack.at(-1) as unknown[]).push(item));
  const assign = (items: unknown[]): void => {
    for (let i = 0; i < items.length; i += 2)
      (stack.at(-1) as Map<unknown, unknown>).set(items[i], items[i + 1]);
  };
  const call = ([callee, args]: unknown[]): unknown =>
    (callee as (...args: unknown[]) => unknown)(...(args as unknown[]));

  /** The instructions that add a value to the stack, under their names in Python's pickletools. */
  const values: Record<number, () => unknown> = {
    0x4e: () => null, // NONE
    0x88: () => true, // NEWTRUE
    0x89: () => false, // NEWFALSE
    0x4b: () => unsigned(1), // BININT1
    0x4d: () => unsigned(2), // BININT2
    0x4a: () => unsigned(4) | 0, // BININT
    0x8a: () => unsigned(unsigned(1)), // LONG1
    0x47: () => new DataView(Uint8Array.from(take(8)).buffer).getFloat64(0), // BINFLOAT
    0x55: () => text(unsigned(1)), // SHORT_BINSTRING
    0x8c: () => text(unsigned(1)), // SHORT_BINUNICODE
    0x58: () => text(unsigned(4)), // BINUNICODE
    0x7d: () => new Map(), // EMPTY_DICT
    0x5d: () => [], // EMPTY_LIST
    0x29: () => [], // EMPTY_TUPLE
    0x85: () => stack.splice(-1), // TUPLE1
    0x86: () => stack.splice(-2), // TUPLE2
    0x87: () => stack.splice(-3), // TUPLE3
    0x74: sinceMark, // TUPLE
    0x68: () => memo.get(unsigned(1)), // BINGET
    0x6a: () => memo.get(unsigned(4)), // LONG_BINGET
    0x63: () => known(`${line()}.${line()}`), // GLOBAL
    0x93: () => known(stack.splice(-2).join(".")), // STACK_GLOBAL
    0x51: () => outside(stack.pop() as unknown[]), // BINPERSID
    0x52: () => call(stack.splice(-2)), // REDUCE
  };
  const others: Record<number, () => unknown> = {
    0x80: () => take(1), // PROTO
    0x95: () => take(8), // FRAME
    0x28: () => marks.push(stack.length), // MARK
    0x71: () => memo.set(unsigned(1), stack.at(-1)), // BINPUT
    0x72: () => memo.set(unsigned(4), stack.at(-1)), // LONG_BINPUT
    0x94: () => memo.set(memo.size, stack.at(-1)), // MEMOIZE
    0x61: () => append(stack.splice(-1)), // APPEND
    0x65: () => append(sinceMark()), // APPENDS
    0x73: () => assign(stack.splice(-2)), // SETITEM
    0x75: () => assign(sinceMark()), // SETITEMS
    0x62: () => stack.pop(), // BUILD, which sets attributes that nobody here needs
  };
  const STOP = 0x2e;
  for (let code; (code = unsigned(1)) !== STOP;) {
    if (values[code]) stack.push(values[code]());
    else if (others[code]) others[code]();
    else throw new UserError("it is no file of PyTorch weights, or holds more than weights");
  }
  return [stack.pop(), at];
}
