// The vectors of ../loops/loops.as, as wide as this processor has them. ../wasm/vector.as says what each function does.
#include <cmath>
#include <cstdint>
#include <cstring>
#include <utility>
#ifdef __SSE__
#include <immintrin.h>
#endif

#if defined(__AVX512F__)
constexpr int LANES = 16, TILE_ROWS = 8;
#elif defined(__AVX__)
constexpr int LANES = 8, TILE_ROWS = 4;
#elif defined(__aarch64__)
constexpr int LANES = 4, TILE_ROWS = 8;
#else
constexpr int LANES = 4, TILE_ROWS = 4;
#endif

#define INLINE static inline __attribute__((always_inline))
#define UNROLLED _Pragma("GCC unroll 16")
using Int = intptr_t;
using f32 = float;
typedef float Vector __attribute__((vector_size(4 * LANES)));
typedef uint32_t Bits __attribute__((vector_size(4 * LANES)));
constexpr float Infinity = INFINITY;
constexpr auto EACH_LANE = std::make_integer_sequence<uint32_t, LANES>();

INLINE Int min(Int a, Int b) { return a < b ? a : b; }
INLINE Int integerAt(Int at, Int index) { return ((double*)at)[index]; }
INLINE Vector vectorAt(Int at) {
  Vector x;
  memcpy(&x, (void*)at, sizeof x);
#ifdef __SSE__
  asm("" : "+v"(x)); // Keeps it in a register. For AMD's Zen, GCC would load it again at each use, which halves a product's speed.
#endif
  return x;
}
INLINE Vector repeat(float x) { return x - Vector{}; }
INLINE Vector repeatAt(Int at) { return repeat(*(float*)at); }
INLINE void put(Int at, Vector x) { memcpy((void*)at, &x, sizeof x); }

INLINE void putFirst(Int at, Vector x, Int count) {
  if (count >= LANES) return put(at, x);
#ifdef __AVX512F__
  _mm512_mask_storeu_ps((void*)at, (1 << count) - 1, x);
#else
  UNROLLED for (int i = 0; i < LANES - 1; i++) if (i < count) ((float*)at)[i] = x[i];
#endif
}

template <uint32_t... I> INLINE Bits listOf(std::integer_sequence<uint32_t, I...>) { return Bits{I...}; }
INLINE Vector keepFirst(Vector x, Int count, Vector rest) {
  return count >= LANES ? x : listOf(EACH_LANE) < (uint32_t)count ? x : rest;
}

INLINE Vector add(Vector a, Vector b) { return a + b; }
INLINE Vector sub(Vector a, Vector b) { return a - b; }
INLINE Vector mul(Vector a, Vector b) { return a * b; }
INLINE Vector div(Vector a, Vector b) { return a / b; }
INLINE Vector root(Vector a) { for (int i = 0; i < LANES; i++) a[i] = std::sqrt(a[i]); return a; }
INLINE Vector logOfFirst(Vector a) { return repeat(std::log(a[0])); }
INLINE Vector multiplyAdd(Vector a, Vector b, Vector c) { return a * b + c; }
INLINE Vector larger(Vector a, Vector b) { return a < b ? b : a; }
INLINE Vector smaller(Vector a, Vector b) { return b < a ? b : a; }
INLINE Vector maximum(Vector a, Vector b) { return b != b ? b : larger(a, b); }
INLINE Vector gate(Vector a, Vector b) { return b > 0 ? a : Vector{}; }
INLINE Vector intoExponent(Vector a) { return (Vector)((Bits)a << 23); }

template <uint32_t FIRST, uint32_t... I> INLINE Vector zip(Vector a, Vector b, std::integer_sequence<uint32_t, I...>) {
#ifdef __clang__
  return __builtin_shufflevector(a, b, (FIRST + I / 2 + I % 2 * LANES)...);
#else
  return __builtin_shuffle(a, b, Bits{(FIRST + I / 2 + I % 2 * LANES)...});
#endif
}
INLINE Vector zipLow(Vector a, Vector b) { return zip<0>(a, b, EACH_LANE); }
INLINE Vector zipHigh(Vector a, Vector b) { return zip<LANES / 2>(a, b, EACH_LANE); }

INLINE void transposeSquare(Int to, Int toRow, Int from, Int fromRow, Int lines) {
  Vector rows[LANES], next[LANES];
  UNROLLED for (int i = 0; i < LANES; i++) rows[i] = vectorAt(from), from += i + 1 < lines ? fromRow : 0;
  UNROLLED for (int round = 0; round < __builtin_ctz(LANES); round++) {
    UNROLLED for (int i = 0; i < LANES / 2; i++)
      next[2 * i] = zipLow(rows[i], rows[i + LANES / 2]), next[2 * i + 1] = zipHigh(rows[i], rows[i + LANES / 2]);
    UNROLLED for (int i = 0; i < LANES; i++) rows[i] = next[i];
  }
  UNROLLED for (int i = 0; i < LANES; i++) put(to + i * toRow, rows[i]);
}

/** Rounds two numbers to bfloat16, which is the upper half of a float32, and puts both in the place of one. */
INLINE Vector pair(Vector a, Vector b) { return (Vector)(((Bits)a + 0x8000) >> 16 | (((Bits)b + 0x8000) & 0xffff0000)); }

/** Adds the dot product of each two pairs to `sum`. */
#ifdef __AVX512BF16__
constexpr bool HAS_BFLOAT16 = true;
INLINE Vector multiplyPairs(Vector a, Vector b, Vector sum) { return _mm512_dpbf16_ps(sum, (__m512bh)a, (__m512bh)b); }
#else
constexpr bool HAS_BFLOAT16 = false;
INLINE Vector multiplyPairs(Vector, Vector, Vector sum) { return sum; }
#endif
