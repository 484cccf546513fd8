// Merges a PEFT adapter into the weights beside it, as Transformers applies it: W + scale · BA.
import { z } from "zod";
import { parseConfig, size, type Source } from "./family";
import type { PublishedWeights } from "./weight-files";

export const ADAPTER_CONFIG = "adapter_config.json";
export const ADAPTER_FILES = ["adapter_model.safetensors", "adapter_model.bin"];

/** These bear only on training, or show in which tensors the adapter has. */
const HARMLESS =
  /^(auto_mapping|base_model_name_or_path|revision|task_type|inference_mode|peft_version|lora_dropout|bias|(target|exclude)_modules|modules_to_save|layers_(to_transform|pattern)|megatron_core|qalora_group_size|eva_config|runtime_config)$/;

const compiles = (pattern: string): boolean => {
  try {
    return Boolean(new RegExp(pattern));
  } catch {
    return false;
  }
};
const byModule = z.record(z.string().refine(compiles), z.number().positive()).default({});

const schema = z
  .object({
    peft_type: z.literal("LORA"),
    r: size.default(8),
    lora_alpha: z.number().default(8),
    rank_pattern: byModule,
    alpha_pattern: byModule,
    use_rslora: z.boolean().default(false),
    use_dora: z.boolean().default(false),
    // The other ways, such as PiSSA, change the base weights too.
    init_lora_weights: z.literal([true, false, "gaussian", "eva", "orthogonal"]).optional(),
  })
  // PEFT keeps gaining variants. One that we don't know must be switched off.
  .catchall(z.union([z.literal(false), z.strictObject({}), z.tuple([])]));

export type AdapterSettings = z.infer<typeof schema>;

export function parseAdapter(name: string, config: Source["config"]): AdapterSettings {
  const bearing = Object.entries(config).filter(([key]) => !HARMLESS.test(key));
  return parseConfig({ name, config: Object.fromEntries(bearing) }, schema, ADAPTER_CONFIG);
}

/** What the first pattern that fits the end of a module's name says. */
function valueFor(module: string, patterns: Record<string, number>): number | undefined {
  const fits = (pattern: string): boolean =>
    [module, `model.${module}`].some((name) => new RegExp(`^(.*\\.)?(${pattern})$`).test(name));
  return Object.entries(patterns).find(([pattern]) => fits(pattern))?.[1];
}

export function withAdapter(
  base: PublishedWeights,
  adapter: PublishedWeights,
  settings: AdapterSettings,
): PublishedWeights {
  /** `weight` is [Out, In], A is [R, In] and B is [Out, R]. */
  function merge(module: string, weight: Float32Array, [outputs, inputs]: number[]): void {
    const rank = valueFor(module, settings.rank_pattern) ?? settings.r;
    const alpha = valueFor(module, settings.alpha_pattern) ?? settings.lora_alpha;
    const scale = alpha / (settings.use_rslora ? Math.sqrt(rank) : rank);
    const a = adapter.read(`${module}.lora_A.weight`, [rank, inputs]);
    const b = adapter.read(`${module}.lora_B.weight`, [outputs, rank]);
    // DoRA learns each row's length apart from its direction.
    const lengths = settings.use_dora && adapter.read(`${module}.lora_magnitude_vector`, [outputs]);
    for (let output = 0; output < outputs; output++) {
      const row = weight.subarray(output * inputs, (output + 1) * inputs);
      for (let r = 0; r < rank; r++) {
        const factor = scale * b[output * rank + r];
        for (let input = 0; input < inputs; input++) row[input] += factor * a[r * inputs + input];
      }
      if (!lengths) continue;
      const stretch = lengths[output] / Math.sqrt(row.reduce((sum, x) => sum + x * x, 0));
      for (let input = 0; input < inputs; input++) row[input] *= stretch;
    }
  }

  return {
    ...base,
    unread: () => [...base.unread(), ...adapter.unread().map((name) => `${name} of the adapter`)],
    read(name, shape) {
      const original = base.read(name, shape);
      // An adapter holds whole the weights that were trained whole.
      const weight = adapter.has(name) ? adapter.read(name, shape) : original.slice();
      const module = name.replace(/\.weight$/, "");
      if (adapter.has(`${module}.lora_A.weight`)) merge(module, weight, shape);
      return weight;
    },
  };
}
