// Finds the user's Python, and makes private environments with it. Only JupyterLab and the cuda backend need one.
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { UserError } from "../../shared/errors";

/** A Python that runs. */
export interface Python {
  /** The absolute path of the interpreter. */
  executable: string;
  /** Such as `[3, 12]`. */
  version: [major: number, minor: number];
}

const OLDEST_MINOR = 10;

const HOW_TO_INSTALL: Partial<Record<NodeJS.Platform, string>> = {
  darwin: "Install it with `brew install python`, or from https://www.python.org/downloads/",
  win32: "Install it with `winget install Python.Python.3.12`, or from https://www.python.org/downloads/",
};
const HOW_ON_LINUX =
  "On Debian or Ubuntu: `sudo apt install python3 python3-venv`. On Fedora: `sudo dnf install python3`";

function probe(command: string): Python | undefined {
  const code =
    "import json, sys; print(json.dumps({'executable': sys.executable, 'version': sys.version_info[:2]}))";
  const { stdout } = spawnSync(command, ["-c", code], { encoding: "utf8", timeout: 30_000 });
  try {
    const python: Python = JSON.parse(stdout);
    return python.version[0] === 3 && python.version[1] >= OLDEST_MINOR ? python : undefined;
  } catch {
    return undefined; // not there, or the stub that Windows has in its place
  }
}

/** The Python that `MTLAB_PYTHON` names, or else the first on the PATH that is recent enough. */
function findPython(): Python | undefined {
  const usual = process.platform === "win32" ? ["py", "python", "python3"] : ["python3", "python"];
  const versioned = [13, 12, 11, 10].map((minor) => `python3.${minor}`);
  for (const command of process.env.MTLAB_PYTHON ? [process.env.MTLAB_PYTHON] : [...usual, ...versioned]) {
    const python = probe(command);
    if (python) return python;
  }
  return undefined;
}

/** Like `findPython`, but says what to install. `purpose` is what needs it, such as "JupyterLab". */
export function requirePython(purpose: string): Python {
  const python = findPython();
  if (python) return python;
  const needs = `${purpose} needs Python 3.${OLDEST_MINOR} or later`;
  if (process.env.MTLAB_PYTHON) {
    throw new UserError(
      `${needs}, and MTLAB_PYTHON (${process.env.MTLAB_PYTHON}) is not one. Correct it or unset it.`,
    );
  }
  throw new UserError(
    `${needs}, and none is on the PATH.\n${HOW_TO_INSTALL[process.platform] ?? HOW_ON_LINUX}\n` +
      "Then run this command again. If you have one elsewhere, set MTLAB_PYTHON to its path.",
  );
}

/** The interpreter of the environment in `folder`, whether or not it exists yet. */
export function environmentPython(folder: string): string {
  return path.join(folder, process.platform === "win32" ? "Scripts/python.exe" : "bin/python");
}

/** Makes a virtual environment in `folder` unless a working one is there, and gives its interpreter. */
export function makeEnvironment(folder: string, purpose: string): string {
  const executable = environmentPython(folder);
  if (spawnSync(executable, ["-c", "import pip"]).status === 0) return executable;
  const python = requirePython(purpose);
  fs.mkdirSync(folder, { recursive: true });
  const made = spawnSync(python.executable, ["-m", "venv", "--clear", folder], { encoding: "utf8" });
  if (made.status === 0) return executable;
  throw new UserError(
    `${python.executable} could not make an environment in ${folder}:\n${`${made.stdout}${made.stderr}`.trim()}\n` +
      "On Debian or Ubuntu, `sudo apt install python3-venv` adds what is missing.",
  );
}

/** Runs `pip install` with these arguments, showing its progress on standard error. */
export function pipInstall(executable: string, args: string[]): void {
  const command = ["-m", "pip", "install", "--disable-pip-version-check", ...args];
  const env = { ...process.env, PIP_ROOT_USER_ACTION: "ignore" }; // as a flag, it would stop a pip before 22.1
  if (spawnSync(executable, command, { env, stdio: ["ignore", 2, 2] }).status === 0) return;
  throw new UserError(
    `\`pip install ${args.join(" ")}\` failed; its reason is above. If that speaks of a connection: it needs the network once ` +
      "(behind a proxy, set HTTPS_PROXY). Run this command again to go on where it stopped.",
  );
}
