// Tells who handed in what. A path is one submission, or a folder or zip of many.
import { group } from "d3-array";
import fs from "node:fs";
import path from "node:path";
import type { LmsIdentity } from "../records/record";
import type { Person } from "../roster/person";
import { isNotebook, isZip, listPath, type Entry } from "./entries";
import { GRADESCOPE_FILE, readGradescopeExport } from "./gradescope-export";
import { parseLmsName } from "./lms";

/** Plain data, so that it can be sent to another process. */
export interface Submission {
  student: string;
  /** The folder, zip or file to open. */
  root: string;
  /** The files and folders below `root` that are this student's. Without it, all of `root` is. */
  members?: string[];
  lms?: LmsIdentity;
  late: boolean;
  /** Who handed it in and when, if Gradescope's export says. */
  authors?: Person[];
  time?: string;
}

export interface FindOptions {
  /** The lesson that a notebook holds, if it is one of the course. */
  lessonOf(entry: Entry): Promise<string | undefined>;
  warn(message: string): void;
  /** The folder that the grades go to, which may lie among the submissions. */
  out?: string;
}

/** Names that say what a thing is, and not whose. */
const IMPERSONAL = /^(submission|notebooks|mtlab|model)\b/i;
/** What a student or the kit keeps other copies of notebooks in. */
const COPIES = /^(submission|notebooks|old|archive|backups?|solutions|supplied|tests)[\W\d]*(zip)?$/i;

/** Only zips are opened, but whoever sent another kind must get a row too. */
const ARCHIVE = /\.(zip|rar|7z|tar|tgz|tar\.gz)$/i;

const stem = (name: string): string => name.replace(ARCHIVE, "").replace(/\.ipynb(\.json|\.txt)?$/i, "");

/** The entries below `folder`, grouped by the next part of their path. A folder's key ends with a slash. */
function childrenOf(entries: Entry[], folder: string): Map<string, Entry[]> {
  const children = new Map<string, Entry[]>();
  for (const entry of entries) {
    if (!entry.name.startsWith(folder) || entry.name === folder) continue;
    const [child] = /^[^/]*\/?/.exec(entry.name.slice(folder.length)) as RegExpExecArray;
    if (!children.has(child)) children.set(child, []);
    children.get(child)?.push(entry);
  }
  return children;
}

/** Moodle numbers its groups apart from its participants, so one download can hold a number twice. */
const keyOf = ({ system, id, name }: LmsIdentity): string => (system === "moodle" ? `${id} ${name}` : id);

/** One submission for each LMS id, with all of that student's uploads. */
function groupByLms(root: string, folder: string, children: string[]): Submission[] {
  const byId = new Map<string, Submission>();
  for (const child of children) {
    const file = parseLmsName(child.replace(/\/$/, ""));
    if (!file) continue;
    const { identity, late } = file;
    const student = identity.name ?? `anon-${identity.id}`;
    const submission = byId.get(keyOf(identity)) ?? { student, root, members: [], lms: identity, late };
    submission.members?.push(folder + child);
    submission.late ||= late;
    byId.set(keyOf(identity), submission);
  }
  return [...byId.values()];
}

async function fromGradescope(root: string, folder: string, list: Entry): Promise<Submission[]> {
  return [...(await readGradescopeExport(list))].flatMap(([name, { authors, time }]) =>
    authors.length > 0
      ? { student: authors[0].name, root, members: [`${folder}${name}/`], late: false, authors, time }
      : [],
  );
}

/** A zip that was unpacked where it lies is the same submission as its folder. */
function withUnpackedZips(submissions: Submission[]): Submission[] {
  return [...group(submissions, ({ student }) => student).values()].map((same) => ({
    ...same[0],
    members: same.flatMap(({ members = [] }) => members),
  }));
}

/** Whether two of these folders and zips hold the same lesson, as classmates' do. A zip may hold any. */
async function areClassmates(children: Map<string, Entry[]>, { lessonOf }: FindOptions): Promise<boolean> {
  const seen = new Set<string>();
  for (const [child, members] of children) {
    if (isNotebook(child) || COPIES.test(child)) continue;
    const lessons: string[] = [];
    for (const entry of members) {
      const lesson = isZip(entry.name) ? "any" : isNotebook(entry.name) && (await lessonOf(entry));
      if (lesson) lessons.push(lesson);
    }
    if (lessons.some((it) => seen.has(it) || seen.has("any") || (it === "any" && seen.size > 0))) return true;
    lessons.forEach((it) => seen.add(it));
  }
  return false;
}

