// The names that Canvas and Moodle give to what students upload.
import type { LmsIdentity } from "./result";

export interface LmsFile {
  identity: LmsIdentity;
  late: boolean;
  /** Greater for a later upload. */
  upload: number;
}

const MOODLE = /^(?<name>.+)_(?<id>\d+)_assignsubmission_(file|onlinetext)(_|$)/;
const CANVAS_ANONYMOUS = /^(?<late>LATE_)?anon_(?<id>[a-z0-9]+)_(?:(?<upload>\d+)_)?./i;
const CANVAS = /^(?<name>.+?)(?<late>_LATE|_late)?_(?<id>\d+)_(?<upload>\d+)_./;
/** `notes_2024_03_draft` has a Canvas name's shape, and is told apart by its date. */
const DATED = /_(19|20)\d\d_\d\d?_|_0\d*_/;

/** Reads the name of a file or folder at the top of a bulk download. Undefined if it is an ordinary name. */
export function parseLmsName(part: string): LmsFile | undefined {
  const moodle = MOODLE.exec(part)?.groups;
  if (moodle)
    return { identity: { system: "moodle", id: moodle.id, name: moodle.name }, late: false, upload: 0 };
  const canvas = CANVAS_ANONYMOUS.exec(part) ?? CANVAS.exec(part);
  if (!canvas?.groups || DATED.test(canvas[0].slice(canvas.groups.name?.length ?? Infinity)))
    return undefined;
  const { name, id, late, upload } = canvas.groups;
  return { identity: { system: "canvas", id, name }, late: Boolean(late), upload: Number(upload ?? 0) };
}

/** Orders two copies of a file: greater for the one that was handed in later, as far as its name tells. */
export function uploadRank(name: string): [attachment: number, copy: number] {
  const attachments = name.split("/").map((part) => parseLmsName(part)?.upload ?? 0);
  const copy = /(?:-(\d)| \((\d+)\))\.(?:ipynb|zip)(?:\/|$)/i.exec(name);
  return [Math.max(...attachments), Number(copy?.[1] ?? copy?.[2] ?? 0)];
}
