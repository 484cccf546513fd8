import type { Command } from "commander";
import type { Files } from "../../classroom/release/kit";
import type { ReleaseOptions } from "../../classroom/release/purpose";
import { encodingOption, examples, integer, list } from "../common/flags";

/** Parses `5,7,8`. A flag that is given twice adds to its list. */
function lessonNumbers(text: string, earlier: number[] = []): number[] {
  return [...earlier, ...list(text).map(integer({ min: 1 }))];
}

export function register(program: Command): void {
  program
    .command("release")
    .description("write a student copy of the course that stands alone")
    .argument("<out>", "the folder to write; work that is already in it is never overwritten")
    .option("--course <file>", "the course file (default: course.yaml, if there is one)")
    .option(
      "--assignment <name>",
      "hand out this assignment and those before it, and no answer of a later one",
    )
    .option(
      "--lessons <numbers>",
      "hand out only these lessons, and supply the answers that they need",
      lessonNumbers,
    )
    .option(
      "--unlock <numbers>",
      "add the reference answers of these lessons, which then earn no points",
      lessonNumbers,
    )
    .option("--self-study", "put in the model answers and mark schemes, for students who mark themselves")
    .option("--github", "add a GitHub Actions workflow that runs the public checks at each push")
    .option("--gradescope <zip>", "also write Gradescope's autograder, which is secret")
    .option("--site", "write the course as a web site of static files, which needs only a browser")
    .option(
      "--corpus <dir>",
      "with --site: put in this folder of mtlab data, to train on",
      (dir, earlier: string[] = []) => [...earlier, dir],
    )
    .option(
      "--reset",
      "forget the course file, assignment, lessons and kind that the folder was released with",
    )
    .addOption(encodingOption())
    .addHelpText(
      "after",
      examples(
        "mtlab release ../handout",
        "mtlab release ../handout --assignment subwords",
        "mtlab release ../site --site --corpus data/tatoeba",
        "mtlab release ../handout --unlock 4",
        "mtlab release ../afternoon --lessons 5,7,8 --gradescope ../autograder.zip",
      ),
    )
    .action(async (out: string, options: ReleaseOptions) => {
      const { describeRelease, release } = await import("../../classroom/release/release");
      const toSite = async (copy: Files, corpora?: string[]): Promise<Files> =>
        (await import("../../tools/site/course-site")).courseSite(copy, corpora);
      console.log(describeRelease(out, await release(out, options, toSite)));
    });
}
