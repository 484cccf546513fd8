// The names that Canvas and Moodle give to what students upload.
import type { LmsIdentity } from "../records/record";

export interface LmsFile {
  identity: LmsIdentity;
  late: boolean;
  /** Greater for a later upload. */
  upload: number;
}

const MOODLE = /^(?<name>.+)_(?<id>\d+)_assignsubmission_(file|onlinetext)(_|$)/;
const CANVAS_ANONYMOUS = /^(?<late>LATE_)?anon_(?<id>[a-z0-9]+)_(?:(?<upload>\d+)_)?./i;
/** Attachments are numbered in the hundreds at least, which tells them from `lab_4_5_final` and from dates. */
const CANVAS = /^(?<name>.+?)(?<late>_LATE|_late)?_(?<id>\d+)_(?<upload>[1-9]\d{2,})_./;

/** Reads the name of a file or folder at the top of a bulk download. Undefined if it is an ordinary name. */
export function parseLmsName(part: string): LmsFile | undefined {
  const moodle = MOODLE.exec(part)?.groups;
  if (moodle)
    return { identity: { system: "moodle", id: moodle.id, name: moodle.name }, late: false, upload: 0 };
  const canvas = CANVAS_ANONYMOUS.exec(part) ?? CANVAS.exec(part);
  if (!canvas?.groups) return undefined;
  const { name, id, late, upload } = canvas.groups;
  return { identity: { system: "canvas", id, name }, late: Boolean(late), upload: Number(upload ?? 0) };
}

/** A second download is `name-1.zip` or `name (1).zip`. Safari unpacks it, and leaves a folder such as `submission 2`. */
const COPY_NUMBER = /(?:-(\d)| ?\((\d+)\))\.zip$|^submission[ (-]+(\d\d?)\)?(?:\.zip)?$/i;

/** Orders the zips, or what is left of them, that files lie in: greater for a later one, as far as names tell. */
export function uploadRank(name: string): number {
  const parts = name.split("/");
  const upload = parseLmsName(parts.find((part) => /\.zip$/i.test(part)) ?? "")?.upload ?? 0;
  const copy = parts.map((part) => COPY_NUMBER.exec(part)).findLast(Boolean);
  return 100 * upload + Number(copy?.slice(1).find(Boolean) ?? 0);
}
