// The course file: what an instructor may set without touching a lesson. `data/course.yaml` holds the defaults.
import { DateTime, IANAZone } from "luxon";
import { Document, isMap, visit } from "yaml";
import { z } from "zod";
import { UserError } from "../../shared/errors";
import { refuseNewer } from "../../shared/formats";
import { host } from "../../shared/host";
import { isRecord } from "../../shared/json";
import { foldText } from "../../shared/text";
import { readYaml } from "../../shared/yaml";
import { type Catalog, courseAround, openCatalog } from "./catalog";

const COURSE_VERSION = 1;
export const COURSE_FILE = "course.yaml";

/** `"2"` is two and `0,5` a half. `1,000` could be one or a thousand, so it stays text and is refused. */
function asNumber(value: unknown): unknown {
  const isNumber = typeof value === "string" && /^\d+(\.\d+|,\d{1,2})?$/.test(value);
  return isNumber ? Number(value.replace(",", ".")) : value;
}

/** Lessons may be given as on the command line (`5,7,8`) or as a list, by number or by name. `all` leaves out electives. */
function asLessons(value: unknown, { lessons }: Catalog): unknown {
  const usual = lessons.flatMap(({ number, isElective }) => (isElective ? [] : number));
  const named = (item: unknown): unknown =>
    lessons.find(({ id }) => item === id || item === id.slice(3))?.number;
  const items = typeof value === "string" ? value.split(/[,;\s]+/) : [value].flat();
  return items.flatMap((item) => (item === "all" ? usual : (named(item) ?? asNumber(item))));
}

/** The file's lists of lessons, as numbers. */
function withLessonNumbers(file: unknown, catalog: Catalog): unknown {
  if (!isRecord(file)) return file;
  const lists = ["lessons", "unlocked"].flatMap((key) =>
    key in file ? [[key, asLessons(file[key], catalog)]] : [],
  );
  const assignments = Array.isArray(file.assignments) && {
    assignments: file.assignments.map((it) => withLessonNumbers(it, catalog)),
  };
  return { ...file, ...Object.fromEntries(lists), ...assignments };
}

/** People leave out the `T`, the seconds and the colon in the zone. */
function asIsoTime(value: unknown): unknown {
  if (typeof value !== "string") return value;
  return value
    .replace(
      /^(\S{10})[ T](\d\d:\d\d)(:\d\d)? ?/,
      (_, day, time, seconds) => `${day}T${time}${seconds ?? ":00"}`,
    )
    .replace(/([+-]\d\d)(\d\d)$/, "$1:$2");
}

const amount = (max = 10_000): z.ZodType<number> => z.preprocess(asNumber, z.number().min(0).max(max));

const lessonNumbers = z
  .array(
    z.int("expected a lesson's number or name, such as 4 or attention. A new lesson needs mtlab build first"),
  )
  .transform((numbers) => [...new Set(numbers)].sort((a, b) => a - b));

const EXPECTED_TIME = "expected a time with its zone, such as 2030-03-01T23:59+01:00";
const moment = z.preprocess(asIsoTime, z.iso.datetime({ offset: true, local: true, error: EXPECTED_TIME }));

const target = z.strictObject({ points: amount(), tolerance: amount() });

const word = z.union([z.string().trim().min(1), z.number()], "expected a name").transform(String);
/** It names a folder too. */
const assignmentName = word.pipe(
  z
    .string()
    .regex(
      /^[\p{L}\p{N}]([\p{L}\p{N}_ .-]{0,48}[\p{L}\p{N}])?$/u,
      "expected a short name of letters, digits and dashes",
    ),
);
const someLessons = lessonNumbers.refine((numbers) => numbers.length > 0, "expected at least one lesson");
const language = z.string().regex(/^[a-z][\w-]*$/i, "expected a language's code, such as de");

const withoutPercentSign = (value: unknown): unknown =>
  typeof value === "string" ? value.replace(/ ?%$/, "") : value;
const weight = z.preprocess(withoutPercentSign, amount());
const percent = z.preprocess(withoutPercentSign, amount(100));

const assignment = z.strictObject({
  name: assignmentName,
  lessons: someLessons,
  due: moment.nullable().default(null),
  weight,
});

const scoreSource = z.strictObject({
  name: assignmentName,
  /** A quiz's folder, or a sheet. */
  from: word,
  column: word.optional(),
  outOf: amount()
    .refine((points) => points > 0, "expected more than 0")
    .optional(),
  weight,
  /** The assignment whose report shows it. */
  assignment: word.optional(),
  missingIsZero: z.boolean("expected true or false").optional(),
});

