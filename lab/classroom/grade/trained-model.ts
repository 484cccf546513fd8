// Grades the project's trained model: its BLEU on the hidden sentences, decoded by the reference code.
import fs from "node:fs";
import path from "node:path";
import { messageOf } from "../../shared/errors";
import { packagePath } from "../../shared/node/paths";
import { corpusBleu } from "../../translation/metrics";
import { tokenizationFor } from "../../translation/metrics/tokenize";
import { WEIGHTS } from "../../translation/model/files";
import { modelPoints, type Course } from "../course/course-file";
import { projectPairs } from "../course/hidden-sentences";
import type { ModelResult } from "../records/record";
import { ANSWER_MEGABYTES, secondsHere } from "../sandbox/runner";
import { startSandbox } from "../sandbox/sandbox";
import type { Entry } from "./entries";
import { shippedSketches } from "./lineage";
import { uploadRank } from "./lms";
import { copyEntry, MEGABYTE, type Contents } from "./open-submission";
import { referenceModules } from "./reference";
import type { ModelReply, ModelRequest, Translated } from "./trained-model-child";

export const MAX_MODEL_MEGABYTES = 64;
const MAX_SECONDS = 180;

/** The files of the folder that counts. A copy of the course holds the shipped model too, and checkpoints. */
export function chooseModel(files: Entry[]): Entry[] {
  const folderOf = ({ name }: Entry): string => path.posix.dirname(name);
  const isNamed = (entry: Entry): number => Number(/(^|\/)model$/.test(folderOf(entry)));
  const [weights] = files
    .filter(
      (entry) =>
        path.posix.basename(entry.name) === WEIGHTS &&
        !/(^|\/)(data\/model|tests\/.*)$/.test(folderOf(entry)),
    )
    .sort(
      (a, b) =>
        uploadRank(b.name) - uploadRank(a.name) || isNamed(b) - isNamed(a) || a.name.length - b.name.length,
    );
  return weights ? files.filter((entry) => folderOf(entry) === folderOf(weights)) : [];
}

async function translate(modelDir: string, lines: string[]): Promise<Translated> {
  const sandbox = await startSandbox({
    entry: packagePath("dist/lab/classroom/grade/trained-model-child.js"),
    read: [modelDir],
    megabytes: ANSWER_MEGABYTES,
  });
  const request: ModelRequest = {
    reference: referenceModules(["greedy-bleu"]),
    modelDir,
    lines,
    shipped: shippedSketches(),
  };
  const outcome = await sandbox.request<ModelReply>(request, secondsHere(MAX_SECONDS)).finally(sandbox.stop);
  if ("fault" in outcome) {
    throw outcome.fault === "thrown"
      ? new Error(outcome.detail)
      : new ModelError(`Translating with the model ${outcome.detail}.`);
  }
  if ("translations" in outcome.value) return outcome.value;
  throw new ModelError(outcome.value.problem.replaceAll(modelDir, "model").slice(0, 500));
}

/** What is wrong with the student's model, as opposed to this machine. */
class ModelError extends Error {}

/** Copies the files to a folder that the sandbox can read, whichever user it runs as. */
async function unpackModel(files: Entry[], temporary: string): Promise<string> {
  if (files.reduce((sum, { bytes }) => sum + bytes, 0) > MAX_MODEL_MEGABYTES * MEGABYTE) {
    throw new ModelError(`The model is larger than the limit of ${MAX_MODEL_MEGABYTES} MB.`);
  }
  const folder = path.join(temporary, "model");
  fs.mkdirSync(folder);
  fs.chmodSync(temporary, 0o711);
  fs.chmodSync(folder, 0o755);
  for (const entry of files) {
    const file = path.join(folder, path.posix.basename(entry.name));
    await copyEntry(entry, file).catch((error: NodeJS.ErrnoException) => {
      throw error.code === "ENOSPC"
        ? error
        : new ModelError(`${entry.name} can't be read: ${messageOf(error)}`);
    });
    fs.chmodSync(file, 0o644);
  }
  return folder;
}

export function missingModel(course: Course, message = "No trained model was handed in."): ModelResult {
  return { status: "missing", score: 0, maxScore: modelPoints(course, Infinity), message };
}

export async function gradeModel({ modelFiles, temporary }: Contents, course: Course): Promise<ModelResult> {
  const files = chooseModel(modelFiles);
  if (files.length === 0) return missingModel(course);
  try {
    const folder = await unpackModel(files, temporary);
    const pairs = projectPairs(course);
    const { translations, languages, parameters } = await translate(
      folder,
      pairs.map(({ source }) => source),
    );
    const references = pairs.map(({ target }) => target);
    const { score: bleu } = corpusBleu(translations, [references], { tokenize: tokenizationFor(references) });
    const asked = `${course.model.sourceLang} to ${course.model.targetLang}`;
    const other =
      languages === asked ? "" : ` They are ${asked}, and the model is for ${languages.slice(0, 40)}.`;
    const message = `BLEU ${bleu.toFixed(1)} on ${pairs.length} hidden sentences, with greedy search.${other}`;
    return {
      ...missingModel(course, message),
      status: "scored",
      score: modelPoints(course, bleu),
      bleu,
      parameters,
    };
  } catch (error) {
    if (!(error instanceof ModelError)) throw error;
    return { ...missingModel(course, error.message), status: "error" };
  }
}
