// `mtlab new`: begins an instructor's own course, as a copy of the kit's starter.
import fs from "node:fs";
import path from "node:path";
import { BUILD_FILE, BUILD_VERSION } from "../classroom/course/catalog";
import { UserError } from "../shared/errors";
import { host } from "../shared/host";
import { formatJson } from "../shared/json";
import { isInside, packagePath } from "../shared/node/paths";

export function newCourse(folder: string): void {
  const starter = packagePath("solutions", "starter");
  if (!fs.existsSync(starter))
    throw new UserError("This is a student's copy. Begin a course with the full kit.");
  if (isInside(packagePath(), folder))
    throw new UserError(
      `${folder} lies inside the kit, and a newer kit would replace it. Name a folder elsewhere, such as ../my-course.`,
    );
  const taken = ["course.yaml", "solutions", "notebooks", "data"].find((name) =>
    fs.existsSync(path.join(folder, name)),
  );
  if (taken)
    throw new UserError(`${folder} has ${taken} already, so nothing was written. Name a new folder.`);
  function add(name: string, content: string | Buffer): void {
    if (!fs.existsSync(path.join(folder, name))) host.write(path.join(folder, name), content);
  }
  for (const name of fs.readdirSync(starter, { recursive: true, encoding: "utf8" }))
    if (host.kindOf(path.join(starter, name)) === "file")
      add(name, fs.readFileSync(path.join(starter, name)));
  add(
    ".gitignore",
    "/node_modules/\n/lab\n/runs/\n/backups/\n/practice/\n.mtlab-passed.json\n.ipynb_checkpoints/\n",
  );
  add(BUILD_FILE, formatJson({ version: BUILD_VERSION }));
}
