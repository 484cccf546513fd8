// Writes a student's page into a folder, for `mtlab publish` and `mtlab demo --using`.
import path from "node:path";
import { courseAround } from "../../classroom/course/catalog";
import { COURSE_FILE } from "../../classroom/course/course-file";
import { writeCopy } from "../../classroom/release/write-copy";
import { UsageError, UserError } from "../../shared/errors";
import { host } from "../../shared/host";
import { readText } from "../../shared/text";
import { CONFIG } from "../../storage/model-files";
import type { BackendName } from "../../tensor";
import { ABOUT_FILE, checkMayPublish, publish, runsIn } from "../../tools/demo/publish";
import { PAGE_MARK } from "../../tools/demo/static-page";
import { pageShell } from "../../tools/site/live-site";
import { startBackend, warnOfUnsavedAnswers } from "./wiring";

export interface PublishFlags {
  modelFile?: string;
  about?: string;
  title?: string;
  data?: string;
  using?: string;
  backend?: BackendName;
  encoding?: string;
}

/** Publishing replaces what mtlab wrote there before, which must not be a copy of the course, or a model. */
function checkPlace(out: string): void {
  if (host.kindOf(out) === "file") throw new UserError(`${out} is a file. Name a folder for the page.`);
  const index = path.join(out, "index.html");
  if (host.kindOf(index) === "file" && Buffer.from(host.readBytes(index)).includes(PAGE_MARK)) return;
  const found = ["index.html", "package.json", COURSE_FILE, CONFIG].find((name) =>
    host.kindOf(path.join(out, name)),
  );
  if (found)
    throw new UserError(`${out} has a ${found}, and is no page that mtlab wrote. Name a new folder.`);
}

function onlyRun(course: string): string {
  const runs = [...new Set([".", course].flatMap(runsIn).map((run) => path.relative(".", run)))];
  if (runs.length > 1)
    throw new UsageError(
      `You have several runs. Choose one, with --model-file ${runs.join(" or --model-file ")}.`,
    );
  if (runs.length === 1) console.error(`The model is that of ${runs[0]}, your only run.`);
  return runs[0] ?? "shipped";
}

export async function publishTo(out: string, flags: PublishFlags): Promise<void> {
  checkMayPublish();
  checkPlace(out);
  const course = courseAround(".");
  const aboutFile = flags.about ?? [ABOUT_FILE, path.join(course, ABOUT_FILE)].find(host.kindOf);
  const about =
    aboutFile === undefined ? "" : readText(aboutFile, { encoding: flags.encoding, maxBytes: 1e6 });
  const model = flags.modelFile ?? onlyRun(course);
  await startBackend(flags);
  const using = flags.using ?? path.join(course, "notebooks");
  await warnOfUnsavedAnswers(using);
  const { files, said } = await publish(await pageShell(), { ...flags, using, model, about });
  const { kept } = writeCopy(out, files);
  for (const line of said) console.error(line);
  if (!about.trim())
    console.error(`To add a paragraph of your own, write it in ${ABOUT_FILE}, and publish again.`);
  if (kept.length > 0)
    console.error(
      `Warning: these files in ${out} are not as mtlab left them, and were kept: ${kept.join(", ")}. To renew one, move it away and publish again.`,
    );
  console.error("Put the folder on any static web host. Opened as a file, the page can't load its model.");
  console.log(path.join(out, "index.html"));
}