async function findBelow(
  whole: Submission,
  entries: Entry[],
  folder: string,
  options: FindOptions,
): Promise<Submission[]> {
  const { root } = whole;
  const children = childrenOf(entries, folder);
  const fromLms = groupByLms(root, folder, [...children.keys()]);
  const ordinary = [...children].filter(([child]) => !parseLmsName(child.replace(/\/$/, "")));
  const holdsWork = (members: Entry[]): boolean =>
    members.some(({ name }) => isNotebook(name) || isZip(name));

  if (fromLms.length === 0) {
    // A copy of the course keeps its notebooks one level down.
    const near = entries.filter(
      ({ name }) => name.startsWith(folder) && /^(notebooks\/)?[^/]+$/.test(name.slice(folder.length)),
    );
    for (const entry of near) {
      if (!isNotebook(entry.name) || !(await options.lessonOf(entry))) continue;
      // A notebook that lies loose among a class's folders must not make one student of them all.
      if (children.has("notebooks/") || !(await areClassmates(children, options))) return [whole];
      break;
    }
    const [list] = children.get(GRADESCOPE_FILE) ?? [];
    if (list) return fromGradescope(root, folder, list);
    const withWork = ordinary.filter(([, members]) => holdsWork(members)).map(([child]) => child);
    if (withWork.every((child) => isNotebook(child) || child === "notebooks/")) return [whole];
    const isCheckout = folder === "" && fs.existsSync(path.join(root, ".git"));
    const folders = ordinary.filter(([child]) => child.endsWith("/"));
    const [only] = withWork;
    if (
      withWork.length === 1 &&
      (isCheckout ||
        IMPERSONAL.test(only) ||
        folders.every(([child]) => child === only || child === "model/"))
    ) {
      // One folder around everything else: a wrapped class, a class of one, or a student's wrapped work.
      const keepsName = isCheckout || isZip(root) || IMPERSONAL.test(only);
      const inner = keepsName ? whole : { ...whole, student: stem(only.replace(/\/$/, "")) };
      if (only.endsWith("/")) return findBelow(inner, entries, folder + only, options);
      const file = children.get(only)?.[0].file;
      const many = file && !children.get(only)?.[0].danger ? await findIn(file, options) : [];
      return many.length > 1 || many[0]?.lms ? many : [inner];
    }
  }

  const others = ordinary.flatMap(([child, members]): Submission[] => {
    const name = child.replace(/\/$/, "");
    const personal = child.endsWith("/") || ARCHIVE.test(child) || (members[0].danger && !isNotebook(child));
    if (personal && !/^(\.\.|[a-z]:)?$/i.test(name)) {
      return [{ student: stem(name), root, members: [folder + child], late: false }];
    }
    if (holdsWork(members))
      options.warn(
        `${members[0].name} in ${path.basename(root)} belongs to no student, so it is left out. ` +
          "To grade it, put it in a folder with its student's name.",
      );
    return [];
  });
  return [...fromLms, ...withUnpackedZips(others)];
}

async function findIn(root: string, options: FindOptions): Promise<Submission[]> {
  const name = path.basename(root).normalize();
  const whole: Submission = { student: stem(name), root, late: false };
  const [upload] = groupByLms(root, "", [name]);
  if (upload) return [{ ...upload, members: undefined }];
  // A zip that can't be opened is still someone's submission. Its record will give the reason.
  const listing = await listPath(root).catch(() => undefined);
  if (!listing) return [whole];
  try {
    const out = options.out && path.resolve(options.out) + path.sep;
    const entries = listing.entries.filter(({ file }) => !(out && file && (file + path.sep).startsWith(out)));
    return await findBelow(whole, entries, "", options);
  } finally {
    listing.close();
  }
}

/** Namesakes are told apart by their LMS id, the folder that they lie in, or a number. Case doesn't count. */
function withUniqueNames(submissions: Submission[]): Submission[] {
  const counts = new Map<string, number>();
  for (const { student } of submissions) {
    counts.set(student.toLowerCase(), (counts.get(student.toLowerCase()) ?? 0) + 1);
  }
  const baseOf = ({ student, root, members, lms }: Submission): string => {
    if (counts.get(student.toLowerCase()) === 1) return student;
    if (lms) return `${student} (${lms.id})`;
    // As in `mtlab grade class/*/submission.zip`.
    return members ? student : path.basename(path.dirname(root)).normalize();
  };
  const taken = new Set<string>();
  return submissions.map((submission) => {
    const base = baseOf(submission);
    let student = base;
    for (let copy = 2; taken.has(student.toLowerCase()); copy++) student = `${base} (${copy})`;
    taken.add(student.toLowerCase());
    return { ...submission, student };
  });
}

/** `mtlab grade downloads/*` names each upload by itself, but a student's uploads belong together. */
function joinUploads(submissions: Submission[]): Submission[] {
  const joined = new Map<unknown, Submission>();
  for (const submission of submissions) {
    const { root, members, lms } = submission;
    if (!lms || members) joined.set(submission, submission);
    else {
      const key = `${path.dirname(root)} ${keyOf(lms)}`;
      const first = joined.get(key) ?? { ...submission, root: path.dirname(root), members: [] };
      first.members?.push(path.basename(root).normalize() + (fs.statSync(root).isDirectory() ? "/" : ""));
      first.late ||= submission.late;
      joined.set(key, first);
    }
  }
  return [...joined.values()];
}

/** Every submission in `paths`, in a fixed order and under unique names. */
export async function findSubmissions(paths: string[], options: FindOptions): Promise<Submission[]> {
  const submissions: Submission[] = [];
  for (const root of new Set(paths.map((given) => path.resolve(given))))
    submissions.push(...(await findIn(root, options)));
  return withUniqueNames(joinUploads(submissions));
}
