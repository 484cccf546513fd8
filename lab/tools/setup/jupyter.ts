// A JupyterLab of the course's own, in a private Python environment, so that the user's Python stays as it is.
import { spawn } from "node:child_process";
import { once } from "node:events";
import fs from "node:fs";
import path from "node:path";
import { UserError } from "../../shared/errors";
import { homePath } from "../../shared/node/paths";
import { writeAtomic } from "../../shared/node/write";
import { environmentPython, makeEnvironment, pipInstall } from "./python";

const REQUIREMENT = "jupyterlab>=4.2,<5";

/** Defaults, which a user's own settings replace: no questions about news or updates. */
const SETTINGS = {
  "@jupyterlab/apputils-extension:notification": { fetchNews: "false", checkForUpdates: false },
};

export interface LabOptions {
  /** The folder that JupyterLab shows. */
  folder: string;
  /** What its file browser opens on, relative to `folder`. */
  page: string;
  port?: number;
  browser: boolean;
}

/** The folder of the private environment. The kernel is registered under it too. */
export function jupyterFolder(): string {
  return homePath("jupyter");
}

/** Installs JupyterLab unless it is there, and gives its Python. MTLAB_JUPYTER_PYTHON names one that has it already. */
export function ensureJupyterLab(): string {
  if (process.env.MTLAB_JUPYTER_PYTHON) return process.env.MTLAB_JUPYTER_PYTHON;
  const folder = jupyterFolder();
  const stamp = path.join(folder, "installed.txt"); // written last, so that a broken-off install is taken up again
  const complete = fs.existsSync(stamp) && fs.readFileSync(stamp, "utf8") === REQUIREMENT;
  if (complete && fs.existsSync(environmentPython(folder))) return environmentPython(folder);

  const python = makeEnvironment(folder, "JupyterLab");
  console.error(`Installing JupyterLab in ${folder}. This happens once, and takes a minute or two…`);
  pipInstall(python, ["--quiet", REQUIREMENT]);
  writeAtomic(path.join(folder, "share/jupyter/lab/settings/overrides.json"), JSON.stringify(SETTINGS));
  writeAtomic(stamp, REQUIREMENT);
  return python;
}

/** Runs JupyterLab on loopback, behind its token, until the user stops it. */
export async function runJupyterLab(
  python: string,
  { folder, page, port, browser }: LabOptions,
): Promise<void> {
  const args = [
    ...["-m", "jupyterlab", "--ServerApp.ip=127.0.0.1", `--ServerApp.root_dir=${folder}`],
    `--LabApp.default_url=/lab/tree/${page.split(path.sep).map(encodeURIComponent).join("/")}`,
    "--ServerApp.allow_root=True", // as in a container
    "--ServerApp.answer_yes=True", // so that one Ctrl+C stops it
    "--Application.log_level=WARN",
    "--MultiKernelManager.default_kernel_name=mtlab",
    "--HTMLExporter.template_name=mtlab",
    "--LabApp.extension_manager=readonly", // the other one goes to the network
    ...(port === undefined ? [] : [`--ServerApp.port=${port}`]),
    ...(browser ? [] : ["--no-browser"]),
  ];
  const data = [path.join(jupyterFolder(), "share", "jupyter"), process.env.JUPYTER_PATH];
  const env = { ...process.env, JUPYTER_PATH: data.filter(Boolean).join(path.delimiter) };
  const lab = spawn(python, args, { cwd: folder, env, stdio: ["ignore", 2, 2] });
  let stopped = false;
  for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"] as const) {
    // On Windows Ctrl+C reaches JupyterLab by itself, and a kill would give it no time to stop its kernels.
    process.on(signal, () => ((stopped = true), process.platform === "win32" || lab.kill("SIGTERM")));
  }
  const [code] = await once(lab, "exit").catch(() => [-1]);
  if (code === 0 || stopped) return;
  throw new UserError(
    process.env.MTLAB_JUPYTER_PYTHON
      ? `JupyterLab did not run with ${python}. Check MTLAB_JUPYTER_PYTHON, or unset it to get a private JupyterLab.`
      : `JupyterLab ended with the error above. To install it afresh, delete ${jupyterFolder()} and start again.`,
  );
}
