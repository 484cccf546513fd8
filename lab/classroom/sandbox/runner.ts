// Runs answers in a sandbox. `mtlab check`, `mtlab submit` and `mtlab grade` all use this one runner,
// so what passes at home passes in the grader. It needs neither `solutions/` nor `tests/`.
import { host } from "../../shared/host";
import { type Request } from "../diagnosis/observe";
import type { Trials } from "../locate/trial";
import { SECONDS, type FoundAnswer, type Step } from "../answers/link";
import type { Modules } from "../course/modules";
import { MAX_STRETCH, startSandbox, type Fault, type Sandbox } from "./sandbox";

/** With the grader's own process, this stays within the 768 MB of Gradescope's smallest container. */
export const ANSWER_MEGABYTES = 450;

/** How long a child takes to start on an ordinary laptop. */
const USUAL_START_SECONDS = 0.5;
let startSeconds = 0;

/** `seconds` on an ordinary laptop, stretched if the last child was slow to start here. */
export function secondsHere(seconds: number): number {
  return seconds * Math.max(1, startSeconds / USUAL_START_SECONDS);
}

/** The functions that probes can call. */
export interface Assembly {
  /** Each after those that it needs. `forbidden` names the exports of `mtlab` that it may not use. */
  answers: { found: FoundAnswer; forbidden: string[] }[];
  /** Reference answers. */
  modules: Modules;
}

/** Runs a stretch of the answers' statements. The first such request brings the assembly. */
export interface Loading {
  assembly?: Assembly;
  from: number;
  to?: number;
}

export type RunnerRequest = Loading | Request | { trials: Trials; forbidden: string[] };

/** What `remoteSubject` needs, with a limit in seconds. */
export type Send = (request: RunnerRequest, seconds: number) => Promise<unknown>;

export interface Runner {
  /** Replaces the functions in the child. It starts a child if there is none. */
  load(assembly: Assembly, seconds: number): Promise<Send>;
  /** If set-up that these answers use has run out of time, a message that says so. It may be why they fail. */
  cutOff(assembly: Assembly): string | undefined;
  /** Ends the child, so that the next `load` gets a clean one. */
  stop(): Promise<void>;
  /** The seconds that loading and requests have been charged so far. */
  readonly seconds: number;
}

/** Code that gave no result at all. The message is for its author, and holds no text from the child. */
export class SandboxFault extends Error {
  override name = "SandboxFault";
  readonly fault: Fault["fault"];

  constructor({ fault, detail }: Fault) {
    const hint = fault === "time" ? " Look for a loop that never ends." : "";
    super(`Your code ${fault === "thrown" ? "broke the process that it ran in" : detail}.${hint}`, {
      cause: detail,
    });
    this.fault = fault;
  }
}

function cutOffMessage({ source }: Step): string {
  const [start] = source.trim().replaceAll("`", "ˋ").split("\n");
  return (
    `\`${start.slice(0, 80)}\` was stopped, because a statement that sets something up may take only ` +
    `${SECONDS.setUp} seconds. Your answer did not pass without it. Make it faster or, if it is an experiment, remove it.`
  );
}

export function createRunner(): Runner {
  let sandbox: Sandbox | undefined;
  let sentProbes: Modules | undefined;
  let charged = 0;
  /** How each statement has ended children so far. */
  const faults = new Map<string, Fault["fault"][]>();
  const keyOf = ({ id }: FoundAnswer, { source }: Step): string => `${id} ${source}`;
  const faultsOf = (found: FoundAnswer, step: Step): Fault["fault"][] => faults.get(keyOf(found, step)) ?? [];

  /**
   * Set-up is timed from here, where waiting for a busy machine isn't charged, so the child's own limit is lifted.
   * If it runs out of time it is an experiment from then on, and an experiment that ends a child is left out.
   */
  function stepsOf(found: FoundAnswer): Step[] {
    return found.cells.flatMap((step) => {
      const past = faultsOf(found, step).join();
      if (!step.seconds) return step;
      if (!step.isSetUp) return past ? [] : step;
      if (!past) return { ...step, seconds: step.seconds * MAX_STRETCH };
      return past === "time" ? { ...step, isSetUp: false, seconds: SECONDS.experiment } : [];
    });
  }

  function cutOff({ answers }: Assembly): string | undefined {
    const [step] = answers.flatMap(({ found }) =>
      found.cells.filter((it) => it.isSetUp && faultsOf(found, it).includes("time")),
    );
    return step && cutOffMessage(step);
  }

  async function stop(): Promise<void> {
    const running = sandbox;
    sandbox = undefined;
    sentProbes = undefined;
    await running?.stop();
  }

  /** A lesson's probes are far larger than a case, so the child keeps the last that it was sent. */
  function withoutRepeats(request: RunnerRequest): object {
    if (!("source" in request)) return request;
    const { modules, name } = request.source;
    if (modules === sentProbes) return { ...request, source: { name } };
    sentProbes = modules;
    return request;
  }

  async function ask(request: RunnerRequest, seconds: number): Promise<unknown> {
    const outcome = (await sandbox?.request(withoutRepeats(request), seconds)) ?? {
      fault: "exit",
      detail: "had already ended the process",
    };
    if ("fault" in outcome) {
      await stop();
      throw new SandboxFault(outcome);
    }
    charged += outcome.seconds;
    return outcome.value;
  }

  async function load(assembly: Assembly, seconds: number): Promise<Send> {
    sandbox ??= await startSandbox({
      entry: host.packagePath("dist/lab/classroom/sandbox/runner-child.js"),
      read: [host.packagePath("data", "course"), host.packagePath("data", "model")],
      megabytes: ANSWER_MEGABYTES,
    });
    startSeconds = sandbox.startSeconds;
    const answers = assembly.answers.map(({ found, forbidden }) => ({
      found: { ...found, cells: stepsOf(found), others: [] },
      forbidden,
    }));
    const steps = answers.flatMap(({ found }) => found.cells.map((step) => ({ found, step })));
    // Set-up and experiments have a request and a limit of their own, and cost the answer none of its time.
    let next: Loading = { assembly: { ...assembly, answers }, from: 0 };
    for (const [i, { found, step }] of steps.entries()) {
      if (!step.seconds && !step.isSetUp) continue;
      await ask({ ...next, to: i }, seconds);
      const limit = step.isSetUp ? SECONDS.setUp : SECONDS.experiment;
      const outcome = await sandbox.request({ from: i, to: i + 1 }, secondsHere(limit + 1));
      if ("fault" in outcome) {
        faults.set(keyOf(found, step), [...faultsOf(found, step), outcome.fault]);
        await stop();
        if (!step.seconds) throw new SandboxFault(outcome);
        return load(assembly, seconds);
      }
      next = { from: i + 1 };
    }
    await ask(next, seconds);
    return ask;
  }

  return {
    load,
    cutOff,
    stop,
    get seconds() {
      return charged;
    },
  };
}
