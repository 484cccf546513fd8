// Where a student's copy keeps the earlier forms of its notebooks, in a folder and in a browser alike.
import { sha256 } from "../../shared/hash";

export const ORIGINALS = "data/originals/";

/** The notebook that listed the lessons before there was a home page. A class that began then still has it. */
export const OLD_CONTENTS = "00-contents";

/** A lesson as it was handed out. By this name, neither Jupyter nor the grader takes it for work. */
export const originalOf = (lesson: string): string => `${ORIGINALS}${lesson}.json`;

/** Names one form of a cell. An answer that an update corrects notes as `mtlab_began_as` which form it was written in. */
export const formDigest = (source: string): string => sha256(source, 8);

/** A new folder for what is about to be replaced. */
export const backupFolder = (): string =>
  `backups/${new Date().toISOString().slice(0, -1).replace(/[T:.]/g, "-")}`;
