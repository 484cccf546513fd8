// `mtlab publish`, and the site's button: the live page with a student's own code and model.
// It is made from the saved notebooks alone, so it holds no answer that its author doesn't have.
import { suppliedNotebooks } from "../../classroom/answers/folder";
import type { FoundAnswer } from "../../classroom/answers/link";
import { modelFiles } from "../../classroom/answers/pack";
import { readAnswers } from "../../classroom/answers/saved-answers";
import { quietlyWithin } from "../../classroom/cells/execute";
import { type Catalog, catalogAround, courseAround } from "../../classroom/course/catalog";
import { COURSE_FILE, loadCourseFile } from "../../classroom/course/course-file";
import { recognizeLesson } from "../../classroom/notebook/recognize";
import { NotWrittenError } from "../../classroom/probe/todo";
import type { Files } from "../../classroom/release/kit";
import { readMetrics } from "../../runs/folder/history";
import { loadTranslator, type Translator } from "../../runs/translator";
import { messageOf, UserError } from "../../shared/errors";
import { host } from "../../shared/host";
import { findModelFolder, readOwnConfig, SHIPPED_MODEL, WEIGHTS } from "../../storage/model-files";
import { modelOfRun } from "../../storage/run-model";
import { everydaySentences, type Pair, readPairs } from "../../text/corpus/pairs";
import { corpusBleu } from "../../translation/metrics";
import { fixed } from "../../translation/metrics/format";
import type { ModelConfig } from "../../translation/model/config";
import type { Slots } from "../../translation/model/slots";
import { analyze } from "./analyze";
import { ANSWERS_FILE, ANSWERS_VERSION, linkSlots, PAGE_SLOTS } from "./own-code";
import { surroundingsOf } from "./showcase";
import { staticPage } from "./static-page";

/** Where a student keeps the paragraph, in the course's folder. */
export const ABOUT_FILE = "about.txt";
const BEAM_SIZE = 4;
const SECONDS_FOR_A_WORD = 30;
/** GitHub takes no larger file. */
const LARGE_BYTES = 100e6;

export interface PublishOptions {
  /** The folder of notebooks. */
  using: string;
  /** A model's folder, a run's, or `shipped`. */
  model: string;
  /** A corpus whose test part gives the score. By default the course's everyday sentences do. */
  data?: string;
  title?: string;
  about: string;
}

/** The page gives answers away, so that takes the course's leave. The kit itself, with no course file, is for self-study. */
export function checkMayPublish(): void {
  const file = [host.path.join(courseAround("."), COURSE_FILE), COURSE_FILE].find(host.kindOf);
  const course = file === undefined ? undefined : loadCourseFile(file);
  if (course ? course.selfStudy || course.allowPublishing : host.kindOf(host.packagePath("solutions")))
    return;
  throw new UserError(
    "This course doesn't allow publishing, since anyone could read your answers in the page. " +
      `Your instructor can allow it, with "allowPublishing: true" in the course file.`,
  );
}

/** The folders of a course's runs that have a model. */
export const runsIn = (course: string): string[] =>
  host
    .list(host.path.join(course, "runs"))
    .map((name) => host.path.join(course, "runs", name))
    .filter(modelOfRun);

/** The answers that the page's slots reach, and no others, without what only a check needs. */
function answersBehindPage(catalog: Catalog, all: Map<string, FoundAnswer>): FoundAnswer[] {
  const answerOf = (name: string): FoundAnswer[] => [all.get(catalog.defining(name)?.id ?? "") ?? []].flat();
  const reached = new Set(PAGE_SLOTS.flatMap(answerOf));
  for (const { uses } of reached) for (const other of uses.flatMap(answerOf)) reached.add(other);
  return catalog.exercises
    .flatMap(({ id }) => [...reached].filter((answer) => answer.id === id))
    .map(({ id, functions, stubs, cells, uses, problem }) => ({
      id,
      functions,
      stubs,
      cells,
      uses,
      problem,
    }));
}

