// The Jupyter thread: tslab's server, with its faults mended.
import "../../shared/node/install-host";
import { unescape } from "node:querystring";
import { type MessagePort, parentPort, workerData } from "node:worker_threads";
import { JupyterHandlerImpl, ZmqServer } from "tslab/dist/jupyter";
import type { Router } from "zeromq";
import { isAlive } from "../../shared/node/is-alive";
import { createEditor, type Cursor } from "./editor";
import { runtimeFailure } from "./failures";
import type { Failure, ServerData, ToCells, ToJupyter } from "./messages";

type Request = Parameters<ZmqServer["handleExecute"]>[1];
type Sender = { send(frames: unknown[]): void; sent: Promise<unknown> };

const { connectionFile, stopUpTo, tick } = workerData as ServerData;
const port = parentPort as MessagePort;
const tell = (message: ToCells): void => port.postMessage(message);
const pause = (milliseconds: number): Promise<void> =>
  new Promise((resolve) => setTimeout(resolve, milliseconds));

/** tslab does not wait for a send to end, and zeromq, which defers every 513th, then refuses the next ones. */
function queued(socket: Pick<Router, "send" | "close">): Sender & Pick<Router, "close"> {
  return {
    sent: Promise.resolve(),
    send(frames) {
      this.sent = this.sent.then(() => socket.send(frames as string[])).catch(console.error);
    },
    close: () => socket.close(),
  };
}

const editor = createEditor(process.cwd());

