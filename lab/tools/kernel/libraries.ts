// Fits tfjs, danfo and the student's own files to life in a notebook.
import { UserError } from "../../shared/errors";
import { host, INSPECT } from "../../shared/host";
import { readText } from "../../shared/text";
import { tf, type Tensor } from "../../tensor";
import { allowRepeatedNames, intercept } from "../../tensor/kernels/engine";
import { tensorText, valueBundle } from "./show-value";

/** Makes tensors print well, every operation a place to stop, and named variables safe to make again. */
export function fitTensors(stopIfInterrupted: () => void): void {
  Object.assign(tf.Tensor.prototype, {
    [INSPECT](this: Tensor, depth: number, options: { depth?: number }): string {
      // Inside an object, such as a model's weights, large tensors show only their shapes.
      return tensorText(this, depth === options.depth || this.size <= 64);
    },
  });

  intercept((_, run) => (stopIfInterrupted(), run()));
  allowRepeatedNames();
}

function fitDanfo(danfo: Record<string, { prototype: object }>): void {
  // What danfo's methods return are instances of the base classes of the ones that it exports.
  for (const kind of [danfo.DataFrame, danfo.Series]) {
    Object.assign(Object.getPrototypeOf(kind.prototype), {
      [INSPECT](this: unknown): string {
        return valueBundle(this)["text/plain"];
      },
      plot(): never {
        throw new UserError(
          'danfo plots only in a browser. Use `plot` from "mtlab": plot.histogram(series.values).',
        );
      },
    });
  }
}

/** Runs a TypeScript file of the student's. It is read at each import, so that edits take effect. */
function loadTypeScript(file: string, loading: Map<string, { exports: object }>): object {
  const known = loading.get(file);
  if (known) return known.exports;
  const ts = host.require("@tslab/typescript-for-tslab") as typeof import("@tslab/typescript-for-tslab");
  const compilerOptions = {
    target: ts.ScriptTarget.ES2022,
    module: ts.ModuleKind.CommonJS,
    esModuleInterop: true,
  };
  const { outputText } = ts.transpileModule(readText(file), { compilerOptions });
  const module = { exports: {} };
  loading.set(file, module);
  const run = host.evaluate(
    `(function (exports, require, module) {${outputText}
})`,
    file,
  ) as (...args: unknown[]) => void;
  run(module.exports, kernelRequire(host.path.dirname(file), loading), module);
  return module.exports;
}

/** `require` for cells in `folder`. It also loads `./helpers.ts` and `../helpers.ts`. */
export function kernelRequire(
  folder: string,
  loading?: Map<string, { exports: object }>,
): (id: string) => unknown {
  return (id) => {
    const file = `${host.path.resolve(folder, id.replace(/\.ts$/, ""))}.ts`;
    if (/^\.\.?\//.test(id) && host.kindOf(file)) return loadTypeScript(file, loading ?? new Map());
    const loaded = host.require(id, folder);
    if (id === "danfojs-node") fitDanfo(loaded as Parameters<typeof fitDanfo>[0]);
    return loaded;
  };
}