const courseSchema = z.strictObject({
  version: z.preprocess(asNumber, z.literal(COURSE_VERSION)),
  title: z.coerce.string(),
  lessons: someLessons,
  assignments: z.array(assignment),
  scores: z.array(scoreSource),
  unlocked: lessonNumbers,
  points: z.record(z.string(), amount()),
  partialCredit: z.boolean("expected true or false"),
  mistakePoints: z.record(z.string(), z.record(z.string(), amount())),
  targets: z.record(z.string(), target),
  model: z.strictObject({
    thresholds: z.array(z.strictObject({ bleu: amount(100), points: amount() })),
    sourceLang: language,
    targetLang: language,
    sentences: z.string().nullable(),
  }),
  timeZone: z
    .string()
    .refine((name) => IANAZone.isValidZone(name), "expected the name of a zone, such as Europe/Paris")
    .nullable(),
  late: z.strictObject({
    due: moment.nullable(),
    graceMinutes: amount(1e6),
    percentPerDay: percent,
    maxPercent: percent,
    slipDays: z.preprocess(asNumber, z.int().min(0)),
  }),
  extensions: z.array(z.strictObject({ student: word, assignment: word.optional(), due: moment })),
  excused: z.array(z.strictObject({ student: word, assignment: word })),
  groupSize: z.preprocess(asNumber, z.int().min(1).max(20)),
  runInOrder: z.boolean("expected true or false"),
  selfStudy: z.boolean("expected true or false"),
  allowPublishing: z.boolean("expected true or false"),
});

/** Plain data, with every default filled in. */
export interface Course extends z.infer<typeof courseSchema> {
  /** The folder that has its lessons. */
  folder: string;
  /** Set once the course is narrowed to one. */
  assignment?: string;
}
export type Assignment = z.infer<typeof assignment>;
export type ScoreSource = z.infer<typeof scoreSource>;

export const catalogOf = ({ folder }: Pick<Course, "folder">): Catalog => openCatalog(folder);

/** Lays what the instructor wrote over the defaults. A key with nothing after it keeps its default. */
function overlay(defaults: unknown, given: unknown): unknown {
  if (!isRecord(defaults) || !isRecord(given)) return given ?? defaults ?? null;
  const keys = Object.keys({ ...defaults, ...given });
  return Object.fromEntries(keys.map((key) => [key, overlay(defaults[key], given[key])]));
}

/** Throws unless the course has each of these lessons. `where` begins the message. */
export function checkLessons({ lessons }: Catalog, numbers: number[], where: string): void {
  const known = lessons.map(({ number }) => number);
  const unknown = numbers.find((number) => !known.includes(number));
  if (unknown === undefined) return;
  throw new UserError(`${where}: there is no lesson ${unknown}. The course has ${known.join(", ")}.`);
}

/** A misspelled id would otherwise change nothing, and nobody would notice. */
function checkNames(course: Course, catalog: Catalog, file: string): void {
  checkLessons(catalog, course.lessons, `${file}, lessons`);
  checkLessons(catalog, course.unlocked, `${file}, unlocked`);
  for (const { name, lessons } of course.assignments) checkLessons(catalog, lessons, `${file}, ${name}`);
  const ids = catalog.lessons.flatMap(({ exercises, questions }) =>
    [...exercises, ...questions].map(({ id }) => id),
  );
  const targets = catalog.exercises.flatMap(({ id, kind }) => (kind === "target" ? id : []));
  const unknown = Object.keys(course.targets).find((id) => !targets.includes(id));
  if (unknown)
    throw new UserError(`${file}, targets: there is no "${unknown}". There are ${targets.join(", ")}.`);
  for (const id of Object.keys(course.points)) {
    if (Object.hasOwn(course.targets, id))
      throw new UserError(`${file}: set the points of ${id} under "targets".`);
    if (!ids.includes(id))
      throw new UserError(`${file}, points: nothing has the id "${id}". The ids are ${ids.join(", ")}.`);
  }
}

function checkTerm({ assignments, scores, extensions, excused }: Course, file: string): void {
  const names = assignments.map(({ name }) => name);
  for (const [i, { name, lessons: numbers }] of assignments.entries()) {
    for (const earlier of assignments.slice(0, i)) {
      if (foldText(earlier.name) === foldText(name))
        throw new UserError(`${file}: two assignments are called "${name}". Rename one.`);
      const twice = numbers.find((number) => earlier.lessons.includes(number));
      if (twice)
        throw new UserError(`${file}: lesson ${twice} is in ${earlier.name} and in ${name}. Keep one.`);
    }
  }
  const scoreNames = scores.map(({ name }) => name);
  for (const [i, { name, assignment: beside }] of scores.entries()) {
    if ([...names, ...scoreNames.slice(0, i)].some((earlier) => foldText(earlier) === foldText(name)))
      throw new UserError(`${file}, scores: the name "${name}" is taken. Choose another.`);
    if (beside !== undefined && !names.includes(beside))
      throw new UserError(`${file}, scores: there is no assignment "${beside}" for ${name} to go with.`);
  }
  const fromAssignments = excused.filter(({ assignment: name }) => !scoreNames.includes(name));
  for (const { student, assignment: name } of [...extensions, ...fromAssignments]) {
    if (name === undefined ? names.length === 0 : names.includes(name)) continue;
    throw new UserError(
      `${file}: the entry for ${student} must name one of the assignments (${names.join(", ") || "there are none"}).`,
    );
  }
}

