// In bfloat16, products with weights are up to twice as fast where the processor has it. Sums stay float32.

let useBfloat16 = false;

export const usesBfloat16 = (): boolean => useBfloat16;

export function withProductPrecision<T>(precision: "float32" | "bfloat16" | "auto", compute: () => T): T {
  useBfloat16 = precision === "bfloat16";
  try {
    return compute();
  } finally {
    useBfloat16 = false;
  }
}
