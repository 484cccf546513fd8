// A copy of an answer that can be edited and run, wherever the answer lives, until the time for help is up.
import { runCase, type Test } from "../diagnosis/examine";
import { readReply, type Observation, type Subject } from "../diagnosis/observe";
import { OutOfTime } from "../cells/execute";
import type { FoundAnswer } from "../answers/link";
import { readCode, type Code, type Edit } from "./code";
import { emptyTrace, type Trace } from "./trace";
import { ENDLESS, type Trials } from "./trial";

/** No request takes much longer, whatever the edits do. */
const SECONDS_FOR_A_REQUEST = 0.3;

/** All that help needs from the place where an answer runs. */
export interface Workshop {
  answer: FoundAnswer;
  /** Reaches `runTrials`. The reply may be anything. */
  run(trials: Trials): Promise<unknown>;
  /** The seconds that have been spent since the verdict. */
  spent(): number;
}

export interface Copy {
  code: Code;
  secondsLeft(): number;
  /** How many values one case may compute. */
  steps: number;
  /** The answer with these edits. What it computes is added to `traces`. It throws `OutOfTime`. */
  subject(edits: Edit[], traces?: Trace[], trace?: Trials["trace"]): Subject;
  /** What the first few of these versions do on one case. */
  screen(
    versions: Edit[][],
    test: Test,
    at: number,
    options: { steps: number; resultOnly: boolean },
  ): Promise<Observation[]>;
}

export function copyOf({ answer: original, run, spent }: Workshop, seconds: number, steps: number): Copy {
  const code = readCode(original.cells);
  const answer = { ...original, cells: code.cells.map((cell) => ({ ...cell, source: "" })), others: [] };
  const secondsLeft = (): number => seconds - spent();

  async function ask(versions: Edit[][], trials: Pick<Trials, "request" | "steps" | "trace">) {
    if (secondsLeft() <= 0) throw new OutOfTime();
    const replies = await run({
      ...trials,
      answer,
      versions: versions.map(code.version),
      seconds: SECONDS_FOR_A_REQUEST,
    });
    const some =
      Array.isArray(replies) && replies.length > 0
        ? replies
        : [{ seen: { kind: "error", message: ENDLESS } }];
    return some
      .slice(0, versions.length)
      .map((it) => ({ seen: readReply(it?.seen), trace: it?.trace as Trace | undefined }));
  }

  const copy: Copy = {
    ...{ code, secondsLeft, steps },
    subject:
      (edits, traces, kind = Boolean(traces)) =>
      async (request) => {
        const [{ seen, trace }] = await ask([edits], { request, steps: copy.steps, trace: kind });
        traces?.push(trace ?? emptyTrace());
        return seen;
      },
    async screen(versions, test, at, { steps, resultOnly }) {
      const { source, index: probe, cases } = test;
      const request = { source, probe, input: cases[at].input, resultOnly };
      const seen: Observation[] = [];
      for (const reply of await ask(versions, { request, steps }))
        seen.push(await runCase(test, cases[at], async () => reply.seen));
      return seen;
    },
  };
  return copy;
}
