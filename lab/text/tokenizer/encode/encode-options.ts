// Settles how a call truncates and pads, from its options and the tokenizer's defaults.
import { UserError } from "../../../shared/errors";
import { MAX_ID } from "../engine/soundness";
import type { TokenizerJson } from "../pipeline/types";
import type { Truncation } from "./truncation";

export interface Padding {
  /** Default: that of the batch's longest encoding. A longer encoding stays as it is. */
  length?: number;
  /** Rounds the length up to a multiple of this. */
  multipleOf?: number;
  /** Default `right`. */
  side?: "left" | "right";
}

/** `true` means all defaults. Left out, truncation and padding are as a loaded tokenizer.json says, else off. */
export interface EncodeOptions {
  /** Whether the post-processor adds its tokens. Default true. */
  addSpecialTokens?: boolean;
  truncation?: boolean | Truncation;
  padding?: boolean | Padding;
}

/** What a tokenizer's files say about calls. */
export interface Defaults extends EncodeOptions {
  modelMaxLength?: number;
  truncationSide?: "left" | "right";
  paddingSide?: "left" | "right";
}

type Rule = "count" | "positive" | "boolean" | string[];

const SIDES = ["left", "right"];

/** Refuses a misspelled option, which would otherwise be ignored in silence, and a value of the wrong kind. */
export function checkOptions(what: string, options: object, rules: Record<string, Rule | null>): void {
  if (typeof options !== "object" || options === null) {
    throw new UserError(
      `${what} takes an object with ${Object.keys(rules).join(", ")}, not ${JSON.stringify(options)}.`,
    );
  }
  for (const [name, value] of Object.entries(options)) {
    if (!Object.hasOwn(rules, name))
      throw new UserError(`${what} has no option "${name}". It has ${Object.keys(rules).join(", ")}.`);
    const rule = rules[name];
    if (value === undefined || rule === null) continue;
    const least = rule === "positive" ? 1 : 0;
    const [fits, expected] = Array.isArray(rule)
      ? [rule.includes(value), `one of ${rule.join(", ")}`]
      : rule === "boolean"
        ? [typeof value === "boolean", "true or false"]
        : [
            Number.isInteger(value) && value >= least && value <= MAX_ID,
            `a whole number from ${least} to ${MAX_ID}`,
          ];
    if (!fits) throw new UserError(`${what}: ${name} is ${JSON.stringify(value)}, but must be ${expected}.`);
  }
}

export function settleTruncation(
  given: EncodeOptions["truncation"],
  defaults: Defaults,
): Required<Truncation> | undefined {
  const chosen = given ?? defaults.truncation;
  if (!chosen) return undefined;
  const options = chosen === true ? {} : chosen;
  checkOptions("truncation", options, {
    maxLength: "positive",
    strategy: ["longestFirst", "onlyFirst", "onlySecond"],
    side: SIDES,
    stride: "count",
    overflow: "boolean",
  });
  const {
    strategy = "longestFirst",
    side = defaults.truncationSide ?? "right",
    stride = 0,
    overflow = false,
  } = options;
  const maxLength =
    options.maxLength ??
    defaults.modelMaxLength ??
    (defaults.truncation as Truncation | undefined)?.maxLength;
  if (!maxLength)
    throw new UserError("This tokenizer has no length of its own. Write truncation: { maxLength: … }.");
  return { maxLength, strategy, side, stride, overflow };
}

export function settlePadding(given: EncodeOptions["padding"], defaults: Defaults): Padding | undefined {
  const chosen = given ?? defaults.padding;
  if (!chosen) return undefined;
  const options = chosen === true ? {} : chosen;
  checkOptions("padding", options, { length: "count", multipleOf: "positive", side: SIDES });
  return { ...options, side: options.side ?? defaults.paddingSide ?? "right" };
}

/** The truncation and padding that a tokenizer.json switches on. */
export function defaultsOf({ truncation, padding }: TokenizerJson): Defaults {
  const lowered = <T>(name: unknown): T => String(name).replace(/^./, (first) => first.toLowerCase()) as T;
  return {
    truncation: truncation
      ? {
          maxLength: truncation.max_length,
          stride: truncation.stride,
          strategy: lowered(truncation.strategy),
          side: lowered(truncation.direction ?? "Right"),
        }
      : undefined,
    padding: padding
      ? {
          length: (padding.strategy as { Fixed?: number } | undefined)?.Fixed,
          multipleOf: padding.pad_to_multiple_of || undefined,
          side: lowered(padding.direction),
        }
      : undefined,
  };
}
