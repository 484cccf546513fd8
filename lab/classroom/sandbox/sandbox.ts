// A child process for code that nobody has vouched for. Whatever it does, a request ends in an `Outcome`.
import { spawn } from "node:child_process";
import fs from "node:fs";
import type { Duplex } from "node:stream";
import { setTimeout as sleep } from "node:timers/promises";
import { CHANNEL, decodeReply, encodeFrame, HEADER_BYTES, MAX_FRAME_BYTES, type Reply } from "./frames";
import { findIsolation, launchOf, makeScratch, type Isolation } from "./isolation";
import { POLL_MILLISECONDS, preferForKilling, processTree, USAGE_IS_CHEAP, usageOf } from "./usage";

const START_SECONDS = 120;
/** However busy the machine is, a limit ends after this many times its length. */
export const MAX_STRETCH = 50;
const KEPT_OUTPUT_CHARACTERS = 16_000;
const OUT_OF_MEMORY = /out of memory|allocation failed|bad_alloc|invalid (array|table) (length|size)/i;

/** After any fault but `thrown` the child is gone. */
export interface Fault {
  fault: "thrown" | "time" | "memory" | "exit" | "garbled";
  /** For `thrown` this is the child's own text. Otherwise it is ours, and continues "Your code …". */
  detail: string;
}

export type Outcome<Value> = { value: Value; seconds: number } | Fault;

export interface Sandbox {
  /** The value is the child's word, whatever its type here says. */
  request<Value>(message: unknown, seconds: number): Promise<Outcome<Value>>;
  stop(): Promise<void>;
  /** How long the child took to get ready, which is a measure of this machine. */
  startSeconds: number;
}

export interface SandboxOptions {
  /** A compiled module that calls `serve`. */
  entry: string;
  megabytes: number;
  /** What it may read besides the kit's code. */
  read?: string[];
  isolation?: Isolation;
}

/** Calls back with each frame's body, or with undefined for one that is too long. */
function readFrames(channel: Duplex, receive: (body?: Buffer) => void): void {
  let length: number | undefined;
  channel.on("readable", () => {
    for (let bytes; (bytes = channel.read(length ?? HEADER_BYTES));) {
      if (bytes.length < (length ?? HEADER_BYTES)) return;
      if (length !== undefined) receive(bytes);
      length = length === undefined ? bytes.readUInt32LE() : undefined;
      if (length === 0 || (length ?? 0) > MAX_FRAME_BYTES) return receive();
    }
  });
}

/** Starts a child and waits until it is ready. Stop it when you are done. */
export async function startSandbox(options: SandboxOptions): Promise<Sandbox> {
  const { entry, megabytes, read = [], isolation = findIsolation() } = options;
  const scratch = makeScratch(isolation);
  const access = { read, scratch, megabytes };
  const launch = launchOf(isolation, access, [entry]);
  const child = spawn(launch.command, launch.args, {
    ...launch.options,
    stdio: ["ignore", "pipe", "pipe", "pipe"],
  });
  const channel = child.stdio[CHANNEL] as Duplex;
  const outOfMemory: Fault = { fault: "memory", detail: `needed more than ${megabytes} MB of memory` };
  let [pid, output] = [child.pid ?? 0, ""];
  let ended: Fault | undefined;
  let settle: ((result: Reply | Fault) => void) | undefined;

  const end = (fault: Fault): void => {
    ended ??= fault;
    child.kill("SIGKILL");
    channel.destroy();
    settle?.(ended);
  };
  const closed = new Promise<void>((resolve) => {
    child.on("error", (error) => (output += error.message));
    child.on("close", (code, signal) => {
      const detail = `ended the process (${signal ?? `exit code ${code}`}) before it gave a result`;
      end(code !== 0 && OUT_OF_MEMORY.test(output) ? outOfMemory : { fault: "exit", detail });
      resolve();
    });
  });
  child.stdout?.resume();
  child.stderr?.on("data", (chunk) => (output = (output + chunk).slice(-KEPT_OUTPUT_CHARACTERS)));
  // A broken channel shows as the child's exit, or as its silence.
  channel.on("error", () => {});
  readFrames(channel, (body) => {
    try {
      if (!body || !settle) throw new Error("Nothing was asked.");
      settle(decodeReply(body));
    } catch {
      end({ fault: "garbled", detail: "gave a result that is too large or can't be read" });
    }
  });

  /** Waits for one reply. Time spent queueing for a busy machine is not charged, where the system tells. */
  async function awaitReply<Value>(seconds: number, ask: () => void): Promise<Outcome<Value>> {
    let result = undefined as Reply | Fault | undefined;
    let [charged, clock, before] = [0, performance.now(), USAGE_IS_CHEAP ? await usageOf(pid) : undefined];
    const settled = new Promise<void>((resolve) => {
      settle = (first) => {
        [result, settle] = [first, undefined];
        resolve();
      };
    });
    if (ended) return ended;
    ask();
    while (!result) {
      await Promise.race([settled, sleep(POLL_MILLISECONDS)]);
      const usage = USAGE_IS_CHEAP || !result ? await usageOf(pid) : undefined;
      const now = performance.now();
      const [wall, cpu] = [(now - clock) / 1000, (usage?.cpuSeconds ?? NaN) - (before?.cpuSeconds ?? NaN)];
      const queued = usage?.waitingForMachine || before?.waitingForMachine || result;
      charged += queued && cpu >= 0 ? Math.max(cpu, wall / MAX_STRETCH) : wall;
      [clock, before] = [now, usage];
      if (result) break;
      if ((usage?.bytes ?? 0) > megabytes * 2 ** 20) end(outOfMemory);
      else if (charged > seconds) end({ fault: "time", detail: "did not finish in the time allowed" });
    }
    if ("fault" in result) return result;
    return "value" in result
      ? { value: result.value as Value, seconds: charged }
      : { fault: "thrown", detail: result.thrown };
  }

  const stop = async (): Promise<void> => {
    end({ fault: "exit", detail: "was stopped" });
    await closed;
    // What the child locked against us stays behind. That is no reason to stop grading.
    await fs.promises.rm(scratch, { recursive: true, force: true, maxRetries: 3 }).catch(() => {});
  };

  const ready = await awaitReply(START_SECONDS, () => {});
  if ("fault" in ready) {
    await stop();
    throw new Error(`The sandbox did not start: it ${ready.detail}.\n${output.replace(/^ +at .*\n/gm, "")}`);
  }
  if (isolation.wrapper !== "none") pid = processTree(pid).at(-1) as number;
  preferForKilling(pid);
  return {
    request: (message, seconds) => awaitReply(seconds, () => channel.write(encodeFrame(message))),
    stop,
    startSeconds: (await usageOf(pid))?.cpuSeconds ?? ready.seconds,
  };
}
