// The vectors of ../loops/loops.as in WebAssembly. They are compiled twice: with the fused multiply-add of relaxed
// SIMD, and for runtimes that lack it.
/** A count or an address. */
export type Int = i32;
export type Vector = v128;
export const LANES = 4;
/** A taller tile would not fit in x86's sixteen registers. */
export const TILE_ROWS = 4;
export const HAS_BFLOAT16 = false;

@inline export function integerAt(at: Int, index: Int): Int { return <Int>load<f64>(at + 8 * index); }
@inline export function vectorAt(at: Int): v128 { return v128.load(at); }
@inline export function repeatAt(at: Int): v128 { return v128.load32_splat(at); }
@inline export function repeat(x: f32): v128 { return f32x4.splat(x); }
@inline export function put(at: Int, x: v128): void { v128.store(at, x); }

/** `count` is at least 1. */
@inline export function putFirst(at: Int, x: v128, count: Int): void {
  if (count >= 4) v128.store(at, x);
  else {
    v128.store32_lane(at, x, 0);
    if (count > 1) v128.store32_lane(at + 4, x, 1);
    if (count > 2) v128.store32_lane(at + 8, x, 2);
  }
}

/** The first `count` numbers of `x`, and then those of `rest`. */
@inline export function keepFirst(x: v128, count: Int, rest: v128): v128 {
  if (count >= 4) return x;
  return v128.bitselect(x, rest, i32x4.lt_s(i32x4(0, 1, 2, 3), i32x4.splat(count)));
}

@inline export function add(a: v128, b: v128): v128 { return f32x4.add(a, b); }
@inline export function sub(a: v128, b: v128): v128 { return f32x4.sub(a, b); }
@inline export function mul(a: v128, b: v128): v128 { return f32x4.mul(a, b); }
@inline export function div(a: v128, b: v128): v128 { return f32x4.div(a, b); }
@inline export function root(a: v128): v128 { return f32x4.sqrt(a); }
@external("env", "log") declare function log(x: f32): f32;
@inline export function logOfFirst(a: v128): v128 { return repeat(log(f32x4.extract_lane(a, 0))); }
@inline export function multiplyAdd(a: v128, b: v128, c: v128): v128 {
  return ASC_FEATURE_RELAXED_SIMD ? f32x4.relaxed_madd(a, b, c) : f32x4.add(f32x4.mul(a, b), c);
}

/** These two pass on a NaN in `a`, and `maximum` one in either. */
@inline export function larger(a: v128, b: v128): v128 { return f32x4.pmax(a, b); }
@inline export function smaller(a: v128, b: v128): v128 { return f32x4.pmin(a, b); }
@inline export function maximum(a: v128, b: v128): v128 { return f32x4.max(a, b); }
/** `a` where `b` is positive, and 0 elsewhere. */
@inline export function gate(a: v128, b: v128): v128 { return v128.and(a, f32x4.gt(b, f32x4.splat(0))); }
/** Moves each number's lowest bits up into its exponent. */
@inline export function intoExponent(a: v128): v128 { return i32x4.shl(a, 23); }

/** Takes numbers from `a` and `b` in turn: from their first halves, or from their second. */
@inline export function zipLow(a: v128, b: v128): v128 { return f32x4.shuffle(a, b, 0, 4, 1, 5); }
@inline export function zipHigh(a: v128, b: v128): v128 { return f32x4.shuffle(a, b, 2, 6, 3, 7); }

/** Transposes LANES × LANES numbers. If only `lines` of the rows exist, the last one stands in for the rest. */
@inline export function transposeSquare(to: Int, toRow: Int, from: Int, fromRow: Int, lines: Int): void {
  const a = v128.load(from), b = v128.load(from + min(lines - 1, 1) * fromRow);
  const c = v128.load(from + min(lines - 1, 2) * fromRow), d = v128.load(from + min(lines - 1, 3) * fromRow);
  const ac01 = zipLow(a, c), bd01 = zipLow(b, d), ac23 = zipHigh(a, c), bd23 = zipHigh(b, d);
  v128.store(to, zipLow(ac01, bd01));
  v128.store(to + toRow, zipHigh(ac01, bd01));
  v128.store(to + 2 * toRow, zipLow(ac23, bd23));
  v128.store(to + 3 * toRow, zipHigh(ac23, bd23));
}

/** Never called, since WebAssembly has no bfloat16. */
@inline export function pair(a: v128, b: v128): v128 { return a; }
@inline export function multiplyPairs(a: v128, b: v128, sum: v128): v128 { return sum; }
