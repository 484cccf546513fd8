// How an exercise is tested. A probe holds inputs and properties and never an answer, so students get it too.
// The public check and the hidden tests run the same probes, on inputs drawn from different seeds.
import type { Tensor } from "@tensorflow/tfjs";
import type { Random } from "../../shared/random";

/** A tensor as plain data, which can cross to another process. */
export interface TensorData {
  dtype: "float32" | "int32" | "bool";
  shape: number[];
  /** In row-major order. True is 1. */
  values: number[];
}

/** `T` with a real tensor wherever it has `TensorData`. */
export type Live<T> = T extends TensorData
  ? Tensor
  : T extends Map<unknown, unknown> | Set<unknown> | ArrayBufferView
    ? T
    : T extends object
      ? { [Key in keyof T]: Live<T[Key]> }
      : T;

/** `T` as it comes back from an answer: tensors are `TensorData`, and typed arrays are arrays. */
export type Plain<T> = T extends Tensor
  ? TensorData
  : T extends Map<infer Key, infer Value>
    ? Map<Key, Plain<Value>>
    : T extends Set<unknown>
      ? T
      : T extends ArrayBufferView
        ? number[]
        : T extends object
          ? { [Key in keyof T]: Plain<T[Key]> }
          : T;

/** Functions by name: a student's answers, or the reference's. */
export type Functions = Record<string, (...args: never[]) => unknown>;

export interface Case<Input> {
  /** Completes "It goes wrong for …", as in "two heads and no mask". */
  about: string;
  /** Numbers, strings, arrays, objects, maps, sets, typed arrays and `TensorData`. No functions. */
  input: Input;
  /** For `interpret` alone: the answer's process never sees it. */
  withheld?: unknown;
}

/** One case that an answer has been run on, and the means to try it on other inputs. */
export interface Trial<Input, Output> {
  input: Input;
  output: Output;
  run(input: Input): Promise<Output>;
  /** Whether two values are equal within the probe's tolerance. */
  same(a: unknown, b: unknown): boolean;
}

/** Something that every right answer does, whatever the input. */
export interface Property<Input, Output> {
  /** What the student reads when it fails: "A future token changed the past." */
  broken: string;
  /** For a fine point, which would mislead about an answer whose cases are wrong already. */
  onlyIfRight?: boolean;
  /** Return true for a case that the property doesn't apply to. */
  holds(trial: Trial<Input, Output>): boolean | Promise<boolean>;
}

/** The test of one function. */
export interface Probe<Answers = Functions, Input = unknown, Result = unknown, Output = Plain<Result>> {
  /** The function under test, as messages name it. */
  name: string;
  /** From the smallest up: the student is shown the first that fails. */
  cases(random: Random): Case<Input>[] | Promise<Case<Input>[]>;
  /** For a target: the case for some of the hidden sentences. */
  caseFor?(pairs: { source: string; target: string }[]): Promise<Case<Input>>;
  /** For a target that translates: the text of what `run` gave. */
  translations?(result: Plain<Result>): Promise<string[]>;
  /** Calls the answer. It may run in a sandbox. Its tensors are disposed for it. */
  run(answers: Answers, input: Live<Input>): Result | Promise<Result>;
  /** Turns what `run` gave into what is compared. It runs outside the sandbox. What it throws, the student reads. */
  interpret?(result: Plain<Result>, given: Case<Input>): Output | Promise<Output>;
  properties?: Property<Input, Output>[];
  /** Numbers agree within `absolute + relative × |expected|`. Both are 1e-4 unless given. */
  tolerance?: { absolute?: number; relative?: number };
  /** Fails an answer that leaves tensors behind, besides those that it returns. */
  forbidLeaks?: boolean;
  /** Fails an answer that uses the library's gradients or optimizers, under any name. */
  forbidGradients?: boolean;
  /** For a function whose job is to change its input. */
  mayChangeInput?: boolean;
  /** A sentence about the first case's output, for a check that passes with a figure worth seeing. */
  report?(output: Output, expected: Output, given: Case<Input>): string;
}

export interface Exercise {
  title: string;
  /** What it is worth, unless the course file says otherwise. */
  points: number;
  probes: Probe[];
  /** Exports of `mtlab` that do the exercise's job, and that an answer may therefore not use. */
  forbidden?: string[];
  /** For a target, which has no answer of its own: the functions that it calls. */
  calls?: string[];
  /** For a target: the sizes of its sets of hidden sentences, and whether its tolerance is a share of the figure. */
  hidden?: { sets: number[]; isRelative?: boolean };
}

/** `const probe = probesOf<typeof import("./answer")>()` gives a `probe({…})` that infers its input and output from `cases` and `run`. */
export function probesOf<Answers>(): <Input, Result, Output = Plain<Result>>(
  probe: Probe<Answers, Input, Result, Output>,
) => Probe {
  return (probe) => probe as unknown as Probe;
}
