// A student's answers as a published page carries them: plain data, which needs no compiler to run.
import { type FoundAnswer, lateBound, linkAnswer } from "../../classroom/answers/link";
import { withOptionalSettings } from "../../classroom/answers/optional-settings";
import type { Functions } from "../../classroom/probe/exercise";
import { UserError } from "../../shared/errors";
import { host } from "../../shared/host";
import type { Slots } from "../../translation/model/slots";

export const ANSWERS_FILE = "answers.json";
export const ANSWERS_VERSION = 1;

/** The slots that the live page calls. */
export const PAGE_SLOTS = ["transformer", "startCache", "decodeStep", "greedySearch", "beamSearch"] as const;

const PACKAGES = ["mtlab", "@tensorflow/tfjs"];

function requireOnPage(id: string): unknown {
  if (PACKAGES.includes(id)) return host.require(id);
  throw new UserError(`It imports "${id}", and a published page has only ${PACKAGES.join(" and ")}.`);
}

/** Runs the answers, which come in the order of the course. */
export async function linkSlots(answers: FoundAnswer[]): Promise<Slots> {
  const functions: Functions = {};
  for (const answer of answers) {
    const own = await linkAnswer(answer, functions, { require: requireOnPage });
    for (const name of answer.functions) functions[name] = withOptionalSettings(name, own[name]);
  }
  return Object.fromEntries(PAGE_SLOTS.map((name) => [name, lateBound(functions, name)])) as unknown as Slots;
}
