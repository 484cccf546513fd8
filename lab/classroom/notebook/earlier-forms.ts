// Where a student's copy keeps the earlier forms of its notebooks, in a folder and in a browser alike.

export const ORIGINALS = "data/originals/";

/** A lesson as it was handed out. By this name, neither Jupyter nor the grader takes it for work. */
export const originalOf = (lesson: string): string => `${ORIGINALS}${lesson}.json`;

/** A new folder for what is about to be replaced. */
export const backupFolder = (): string =>
  `backups/${new Date().toISOString().slice(0, -1).replace(/[T:.]/g, "-")}`;
