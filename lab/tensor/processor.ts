// What the processor can do.
import fs from "node:fs";

const CPU_INFO = "/proc/cpuinfo";

/** Whether bfloat16 would be emulated, and so slower than float32. Only Linux tells; elsewhere this says no. */
export function lacksBfloat16(file: string = CPU_INFO): boolean {
  return fs.existsSync(file) && !/^(flags|Features)\s*:.*[ _]bf16\b/m.test(fs.readFileSync(file, "utf8"));
}
