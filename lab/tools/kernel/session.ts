// Runs a notebook's cells one after another, and sends what they print, show and throw to Jupyter.
import { setCurrentNotebook } from "../../classroom/cells/current";
import { type ConvertedCell, createScope } from "../../classroom/cells/execute";
import { type Bundle, display, flushDisplays, setScreen } from "../../plot/display";
import { progressBar } from "../../plot/progress-bar";
import { showProgressWith } from "../../shared/progress";
import { useBackend } from "../../tensor";
import { freeBrokenTape } from "../../tensor/kernels/engine";
import { runtimeFailure } from "./failures";
import { fitTensors, kernelRequire } from "./libraries";
import type { Failure, ToJupyter } from "./messages";
import { valueBundle } from "./show-value";

export interface Session {
  run(cell: ConvertedCell, count: number): Promise<void>;
  /** Notes that a cell which declares these names was not run. */
  refused(names: string[]): void;
  /** Ends every `setInterval` that a cell has started. */
  clearIntervals(): void;
}

/** What differs between a kernel in Node and one in a browser. */
export interface Surroundings {
  /** Where the notebook lies. */
  folder: string;
  toJupyter(message: ToJupyter): void;
  /** Sends what cells print through `send`. */
  redirectPrinting(send: (message: ToJupyter) => void): void;
  /** Throws if the code that calls it belongs to an interrupted cell. It is called in the hottest loops. */
  stopIfInterrupted(): void;
  /** Runs the cell with this execution count, until it ends or is interrupted. */
  runStoppably(count: number, cell: () => Promise<unknown>): Promise<unknown>;
}

/** What one cell may show. A loop that prints or plots for ever would otherwise freeze the page, stop button and all. */
const MOST_SHOWN = { characters: 300_000, lines: 5000, outputs: 300 };

/** Passes a cell's messages on until it has used up its allowance, which `renew` fills again. */
function rationed(send: (message: ToJupyter) => void): { send: typeof send; renew(): void } {
  let [left, lastStream, isSpent] = [{ ...MOST_SHOWN }, "", false];
  return {
    renew: () => void ([left, isSpent] = [{ ...MOST_SHOWN }, false]),
    send(message) {
      if (message.type !== "stream" && message.type !== "display_data") return send(message);
      if (isSpent) return;
      const stream = message.type === "stream" ? message.name : "";
      left.outputs -= !stream ? 1 : stream === lastStream ? 0 : 0.1; // a change of stream begins a small one
      lastStream = stream;
      if (message.type === "stream") {
        const lines = message.text.slice(0, left.characters).split("\n", left.lines + 1);
        left.characters -= message.text.length;
        left.lines -= lines.length - 1;
        send({ ...message, text: lines.join("\n") });
      } else send(message);
      const spent = Object.entries(MOST_SHOWN).find(([kind]) => left[kind as "lines"] <= 0);
      isSpent = Boolean(spent);
      if (spent)
        send({
          type: "stream",
          name: "stderr",
          text: `\n[A cell shows ${spent[1].toLocaleString("en")} ${spent[0]} at most. The rest is left out.]\n`,
        });
    },
  };
}

function redirectDisplays(send: (message: ToJupyter) => void): void {
  const [shown, kernel] = [new Set<string>(), Math.random().toString(36).slice(2)];
  setScreen((data, id) => {
    const type = id && shown.has(id) ? "update_display_data" : "display_data";
    // The id must differ from those of the kernel before a restart, whose outputs are still on the page.
    const transient = id ? { display_id: `${kernel}-${id}` } : {};
    if (id) shown.add(id);
    send({ type, content: { data, metadata: {}, transient } });
  });
}

function backendNote({ name, device }: { name: string; device: string }): Bundle {
  const text = `Tensors run on the ${name} backend (${device}).`;
  return { "text/plain": text, "text/html": `<small style="opacity:.7">${text}</small>` };
}

export function startSession({
  folder,
  toJupyter,
  redirectPrinting,
  stopIfInterrupted,
  runStoppably,
}: Surroundings): Session {
  const { send, renew } = rationed(toJupyter);
  const load = kernelRequire(folder);
  const intervals: NodeJS.Timeout[] = [];
  function startInterval(...args: Parameters<typeof setInterval>): NodeJS.Timeout {
    const interval = setInterval(...args);
    intervals.push(interval);
    return interval;
  }
  const names = { setInterval: startInterval };
  const scope = createScope({ folder, names, onTurn: stopIfInterrupted, require: loadForCell });
  const backend = useBackend();
  backend.catch(() => {}); // each cell reports it
  let saidBackend = false;

  const outdated = new Set<string>();

  setCurrentNotebook({ folder, scope, outdated, stopIfInterrupted });
  fitTensors(stopIfInterrupted);
  redirectDisplays(send);
  showProgressWith(() => progressBar(stopIfInterrupted));

  /** tslab's own `display` writes to a variable that its handler would have set. */
  function loadForCell(id: string): unknown {
    if (id === "tslab") {
      const lastWriteDisplayData = (content: object, update: boolean): void =>
        send({ type: update ? "update_display_data" : "display_data", content });
      Object.assign(load("tslab/dist/jupyter") as object, { lastWriteDisplayData });
    }
    return load(id);
  }

  async function run(cell: ConvertedCell, count: number): Promise<void> {
    let failure: Failure | undefined;
    const before = new Map(cell.defines.map((name) => [name, scope.get(name)]));
    try {
      const chosen = await backend;
      redirectPrinting(send);
      renew();
      if (!saidBackend && cell.imports.some(({ from }) => /^(mtlab|@tensorflow)/.test(from))) {
        saidBackend = true;
        display(backendNote(chosen));
      }
      const value = await runStoppably(count, () => scope.run(cell, `Cell [${count}]`));
      if (value !== undefined && value !== null) {
        send({
          type: "execute_result",
          content: { data: valueBundle(value), metadata: {}, execution_count: count },
        });
      }
    } catch (error) {
      failure = runtimeFailure(error);
      freeBrokenTape();
    }
    for (const [name, value] of before) {
      if (failure && scope.get(name) === value) outdated.add(name);
      else outdated.delete(name);
    }
    try {
      flushDisplays();
    } catch (error) {
      failure ??= runtimeFailure(error);
    }
    send({ type: "done", failure });
  }

  return {
    run,
    refused: (names) => names.forEach((name) => outdated.add(name)),
    clearIntervals: () => intervals.splice(0).forEach((interval) => clearInterval(interval)),
  };
}
