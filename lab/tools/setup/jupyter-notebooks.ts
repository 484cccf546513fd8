// Decides where a student's notebooks live.
import fs from "node:fs";
import path from "node:path";
import { courseAround } from "../../classroom/course/catalog";
import { isInside, packagePath } from "../../shared/node/paths";

/** Copies the files that `to` lacks, and counts them. What is there already is a student's work. */
function copyMissing(from: string, to: string): number {
  fs.mkdirSync(to, { recursive: true });
  let copied = 0;
  for (const entry of fs.readdirSync(from, { withFileTypes: true })) {
    const [source, target] = [path.join(from, entry.name), path.join(to, entry.name)];
    if (entry.name.startsWith(".")) continue;
    if (entry.isDirectory()) copied += copyMissing(source, target);
    else if (!fs.lstatSync(target, { throwIfNoEntry: false })) {
      fs.writeFileSync(target, fs.readFileSync(source), { flag: "wx" }); // a plain copy would be read-only if the package is
      copied++;
    }
  }
  return copied;
}

/** The lessons link to `../lab`. Without it they work all the same, so a folder of that name or a refusal is no error. */
function linkToCode(working: string): void {
  try {
    fs.symlinkSync(packagePath("lab"), path.join(working, "lab"), "junction");
  } catch {
    return;
  }
}

/**
 * Gives the folder that holds `notebooks/`. Inside a clone, a release or an instructor's course, that is its own. From anywhere
 * else, as with an installed package, it is `working`, which gets the notebooks that it lacks.
 */
export function prepareNotebooks(
  working: string,
  course: string = courseAround(working),
): { folder: string; copied: number } {
  const isInCourse = isInside(course, working) && !course.split(path.sep).includes("node_modules");
  linkToCode(isInCourse ? course : working);
  if (isInCourse) return { folder: course, copied: 0 };
  return {
    folder: working,
    copied: copyMissing(path.join(course, "notebooks"), path.join(working, "notebooks")),
  };
}
