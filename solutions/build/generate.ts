// `npm run generate` builds the kit's own course as `mtlab build` does, and also what only the kit has: the compiled
// loops, the shipped model's figures, the index of the answers, and the demos.
import "../../lab/shared/node/install-host";
import { Command } from "commander";
import { execFileSync } from "node:child_process";
import { allAnswers } from "../../lab/authoring/answer-module";
import { buildCourse, earlierRun, withOutputs, writeFiles } from "../../lab/authoring/build";
import { indexSource } from "../../lab/authoring/compile";
import { referenceFunctions } from "../../lab/authoring/evaluate";
import { slotsOf } from "../../lab/classroom/answers/saved-answers";
import { readCatalog } from "../../lab/classroom/course/catalog";
import { readSources } from "../../lab/classroom/course/sources";
import { recordShippedModel } from "../../lab/classroom/grade/lineage";
import { formatNotebook } from "../../lab/classroom/notebook/write";
import { messageOf, UserError } from "../../lab/shared/errors";
import { packagePath } from "../../lab/shared/node/paths";
import { useBackend } from "../../lab/tensor";
import { runAnswered } from "../../lab/tools/kernel/run-notebook";
import { recordFigures } from "../../lab/tools/reproduce/recorded-figures";
import { demoIds, deriveDemo } from "./demos";
import { deriveLoops } from "./loops";

const write = (name: string, text: string): number => writeFiles(packagePath(), new Map([[name, text]]));

async function generate(names: string[], options: { execute: boolean }): Promise<void> {
  const unknown = names.find((name) => !/^(\d\d?|loops|figures|demos|all)$/.test(name));
  if (unknown)
    throw new UserError(`"${unknown}" is no lesson's number, and not loops, figures, demos or all.`);
  const isNamed = (part: string): boolean =>
    names.some((name) => [part, "all"].includes(name) || Number(name) === parseInt(part));
  const sources = readSources(packagePath());
  if (names.length === 0 || isNamed("loops")) writeFiles(packagePath(), deriveLoops());
  write(
    "solutions/src/index.ts",
    `// Written by \`npm run generate\`. Don't edit it.\n${indexSource(sources)}`,
  );
  // The kernel runs the compiled library, whose sources may just have changed.
  execFileSync(process.execPath, [packagePath("lab/bin/prepare.js")], { stdio: "inherit" });
  recordShippedModel();
  if (isNamed("figures")) {
    console.error(`Measuring the shipped model on ${(await useBackend()).name}`);
    await recordFigures(slotsOf(await referenceFunctions(sources, allAnswers(sources))));
  }
  await buildCourse(packagePath(), { execute: options.execute ? runAnswered : undefined, isForced: isNamed });
  for (const id of demoIds()) {
    const name = `solutions/demos/${id}.ipynb`;
    const demo = deriveDemo(id, readCatalog(packagePath()));
    let run = earlierRun(sources, name, demo);
    if (options.execute && (!run || isNamed("demos")))
      run = await runAnswered(demo, packagePath("solutions", "demos"));
    write(name, formatNotebook(withOutputs(demo, run)));
  }
}

new Command("npm run generate --")
  .description("Rebuild what has changed of the notebooks, the checks' numbers and the demos")
  .argument("[names...]", 'what to rebuild in any case: lesson numbers, "demos", "figures", "loops" or "all"')
  .option("--no-execute", "don't run the answered notebooks")
  .addHelpText("after", "\nExample:\n  npm run generate -- 04 --no-execute")
  .action(generate)
  .parseAsync()
  .catch((error: unknown) => {
    console.error(error instanceof UserError ? messageOf(error) : error);
    process.exitCode = 1;
  });