/** A deadline without an offset is on the course's clock. Each gets its offset, so that it means one moment everywhere. */
function fixDeadlines({ late, assignments, extensions, timeZone }: Course, file: string): void {
  for (const entry of [late, ...assignments, ...extensions]) {
    if (entry.due === null || /(Z|[+-]\d\d:\d\d)$/.test(entry.due)) continue;
    if (timeZone === null)
      throw new UserError(`${file}, ${entry.due}: ${EXPECTED_TIME}. Or set timeZone, as in Europe/Paris.`);
    entry.due = DateTime.fromISO(entry.due, { zone: timeZone }).toISO({ suppressMilliseconds: true });
  }
}

/** `file`, or else the `course.yaml` of the working folder or of the instructor's course that it lies in. */
export function findCourseFile(file?: string): string | undefined {
  const around =
    courseAround(".") === host.packagePath() ? [] : [host.path.join(courseAround("."), COURSE_FILE)];
  return file ?? [COURSE_FILE, ...around].find((name) => host.kindOf(name));
}

/** Reads the file that `findCourseFile` gives, or else the defaults. */
export function loadCourseFile(
  file?: string,
  encoding?: string,
  catalog: Catalog = openCatalog(courseAround(host.path.dirname(file ?? COURSE_FILE), ".")),
): Course {
  const defaults = host.packagePath("data", COURSE_FILE);
  const name = findCourseFile(file) ?? defaults;
  const given = readYaml(name, encoding) as { version?: unknown } | null;
  refuseNewer(name, given?.version, COURSE_VERSION);
  if (isRecord(given) && "seed" in given) {
    throw new UserError(
      `${name} can't hold the seed, because students get a copy of it. Write yours in the file seed of mtlab's own folder (~/.mtlab), or set MTLAB_SEED.`,
    );
  }
  const parsed = courseSchema.safeParse(withLessonNumbers(overlay(readYaml(defaults), given), catalog));
  if (parsed.success) {
    const course = { ...parsed.data, folder: catalog.folder };
    checkNames(course, catalog, name);
    checkTerm(course, name);
    fixDeadlines(course, name);
    const fromFile = (place: string): string =>
      /^([a-z]:)?[\\/]/i.test(place) ? place : host.path.join(host.path.dirname(name), place);
    course.model.sentences &&= fromFile(course.model.sentences);
    for (const source of course.scores) source.from = fromFile(source.from);
    return course;
  }
  const faults = parsed.error.issues.map(
    ({ path, message }) => `  ${path.join(".") || "the file"}: ${message}`,
  );
  throw new UserError(
    `${name} is not a valid course file.\n${faults.join("\n")}\nCompare it with ${defaults}.`,
  );
}

/** The course that is being taken: in a student's copy, what was released, wherever the working folder is. */
export function ownCourse(): Course {
  const released = host.path.join(courseAround("."), COURSE_FILE);
  return loadCourseFile(host.kindOf(released) ? released : host.packagePath("data", COURSE_FILE));
}

/** The text of a course file that sets everything. */
export function formatCourseFile({ assignment, folder, ...course }: Course): string {
  const document = new Document(course, { aliasDuplicateObjects: false });
  visit(document, { Seq: (_, list) => void (list.flow = !list.items.some(isMap)) });
  return document.toString({ flowCollectionPadding: false });
}

/** Whether a lesson (`4` or `"04-attention"`) earns points. Students are given the answers of the others. */
export function isGraded(course: Course, lesson: number | string): boolean {
  const number = parseInt(String(lesson), 10);
  return course.lessons.includes(number) && !course.unlocked.includes(number);
}

/** The points of an exercise, a target or a written question, given those that its lesson states. */
export function pointsFor(course: Course, id: string, stated: number): number {
  if (Object.hasOwn(course.targets, id)) return course.targets[id].points;
  return Object.hasOwn(course.points, id) ? course.points[id] : stated;
}

/** Whether the model that students train in the project earns points. */
export function gradesModel(course: Course): boolean {
  return (
    catalogOf(course).lessons.some(({ id, isProject }) => isProject && isGraded(course, id)) &&
    course.model.thresholds.length > 0
  );
}

/** What a trained model earns. `Infinity` gives the most that there is. */
export function modelPoints(course: Course, bleu: number): number {
  return Math.max(
    0,
    ...course.model.thresholds.filter((step) => bleu >= step.bleu).map((step) => step.points),
  );
}
