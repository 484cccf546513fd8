// Ways to stretch rotary positions over a longer context. Each slows every pair of columns by a factor of its own.
import { z } from "zod";
import { isRecord } from "../../shared/json";

const positive = z.number().positive();
const common = { rope_theta: positive.optional(), partial_rotary_factor: z.literal(1).optional() };
const stretched = { ...common, factor: positive, original_max_position_embeddings: positive.optional() };

export const rotationSchema = z.preprocess(
  // Older files call the kind `type`.
  (it) => (isRecord(it) ? { rope_type: it.type ?? "default", ...it } : it),
  z.discriminatedUnion("rope_type", [
    z.object({ ...common, rope_type: z.literal("default") }),
    z.object({ ...stretched, rope_type: z.literal("linear") }),
    z.object({
      ...stretched,
      rope_type: z.literal("llama3"),
      low_freq_factor: positive,
      high_freq_factor: positive,
    }),
  ]),
);

/** What each pair's angle is multiplied by, or undefined for plain positions. `context` is the model's longest. */
export function rotaryScales(
  rotation: z.infer<typeof rotationSchema> | undefined,
  { base, headWidth, context }: Record<"base" | "headWidth" | "context", number>,
): number[] | undefined {
  if (!rotation || rotation.rope_type === "default") return undefined;
  return Array.from({ length: headWidth / 2 }, (_, pair) => {
    if (rotation.rope_type === "linear") return 1 / rotation.factor;
    // Llama 3 leaves alone the pairs that turned often within the context that it was first trained on.
    const { low_freq_factor: few, high_freq_factor: many } = rotation;
    const wavelength = 2 * Math.PI * base ** ((2 * pair) / headWidth);
    const turns = (rotation.original_max_position_embeddings ?? context) / wavelength;
    const kept = Math.min(1, Math.max(0, (turns - few) / (many - few)));
    return kept + (1 - kept) / rotation.factor;
  });
}
