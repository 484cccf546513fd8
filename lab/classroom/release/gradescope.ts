// The autograder zip for Gradescope: the whole kit, the course file and the seed. It is as secret as the answers.
import { type Zippable, zipSync } from "fflate";
import { withoutPrivate } from "../course/assignments";
import { catalogOf, type Course, formatCourseFile } from "../course/course-file";
import { projectPairs } from "../course/hidden-sentences";
import { courseSeed } from "../course/seed";
import { frameFiles, graderFiles, isScript, template } from "./kit";

const UNIX = 3;
const REGULAR_FILE = 0o100000;

export function gradescopeZip(course: Course): Uint8Array {
  const kit = [...frameFiles(), ...graderFiles(catalogOf(course))].map(
    ([name, content]) => [`mtlab/${name}`, content] as const,
  );
  const pairs = projectPairs(course);
  const own = Object.entries({
    "setup.sh": template("setup.sh").replaceAll("{{node}}", process.version),
    run_autograder: template("run_autograder"),
    "course.yaml": formatCourseFile({
      ...withoutPrivate(course),
      assignments: [],
      // Gradescope grades one submission at a time, so it can't know which slip days are left.
      late: { ...course.late, slipDays: 0 },
      model: { ...course.model, sentences: "sentences" },
    }),
    [`sentences/hidden.${course.model.sourceLang}`]: pairs.map(({ source }) => `${source}\n`).join(""),
    [`sentences/hidden.${course.model.targetLang}`]: pairs.map(({ target }) => `${target}\n`).join(""),
    seed: `${courseSeed()}\n`,
  }).map(([name, text]) => [name, Buffer.from(text.replaceAll("\r\n", "\n"))] as const);
  const entries: Zippable = {};
  for (const [name, content] of [...own, ...kit]) {
    const mode = REGULAR_FILE | (isScript(content) ? 0o755 : 0o644);
    entries[name] = [content, { os: UNIX, attrs: mode << 16 }];
  }
  return zipSync(entries);
}
