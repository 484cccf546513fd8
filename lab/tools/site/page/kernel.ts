// The kernel as JupyterLite sees it. Two workers stand behind it, as two threads do in Node: one checks and one runs.
import { messageOf } from "../../../shared/errors";
import type { Editor } from "../../kernel/editor";
import type { Failure } from "../../kernel/messages";
import type { FromWorker, Remote } from "../protocol";
import { noteRunningCell } from "./crash";
import { type BaseKernel, jupyter } from "./jupyter";
import type { Kit } from "./kit";

export const KERNEL = {
  name: "mtlab",
  display_name: "TypeScript (mtlab)",
  language: "typescript",
  argv: [],
  resources: {},
};

/** How long a cell gets to stop by itself, and how long once it has heard that it should, since it may be saving. */
const GRACE_MS = { deaf: 1500, listening: 5000 };
const LESSONS = "notebooks";
const RESTARTED = 'The kernel has started again. To go on, choose Run → "Run All Above Selected Cell".';
const RUN_AGAIN =
  "The kernel has started again, and has forgotten every name. Your notebook is as you left it.\n" +
  'To go on, choose Run → "Run All Above Selected Cell", and then run this cell again.';

interface Workers {
  types: Remote;
  cells: Remote;
  listen?(message: FromWorker): void;
}

export interface Kernels {
  create(options: object): Promise<BaseKernel>;
  interrupt(id: string): void;
}

const failure = (ename: string, evalue: string, ...more: string[]): Failure => ({
  ename,
  evalue,
  traceback: [`${ename}: ${evalue}`, ...more],
});

export function startWorkers(kit: Kit, folder: string = LESSONS): Workers {
  const workers: Workers = {
    types: kit.start("types", folder),
    cells: kit.start("cells", folder, (it) => workers.listen?.(it)),
  };
  return workers;
}

/** Workers take seconds to start, so a `spare` pair does that ahead. A notebook takes it with its first cell. */
export function startKernels(
  kit: Kit,
  spare: Workers | undefined,
  afterCell: (code: string) => void,
): Kernels {
  const kernels = new Map<string, Kernel>();

  class Kernel extends jupyter.BaseKernel {
    private started?: Workers;
    private printed?: { name: string; text: string };
    private failure?: Failure;
    private running?: { isStopped: boolean; timer?: ReturnType<typeof setTimeout> };

    private get workers(): Workers {
      if (this.location === LESSONS && !this.started) [this.started, spare] = [spare, undefined];
      this.started ??= startWorkers(kit, this.location);
      return Object.assign(this.started, { listen: (message: FromWorker) => this.receive(message) });
    }

    private end(): void {
      for (const worker of [this.started?.types, this.started?.cells]) worker?.end();
      this.started = undefined;
    }

    private flushPrinted(): void {
      if (this.printed) this.stream(this.printed);
      this.printed = undefined;
    }

    /** Printed lines are gathered, since each message costs the page a redraw. */
    private receive(message: FromWorker): void {
      if (message.type === "stream" && message.name === this.printed?.name)
        return void (this.printed.text += message.text);
      this.flushPrinted();
      if (message.type === "done") this.failure = message.failure;
      else if (message.type === "display_data") this.displayData(message.content);
      else if (message.type === "update_display_data") this.updateDisplayData(message.content);
      else if (message.type === "execute_result") this.publishExecuteResult(message.content);
      else if (message.type === "stream") {
        this.printed = { name: message.name, text: message.text };
        setTimeout(() => this.flushPrinted(), 50);
      }
    }

    private async run(code: string): Promise<Failure | undefined> {
      const { types, cells } = this.workers;
      const compiled = await types.call<ReturnType<Editor["compile"]>>("compile", code);
      if (this.running?.isStopped) return failure("Interrupted", "You stopped this cell.");
      if ("failure" in compiled) return cells.call("refused", compiled.names).then(() => compiled.failure);
      await cells.call("run", { cell: compiled.cell, count: this.executionCount });
      return this.failure;
    }

    async executeRequest({ code }: { code: string }): Promise<object> {
      const running: Kernel["running"] = (this.running = { isStopped: false });
      const forget = noteRunningCell(code);
      const failed = await (code.trim() ? this.run(code) : Promise.resolve(undefined)).catch(
        (error: unknown) => {
          this.end();
          // The cell's own message may lie under hundreds of outputs.
          jupyter.Notification.info(RESTARTED, { autoClose: 8000 });
          return running.isStopped
            ? failure("Interrupted", "You stopped this cell.", RUN_AGAIN)
            : failure("Error", messageOf(error), RUN_AGAIN);
        },
      );
      forget();
      clearTimeout(running.timer);
      this.running = undefined;
      this.flushPrinted();
      afterCell(code);
      if (failed) this.publishExecuteError(failed);
      return {
        execution_count: this.executionCount,
        ...(failed ? { status: "error", ...failed } : { status: "ok", user_expressions: {} }),
      };
    }

    /** Without shared memory, a worker that never pauses can be stopped only by ending it. */
    interrupt(): void {
      const { running } = this;
      // A cell that has ended may have left a timer behind.
      if (!running) return void this.started?.cells.call("interrupt").catch(() => {});
      if (running.isStopped) return;
      const endAfter = (milliseconds: number): void => {
        clearTimeout(running.timer);
        running.timer = setTimeout(() => this.running === running && this.end(), milliseconds);
      };
      running.isStopped = true;
      endAfter(GRACE_MS.deaf);
      this.workers.cells.call("interrupt").then(
        () => endAfter(GRACE_MS.listening),
        () => {},
      );
    }

    async kernelInfoRequest(): Promise<object> {
      const language_info = {
        name: "typescript",
        version: "5.0",
        mimetype: "text/typescript",
        file_extension: ".ts",
      };
      return {
        status: "ok",
        protocol_version: "5.3",
        implementation: "mtlab",
        implementation_version: "1",
        language_info,
        banner: "",
        help_links: [],
      };
    }

    completeRequest = (cursor: object): Promise<object> => this.workers.types.call("complete", cursor);
    inspectRequest = (cursor: object): Promise<object> => this.workers.types.call("inspect", cursor);
    isCompleteRequest = async (): Promise<object> => ({ status: "unknown" });
    commOpen(): void {}
    commMsg(): void {}
    commClose(): void {}

    override dispose(): void {
      this.end();
      if (kernels.get(this.id) === this) kernels.delete(this.id);
      super.dispose();
    }
  }

  return {
    async create(options) {
      const kernel = new Kernel(options);
      kernels.set(kernel.id, kernel);
      spare ??= startWorkers(kit);
      return kernel;
    },
    interrupt: (id) => kernels.get(id)?.interrupt(),
  };
}