/** Jupyter names the notebook in the environment. VS Code doesn't, but the id that it gives a cell is an address in it. */
function notebookOf(request?: Request): string | undefined {
  const { cellId } = (request?.metadata ?? {}) as { cellId?: unknown };
  const address = /^vscode-notebook-cell:([^#]*)/.exec(String(cellId))?.[1];
  return address ? unescape(address) : process.env.JPY_SESSION_NAME;
}

class Server extends ZmqServer {
  private senders = new Map<Router, Sender>();
  private ready = this.init().then(() => {
    this.iopub.sendHighWaterMark = 0; // or a slow reader loses messages
    this.iopub = queued(this.iopub) as never;
    for (const socket of [this.shell, this.control]) this.senders.set(socket, queued(socket));
  });
  private shellDone: Promise<unknown> = this.ready;
  /** Requests on the shell socket, counted; those up to `abortUpTo` were waiting when a cell failed. */
  private received = 0;
  private handling = 0;
  private abortUpTo = 0;
  private count = 0;
  /** The request that output belongs to: the latest cell, also after it has ended. */
  private latest?: Request;
  private printed?: { name: string; text: string };
  private finish?: (failure?: Failure) => void;

  /** The shell's requests take turns, as the protocol wants. Those of the control socket jump the queue. */
  override async handleShellMessage(socket: Router, ...frames: Buffer[]): Promise<void> {
    const handle = (): Promise<void> =>
      super.handleShellMessage(this.senders.get(socket) as never, ...frames);
    if (socket === this.control) return this.ready.then(handle).catch(console.error);
    this.received++;
    this.shellDone = this.shellDone.then(() => (this.handling++, handle())).catch(console.error);
  }

  private reply(socket: unknown, request: Request, type: string, content: object): void {
    const message = request.createReply();
    message.header.msg_type = type;
    message.content = content;
    message.signAndSend(this.connInfo.key, socket);
  }

  /** tslab has no case for some requests, and this is the one place where it shows them to us. */
  override publishStatus(status: string, request: Request): void {
    super.publishStatus(status, request);
    if (status !== "busy") return;
    if (request.header.msg_type === "interrupt_request") {
      this.interrupt();
      this.reply(this.senders.get(this.control), request, "interrupt_reply", { status: "ok" });
    } else if (request.header.msg_type === "history_request") {
      this.reply(this.senders.get(this.shell), request, "history_reply", { status: "ok", history: [] });
    }
  }

  private interrupt(): void {
    Atomics.store(stopUpTo, 0, this.count);
    tell({ type: "interrupt" });
  }

  override handleKernelInfo(socket: unknown, request: Request): void {
    const info = this.handler.handleKernel();
    const language_info = { ...info.language_info, version: "5.0" };
    this.reply(socket, request, "kernel_info_reply", {
      ...info,
      language_info,
      banner: "",
      status: "ok",
      help_links: [],
    });
  }

  override handleCommInfoRequest(socket: Router, request: Request): void {
    this.reply(socket, request, "comm_info_reply", { status: "ok", comms: {} });
  }

  override handleInspect(socket: unknown, request: Request): void {
    this.reply(socket, request, "inspect_reply", editor.inspect(request.content as Cursor));
  }

  override handleComplete(socket: unknown, request: Request): void {
    this.reply(socket, request, "complete_reply", editor.complete(request.content as Cursor));
  }

  override handleShutdown(socket: unknown, request: Request): void {
    const { restart } = request.content as { restart: boolean };
    this.reply(socket, request, "shutdown_reply", { status: "ok", restart });
  }

  override async handleExecute(socket: unknown, request: Request): Promise<void> {
    const {
      code,
      silent,
      stop_on_error = true,
    } = request.content as Record<string, unknown> & { code: string };
    const reply = (content: object): void =>
      this.reply(socket, request, "execute_reply", { execution_count: this.count, ...content });
    const ok = { status: "ok", payload: [], user_expressions: {} };
    if (this.handling <= this.abortUpTo) return reply({ status: "aborted" });
    if (silent && code.trim() === "") return reply(ok);

    this.flushPrinted();
    this.latest = request;
    this.publish("execute_input", { code, execution_count: ++this.count });
    const failure = await this.run(code).catch(runtimeFailure);
    this.flushPrinted();
    if (!failure) return reply(ok);
    this.publish("error", failure);
    if (stop_on_error) {
      await pause(50); // for the rest of a "Run All" to arrive
      this.abortUpTo = this.received;
    }
    reply({ status: "error", ...failure });
  }

  private async run(code: string): Promise<Failure | undefined> {
    const compiled = editor.compile(code);
    if ("failure" in compiled) {
      tell({ type: "refused", names: compiled.names });
      return compiled.failure;
    }
    tell({ type: "run", cell: compiled.cell, count: this.count, notebook: notebookOf(this.latest) });
    const ticking = setInterval(() => Atomics.store(tick, 0, 1), 100);
    return new Promise<Failure | undefined>((resolve) => (this.finish = resolve)).finally(() =>
      clearInterval(ticking),
    );
  }

  private publish(type: string, content: object): void {
    if (this.latest) this.reply(this.iopub, this.latest, type, content);
  }

  private flushPrinted(): void {
    if (this.printed) this.publish("stream", this.printed);
    this.printed = undefined;
  }

  /** Takes a message of the main thread. Printed lines are gathered, since Jupyter drops messages past 1,000 a second. */
  receive(message: ToJupyter): void {
    if (message.type === "stream" && message.name === this.printed?.name) {
      this.printed.text += message.text;
      return;
    }
    this.flushPrinted();
    if (message.type === "done") this.finish?.(message.failure);
    else if (message.type !== "stream") this.publish(message.type, message.content);
    else {
      this.printed = { name: message.name, text: message.text };
      setTimeout(() => this.flushPrinted(), 50);
    }
  }

  override async close(): Promise<void> {
    this.interrupt();
    await Promise.all([...this.senders.values(), this.iopub as unknown as Sender].map(({ sent }) => sent));
    await pause(20);
    for (const socket of [this.iopub, this.shell, this.control, this.stdin, this.hb]) socket.close();
    tell({ type: "exit" });
    await pause(10_000);
    process.kill(process.pid, "SIGKILL"); // the main thread is stuck where no interrupt reaches
  }
}

// Of tslab's handler we keep the description of the language and the test for a complete input.
const server = new Server(new JupyterHandlerImpl(undefined as never, false), connectionFile);
port.on("message", (message: ToJupyter) => server.receive(message));

// A Jupyter that was killed cannot shut its kernels down. On Windows an orphan keeps its parent's number.
const parent = process.ppid;
if (process.env.JPY_PARENT_PID)
  setInterval(() => (process.ppid === parent && isAlive(parent)) || server.close(), 3000);
