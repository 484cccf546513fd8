// Copies the figures of bench/results/ into the manual. `npm run bench` and `npm run generate` both end with this.
//
//   <!-- training -->…<!-- end -->                    holds the table of every run of that benchmark
//   <!-- multi30k: BLEU -->…<!-- end -->              holds one figure, or its range over the kinds of machine
//   <!-- recorded: tatoeba beam4 -->…<!-- end -->     holds a figure of data/recorded.json
import fs from "node:fs";
import path from "node:path";
import { format } from "prettier";
import { formatNumber, RESULTS, RESULTS_VERSION, type Run } from "./results";

const ROOT = path.join(__dirname, "..", "..");
const MARKED = /<!-- (?!end )([\w-]+)(?:: ([^>]+))? -->[^]*?<!-- end -->/g;

const read = (file: string): string => fs.readFileSync(path.resolve(ROOT, file), "utf8");

export function readRuns(): Run[] {
  const files = fs.readdirSync(RESULTS).filter((file) => file.endsWith(".json"));
  return files.sort().map((file) => {
    const run: Run = JSON.parse(read(path.join(RESULTS, file)));
    if (run.version !== RESULTS_VERSION)
      throw new Error(`${file} has version ${run.version}, not ${RESULTS_VERSION}. Run its benchmark again.`);
    return run;
  });
}

/** The shipped model's figures, which `npm run generate -- figures` measures. */
function recordedRun(): Run {
  const sets: Record<string, Record<string, number>> = JSON.parse(read("data/recorded.json")).figures;
  const figures = Object.entries(sets).flatMap(([set, values]) =>
    Object.entries(values).map(([key, value]) => ({
      name: `${set} ${key}`,
      value: formatNumber(value),
      detail: "",
    })),
  );
  return { version: RESULTS_VERSION, benchmark: "recorded", machine: "", figures };
}

function tableOf(runs: Run[]): string {
  if (runs.length === 0) return "\n\nNo run has been recorded.\n\n";
  const tables = runs.map(({ machine, figures }) => {
    const rows = figures.map(({ name, value, detail, target = "", isMet }) =>
      isMet === false
        ? [name, `**${value}**`, `${target}, **missed**`, detail]
        : [name, value, target, detail],
    );
    const lines = [[machine, "Figure", "Target", "Detail"], ["-", "-:", "-", "-"], ...rows];
    return lines
      .map((cells) => `| ${cells.map((cell) => cell.replaceAll("|", "\\|")).join(" | ")} |\n`)
      .join("");
  });
  return `\n\n${tables.join("\n")}\n`;
}

function rangeOf(runs: Run[], name: string, marker: string): string {
  const numberIn = (text: string): number => Number(text.replaceAll(",", ""));
  const values = runs
    .flatMap(({ figures }) => figures.filter((figure) => figure.name === name).map(({ value }) => value))
    .sort((a, b) => numberIn(a) - numberIn(b));
  if (values.length === 0)
    throw new Error(`No result file has the figure for ${marker}. Check its spelling.`);
  return [...new Set([values[0], values.at(-1)])].join(" to ");
}

export function withFigures(page: string, allRuns: Run[]): string {
  return page.replace(MARKED, (whole: string, benchmark: string, name?: string) => {
    const marker = whole.slice(0, whole.indexOf("-->") + 3);
    const runs = allRuns.filter((run) => run.benchmark === benchmark);
    return `${marker}${name ? rangeOf(runs, name, marker) : tableOf(runs)}<!-- end -->`;
  });
}

/** The pages whose figures lag behind the result files, each with its new text. */
export async function stalePages(): Promise<Map<string, string>> {
  const runs = [...readRuns(), recordedRun()];
  const docs = fs.readdirSync(path.join(ROOT, "docs")).filter((file) => file.endsWith(".md"));
  const stale = new Map<string, string>();
  for (const page of ["README.md", "data/model/README.md", ...docs.map((file) => `docs/${file}`)]) {
    const text = read(page);
    if (!text.includes("<!-- end -->")) continue;
    const fresh = await format(withFigures(text, runs), {
      parser: "markdown",
      embeddedLanguageFormatting: "off",
    });
    if (fresh !== text) stale.set(page, fresh);
  }
  return stale;
}

async function main(): Promise<void> {
  for (const [page, text] of await stalePages()) {
    fs.writeFileSync(path.join(ROOT, page), text);
    console.error(`Wrote the figures of ${page}.`);
  }
}

if (process.argv[1] === __filename) void main();
