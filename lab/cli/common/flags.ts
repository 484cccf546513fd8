// Parsers and flags that several commands share.
import { type Command, InvalidArgumentError, Option } from "commander";
import fs from "node:fs";
import { UsageError } from "../../shared/errors";
import { pasteable } from "../../shared/node/pasteable";
import { typedNumber } from "../../shared/typed-number";

interface Range {
  min?: number;
  max?: number;
}

/** Parses a flag's number, which may be written `32_000` or `1e-3`. */
export function decimal({ min = -Infinity, max = Infinity }: Range = {}): (text: string) => number {
  return (text) => {
    const value = typedNumber(text);
    if (!Number.isFinite(value)) throw new InvalidArgumentError("Expected a number.");
    if (value < min) throw new InvalidArgumentError(`Expected ${min} or more.`);
    if (value > max) throw new InvalidArgumentError(`Expected ${max} or less.`);
    return value;
  };
}

/** Parses a flag's whole number. */
export function integer(range: Range = {}): (text: string) => number {
  return (text) => {
    const value = decimal(range)(text);
    if (!Number.isSafeInteger(value)) throw new InvalidArgumentError("Expected a whole number.");
    return value;
  };
}

/** Parses `a,b,c`. A flag that is given twice adds to its list. */
export function list(text: string, earlier: string[] = []): string[] {
  return [...earlier, ...text.split(",").filter(Boolean)];
}

/** Commander would keep the last of two values for a flag. Only flags that collect a list may have several. */
export function refuseRepeatedFlags(command: Command): void {
  for (const option of command.options) {
    const values = new Set<string | undefined>();
    command.on(`option:${option.name()}`, (value?: string) => {
      if (Array.isArray(command.getOptionValue(option.attributeName()))) return;
      if (values.add(value).size > 1)
        throw new UsageError(`${option.long} is given twice, as ${[...values].join(" and ")}. Give it once.`);
    });
  }
  command.commands.forEach(refuseRepeatedFlags);
}

/** Commander would take it for the opposite of `--times`, and keep only the later of the two. */
export function noTimesOption(): Option {
  const option = new Option("--no-times", "count work whose time is not known as on time");
  option.negate = false;
  return option;
}

export function backendOption(): Option {
  return new Option(
    "--backend <name>",
    "where tensors are computed (default: MTLAB_BACKEND, else native if it loads, else wasm)",
  ).choices(["native", "wasm", "gpu", "cuda"]);
}

/** For every command that reads people's text: the reader's messages point to this flag. */
export function encodingOption(): Option {
  return new Option(
    "--encoding <name>",
    "the encoding of files that are not UTF-8, such as windows-1251 or macintosh",
  );
}

export function usingOption(): Option {
  return new Option("--using <dir>", "run the answers in this folder of notebooks");
}

export function jsonOption(): Option {
  return new Option("--json", "print the result as JSON");
}

/** The end of a command's `--help`: pass it to `addHelpText("after", …)`. */
export function examples(...lines: string[]): string {
  return pasteable(
    `\nExample${lines.length > 1 ? "s" : ""}:\n${lines.map((line) => `  ${line}`).join("\n")}`,
  );
}

/** For a command that reads standard input: a sentence given as an argument gets the way to pass it. */
export function refuseTextArguments({ args }: Command, call: string, fileFlag: string): void {
  if (args.length === 0) return;
  // Only text that means the same to every shell is repeated in a line that is to be pasted.
  const isPlain = /^[\p{L}\d ,.?'’-]+$/u.test(args.join(" ")) && !fs.existsSync(args[0]);
  throw new UsageError(
    `The text comes from a pipe or a file, not from an argument:\n` +
      `  echo "${isPlain ? args.join(" ") : "Le chat dort."}" | ${call}\n  ${call} ${fileFlag} FILE`,
  );
}
