// How a part of tokenizer.json becomes a function: its settings are checked, and then it is built once.
import { EmulatedRegExp, toRegExpDetails } from "oniguruma-to-es";
import { z } from "zod";
import { UserError } from "../../../shared/errors";
import { partsOf } from "../pipeline/parts";
import type { TokenizerJson } from "../pipeline/types";

export type Builders<Step> = Record<string, (settings: unknown) => Step>;

export function part<Shape extends z.ZodRawShape, Step>(
  shape: Shape,
  build: (settings: z.output<z.ZodObject<Shape>>) => Step,
): (settings: unknown) => Step {
  return (settings) => build(z.object(shape).parse(settings));
}

/** Matches any of these texts, and of two at one place the longer. */
export function literally(...texts: string[]): RegExp {
  const escaped = texts
    .sort((a, b) => b.length - a.length)
    .map((it) => it.replace(/[$()*+./?[\\\]^{|}]/g, "\\$&"));
  return new RegExp(escaped.join("|") || "(?!)", "gu");
}

/** The library takes `\w` for nearly, but not quite, what Oniguruma does. */
function compile(regex: string): RegExp {
  const { pattern: source, flags, options } = toRegExpDetails(regex, { global: true });
  const exact = source.replaceAll(
    String.raw`[\p{L}\p{M}\p{N}\p{Pc}]`,
    String.raw`[\p{Alpha}\p{M}\p{Nd}\p{Pc}²³¹¼½¾]`,
  );
  return options ? new EmulatedRegExp(exact, flags, options) : new RegExp(exact, flags);
}

export const character = z.string().regex(/^.$/su);

export const pattern = z
  .union([z.object({ String: z.string() }), z.object({ Regex: z.string() })])
  .transform((it) => ("String" in it ? literally(it.String) : compile(it.Regex)));

/** The settings that the pre-tokenizer and the decoder share. Older files have `add_prefix_space`. */
export const METASPACE = {
  replacement: character,
  prepend_scheme: z.enum(["always", "first", "never"]).nullish(),
  add_prefix_space: z.boolean().nullish(),
  split: z.boolean().nullish(),
};

export function schemeOf({
  prepend_scheme,
  add_prefix_space,
}: z.output<z.ZodObject<typeof METASPACE>>): string {
  return add_prefix_space === false ? "never" : (prepend_scheme ?? "always");
}

/** The steps of one stage, in order. */
export function buildStage<Step>(
  file: Partial<TokenizerJson>,
  stage: "normalizer" | "pre_tokenizer" | "decoder",
  builders: Builders<Step>,
): Step[] {
  return partsOf<{ type: string }>(file[stage]).map((settings) => {
    try {
      return builders[settings.type](settings);
    } catch {
      const quoted = JSON.stringify(settings).slice(0, 200);
      throw new UserError(
        `its ${stage} has a missing or wrong setting, or a pattern that doesn't compile: ${quoted}`,
      );
    }
  });
}
