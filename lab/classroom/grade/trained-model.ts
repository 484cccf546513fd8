// Grades the project's trained model: its BLEU on the hidden sentences, decoded by the reference code.
import { greatest } from "d3-array";
import fs from "node:fs";
import path from "node:path";
import { messageOf } from "../../shared/errors";
import { packagePath } from "../../shared/node/paths";
import { remove } from "../../shared/node/write";
import type { Pair } from "../../text/corpus";
import { corpusBleu } from "../../translation/metrics";
import { tokenizationFor } from "../../translation/metrics/tokenize";
import { WEIGHTS } from "../../storage/model-files";
import { catalogOf, modelPoints, type Course } from "../course/course-file";
import { projectPairs } from "../course/hidden-sentences";
import type { ModelResult } from "../records/record";
import { ANSWER_MEGABYTES, secondsHere } from "../sandbox/runner";
import { startSandbox } from "../sandbox/sandbox";
import { type ModelFolder, modelFolders } from "./choose-model";
import { findContamination } from "./contamination";
import type { Entry } from "./entries";
import { shippedSketches } from "./lineage";
import { copyEntry, MEGABYTE, type Contents } from "./open-submission";
import { referenceModules } from "./reference";
import type { ModelReply, ModelRequest, Translated } from "./trained-model-child";

export const MAX_MODEL_MEGABYTES = 64;
const MAX_SECONDS = 180;
const GREEDY_SLOTS = ["startCache", "decodeStep", "greedySearch"];
const MOST_MODELS = 10;
const LFS_POINTER = "version https://git-lfs";

async function translate(
  course: Course,
  modelDir: string,
  lines: string[],
  pairs: Pair[] = [],
): Promise<Translated> {
  const sandbox = await startSandbox({
    entry: packagePath("dist/lab/classroom/grade/trained-model-child.js"),
    read: [modelDir],
    megabytes: ANSWER_MEGABYTES,
  });
  const request: ModelRequest = {
    reference: referenceModules(GREEDY_SLOTS.flatMap((slot) => catalogOf(course).defining(slot) ?? [])),
    modelDir,
    lines,
    pairs,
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
  remove(folder);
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
    if (entry.bytes < 1024 && fs.readFileSync(file, "utf8").startsWith(LFS_POINTER)) {
      throw new ModelError(
        `${entry.name} is a Git LFS pointer, and not the file itself. Commit the file without LFS, or ask your instructor to run "git lfs pull" in their clone.`,
      );
    }
  }
  return folder;
}

export function missingModel(course: Course, message = "No trained model was handed in."): ModelResult {
  return { status: "missing", score: 0, maxScore: modelPoints(course, Infinity), message };
}

async function scoreFolder({ files }: ModelFolder, temporary: string, course: Course): Promise<ModelResult> {
  try {
    const folder = await unpackModel(files, temporary);
    const pairs = projectPairs(course);
    const { translations, languages, parameters } = await translate(
      course,
      folder,
      pairs.map(({ source }) => source),
    );
    const references = pairs.map(({ target }) => target);
    const { score: bleu } = corpusBleu(translations, [references], { tokenize: tokenizationFor(references) });
    const evidence = await findContamination(
      pairs.map((pair, i) => ({ ...pair, translation: translations[i] })),
      (lines, toScore) => translate(course, folder, lines, toScore),
    );
    if (evidence)
      throw new ModelError(
        `This model seems to have been trained on the hidden sentences: ${evidence}. So its BLEU of ${bleu.toFixed(1)} earns no points. Train one without them. If this is a mistake, tell your instructor, who can give the points with a "model" mark.`,
      );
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

/** Of several models, the best counts. They are tried until one earns all the points. */
export async function gradeModel({ modelFiles, temporary }: Contents, course: Course): Promise<ModelResult> {
  const models = modelFolders(modelFiles);
  const tried: { folder: string; result: ModelResult }[] = [];
  for (const model of models.slice(0, MOST_MODELS)) {
    const result = await scoreFolder(model, temporary, course);
    tried.push({ folder: model.folder, result });
    if (result.score === result.maxScore) break;
  }
  const best = greatest(tried, ({ result }) => result.bleu ?? -1);
  if (!best) {
    const advice = `If you hand in by git, check that "git ls-files" lists your ${WEIGHTS}.`;
    return missingModel(course, `No trained model was handed in. ${advice}`);
  }
  if (models.length === 1) return best.result;
  const refused = tried.filter((one) => one !== best && one.result.status === "error");
  const isCutShort = tried.length < models.length && best.result.score < best.result.maxScore;
  const sentences = [
    `Of your ${models.length} models, the one in ${best.folder}/ counts.`,
    best.result.message,
    ...refused.map(({ folder, result }) => `The one in ${folder}/ earns nothing. ${result.message}`),
    isCutShort &&
      `Only the first ${MOST_MODELS} by name were tried. To choose one, copy its model folder to model/, beside runs/.`,
  ];
  return { ...best.result, message: sentences.filter(Boolean).join(" ") };
}
