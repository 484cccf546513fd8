import "../shared/node/install-host";
import { Command, CommanderError } from "commander";
import { readFileSync } from "node:fs";
import { messageOf, UsageError, UserError } from "../shared/errors";
import { pasteable } from "../shared/node/pasteable";
import { packagePath } from "../shared/node/paths";
import { explainWrite, protectInputs, tidyUpOnSignals } from "../shared/node/write";
import { examples, refuseRepeatedFlags } from "./common/flags";

/** Each is a module of `commands/` that exports `register`. Only the one that is called gets loaded. */
const COMMANDS = [
  ...["start", "check", "submit", "update", "restore", "demo", "publish"],
  ...["translate", "reproduce", "data", "subwords", "train", "bleu", "import", "export"],
  ...["new", "build", "release", "grade", "mark", "quiz", "term", "kernel", "setup", "doctor"],
];

/** `--n_layers=3` means `--n-layers=3`. */
function toKebabCase(args: string[]): string[] {
  const end = args.includes("--") ? args.indexOf("--") : args.length;
  return args.map((arg, i) =>
    i < end ? arg.replace(/^--[\w-]+/, (flag) => flag.replaceAll("_", "-")) : arg,
  );
}

/** The options that name what a command writes. `--marks` may name the very sheet that it is merged into. */
const OUTPUTS = ["out", "outputFile", "export", "gradescope", "marks"];

/** Every other file that a call names is an input, and so is a file on standard input. */
function protectNamedFiles(command: Command): void {
  const values = Object.entries(command.opts()).flatMap(([name, value]) =>
    OUTPUTS.includes(name) ? [] : value,
  );
  // Changing the notebooks that it is given is the job of `restore`, which keeps a copy of each.
  const args = command.name() === "restore" ? [] : command.args;
  protectInputs([0, ...args, ...values.filter((value) => typeof value === "string")]);
}

async function run(args: string[]): Promise<void> {
  const { version, description } = JSON.parse(readFileSync(packagePath("package.json"), "utf8"));
  const program = new Command("mtlab").description(description).version(version).exitOverride();
  program.enablePositionalOptions().showHelpAfterError("Add --help to see the options and an example.");
  program.addHelpText("after", examples("mtlab translate --help"));
  program.hook("preAction", (_, command) => protectNamedFiles(command));
  for (const name of COMMANDS.includes(args[0]) ? [args[0]] : COMMANDS) {
    const command: { register(program: Command): void } = await import(`./commands/${name}`);
    command.register(program);
  }
  refuseRepeatedFlags(program);
  await program.parseAsync(toKebabCase(args), { from: "user" });
}

/** Prints a failure and gives its exit code: 1 failed, 2 wrong call. */
function report(thrown: unknown): number {
  const { code, path = "a file" } = (thrown ?? {}) as NodeJS.ErrnoException;
  const error = /^(ENOSPC|EDQUOT|EFBIG|EROFS)$/.test(code ?? "") ? explainWrite(thrown, path) : thrown;
  if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : 2;
  const expected = error instanceof UserError || (error as NodeJS.ErrnoException | null)?.syscall;
  if (process.env.MTLAB_DEBUG) console.error(error);
  else
    console.error(
      `mtlab: ${pasteable(messageOf(error))}${expected ? "" : "\nSet MTLAB_DEBUG=1 to see where this arose."}`,
    );
  return error instanceof UsageError ? 2 : 1;
}

/** The `mtlab` command. */
export function main(args: string[]): void {
  // A reader that has seen enough, such as `head`, closes the pipe. That is no failure.
  process.stdout.on("error", (error: NodeJS.ErrnoException) =>
    process.exit(error.code === "EPIPE" ? 0 : report(error)),
  );
  tidyUpOnSignals();
  run(args).catch((error: unknown) => (process.exitCode = report(error)));
}
