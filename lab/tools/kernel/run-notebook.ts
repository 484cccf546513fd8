// Runs a notebook from top to bottom in the real kernel, and keeps its outputs in a form fit to commit.
import "../../shared/node/install-host";
import os from "node:os";
import path from "node:path";
import { stripVTControlCharacters } from "node:util";
import { UserError } from "../../shared/errors";
import { packagePath } from "../../shared/node/paths";
import { type Published, startKernel } from "./client";

export interface RunOptions {
  /** The kernel's working folder. */
  folder: string;
  /** Added to the kernel's environment. The backend is `wasm` unless this names another. */
  env?: Record<string, string>;
  /** Keeps an error as an output and goes on, instead of throwing. */
  allowErrors?: boolean;
}

interface Runnable {
  cells: { cell_type: string; source: string | string[] }[];
}

type Output = Record<string, unknown> & { output_type: string };

/** Joins a cell's printed text, and keeps only the last state of an output that changed. */
function collectOutputs(published: Published[], byId: Map<string, Output>): Output[] {
  const outputs: Output[] = [];
  for (const { type, content } of published) {
    const { transient, ...fields } = content;
    const id = (transient as { display_id?: string } | undefined)?.display_id ?? "";
    const last = outputs.at(-1);
    if (type === "update_display_data") Object.assign(byId.get(id) ?? {}, fields);
    else if (type === "stream" && last?.output_type === "stream" && last.name === fields.name)
      last.text += `${fields.text}`;
    else if (["stream", "display_data", "execute_result", "error"].includes(type)) {
      outputs.push({ output_type: type, ...fields });
      if (id) byId.set(id, outputs[outputs.length - 1]);
    }
  }
  return outputs;
}

/** Rewrites the paths of this machine as `./…`, `mtlab/…`, `tmp/…` and `~/…`. */
function withoutMachinePaths<Value>(value: Value, folder: string): Value {
  const places = [
    [path.resolve(folder), "."],
    [packagePath(), "mtlab"],
    [os.tmpdir(), "tmp"],
    [os.homedir(), "~"],
  ];
  // A path must start a word, or the same letters inside a picture's base64 would be taken for one.
  const patterns = places.map(([place, short]) => {
    const escaped = place.replace(
      /[^\w/]/g,
      (letter) => `\\u${letter.charCodeAt(0).toString(16).padStart(4, "0")}`,
    );
    return { pattern: new RegExp(`(?<![\\w+/])${escaped}(?![\\w+-])`, "g"), short, place };
  });
  const shorten = (text: string): string =>
    patterns.reduce(
      (result, { pattern, short, place }) => (place.length > 3 ? result.replace(pattern, short) : result),
      text,
    );
  return JSON.parse(JSON.stringify(value), (_, item) => (typeof item === "string" ? shorten(item) : item));
}

/** Gives a copy of the notebook with outputs and execution counts. */
export async function runNotebook<Notebook extends Runnable>(
  notebook: Notebook,
  options: RunOptions,
): Promise<Notebook> {
  const copy = structuredClone(notebook);
  const kernel = await startKernel(options.folder, { ...process.env, MTLAB_BACKEND: "wasm", ...options.env });
  const [byId, outputsOf] = [new Map<string, Output>(), new Map<object, Output[]>()];
  try {
    for (const cell of copy.cells.filter(({ cell_type }) => cell_type === "code")) {
      const source = [cell.source].flat().join("");
      const outputs = collectOutputs(await kernel.execute(source), byId);
      const error = outputs.find(({ output_type }) => output_type === "error");
      if (error && !options.allowErrors) {
        const traceback = stripVTControlCharacters((error.traceback as string[]).join("\n"));
        throw new UserError(`Code cell ${outputsOf.size + 1} failed:\n${source}\n\n${traceback}`);
      }
      outputsOf.set(cell, outputs);
    }
  } finally {
    await kernel.stop();
  }
  [...outputsOf].forEach(([cell, outputs], i) => {
    Object.assign(cell, { execution_count: i + 1, outputs: withoutMachinePaths(outputs, options.folder) });
  });
  return copy;
}

/** Runs a lesson that has its answers. With this variable a check that fails throws, as it does under nbgrader. */
export function runAnswered<Notebook extends Runnable>(
  notebook: Notebook,
  folder: string,
): Promise<Notebook> {
  return runNotebook(notebook, { folder, env: { NBGRADER_EXECUTION: "generate" } });
}