function testSet({ sourceLang, targetLang }: ModelConfig, data?: string): { pairs: Pair[]; name: string } {
  if (data !== undefined) {
    const pairs = readPairs(data, "test", sourceLang, targetLang);
    if (pairs.length === 0) throw new UserError(`The test part of ${data} has no sentences to score.`);
    return { pairs, name: `test sentences of the corpus ${host.path.basename(host.path.resolve(data))}` };
  }
  if (sourceLang === "fr" && targetLang === "en")
    return { pairs: everydaySentences(), name: "model-written everyday sentences of the course" };
  throw new UserError(
    `The course's own sentences are French and English, and this model translates ${sourceLang} to ${targetLang}. Name a corpus to score it on, with --data.`,
  );
}

/** Runs the code just as the page will, so that a fault shows here and not to a visitor. */
async function translateWith(
  catalog: Catalog,
  slots: Slots,
  translator: Translator,
  pairs: Pair[],
): Promise<string[]> {
  try {
    await quietlyWithin(SECONDS_FOR_A_WORD, async () => {
      const { greedy } = await analyze(slots, translator, { text: "a", beamSize: 2, lengthPenalty: 1 });
      await greedy();
    });
    const sources = pairs.map(({ source }) => source);
    return await quietlyWithin(Infinity, () => translator.translate(sources, { beamSize: BEAM_SIZE }));
  } catch (error) {
    const owner = error instanceof NotWrittenError && catalog.defining(error.functionName);
    const cure = owner
      ? `Finish the exercise "${owner.id}" in ${owner.lesson}.ipynb, and save it.`
      : "The checks of lessons 4, 5, 7 and 8 may show where.";
    throw new UserError(`Your code can't run the page yet. ${messageOf(error)}\n${cure}`, { cause: error });
  }
}

/** The page's files, and what its author should know. `shell` has the files that are the same for everyone. */
export async function publish(
  shell: Files,
  options: PublishOptions,
): Promise<{ files: Files; said: string[] }> {
  checkMayPublish();
  const catalog = catalogAround(".");
  const modelDir = findModelFolder(options.model);
  const config = readOwnConfig(modelDir);
  const data = modelFiles(modelDir);
  const weights = data.get(WEIGHTS) as Uint8Array;
  const isShipped =
    Buffer.compare(
      Buffer.from(weights),
      Buffer.from(host.readBytes(host.path.join(SHIPPED_MODEL, WEIGHTS))),
    ) === 0;
  const { pairs, name } = testSet(config, options.data);

  const saved = await readAnswers(catalog, options.using);
  const answers = answersBehindPage(catalog, saved.answers);
  const slots = await quietlyWithin(Infinity, () => linkSlots(answers));
  const translator = await loadTranslator({ slots, modelDir });
  const translations = await translateWith(catalog, slots, translator, pairs).finally(translator.dispose);

  const bleu = corpusBleu(translations, [pairs.map(({ target }) => target)]);
  const scoredOn = `the ${pairs.length.toLocaleString("en")} ${name}, with a beam of ${BEAM_SIZE}`;
  const metrics = readMetrics(host.path.join(modelDir, ".."));
  const supplied = suppliedNotebooks(catalog)
    .flatMap(({ notebook }) => recognizeLesson(notebook, catalog) ?? [])
    .filter(({ exercises }) => exercises.some(({ id }) => answers.some((answer) => answer.id === id)))
    .map(({ title }) => title);
  const showcase = { ...options, config, isShipped, supplied, bleu, scoredOn, metrics };
  data.set(ANSWERS_FILE, Buffer.from(JSON.stringify({ version: ANSWERS_VERSION, answers })));
  const said = [
    `Your code scores BLEU ${fixed(bleu.score, 2)} on ${scoredOn}.`,
    isShipped && "The page runs the shipped model, and says so.",
    !isShipped && metrics.length === 0 && "The page has no curves, since the model lies in no run's folder.",
    weights.length > LARGE_BYTES &&
      `The model has over ${LARGE_BYTES / 1e6} MB, which some hosts refuse, and a phone may not hold.`,
    `Anyone who can open the page can read your answers to ${answers.length} exercises, with their comments.`,
  ];
  return {
    files: staticPage(shell, config, data, surroundingsOf(showcase)),
    said: said.filter((line) => line !== false),
  };
}
