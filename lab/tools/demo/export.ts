// Writes the demo notebooks, with their saved outputs, as pages that need no kernel and no network.
import MarkdownIt from "markdown-it";
import fs from "node:fs";
import path from "node:path";
import { notebookFiles } from "../../classroom/answers/folder";
import { readNotebook, type Cell } from "../../classroom/notebook/read";
import { htmlPage } from "../../plot/page";
import { UserError } from "../../shared/errors";
import { escapeHtml } from "../../shared/html";
import { packagePath } from "../../shared/node/paths";
import { writeAtomic } from "../../shared/node/write";

/** Marks a page as one of ours, which a later export may replace. */
const MARK = "<!-- Written by mtlab demo --export -->";

const STYLE = `<style>
:root { font-size: 22px; }
body { max-width: 1240px; margin: 1rem auto; }
nav { display: flex; flex-wrap: wrap; gap: 0.2rem 1.2rem; font-size: 0.8rem; }
details { margin: 0.5rem 0; font-size: 0.75rem; }
summary { cursor: pointer; opacity: 0.7; }
details pre { padding: 0.6rem; background: #8882; }
li { margin: 0.5rem 0; }
@media (max-width: 600px) { :root { font-size: 16px; } }
</style>`;

/** Jupyter saves text whole, or as a list of lines. */
type Text = string | string[];

interface Output {
  output_type: string;
  text?: Text;
  data?: Record<string, Text>;
}

interface Demo {
  file: string;
  title: string;
  summary: string;
  body: string;
}

const markdown = new MarkdownIt();
const joined = (text: Text = ""): string => [text].flat().join("");

function outputHtml({ text, data }: Output): string {
  const html = joined(data?.["text/html"]);
  // A progress bar says nothing once the work is done, and the backend is that of another machine.
  if (joined(data?.["text/plain"]).startsWith("Tensors run on ")) return "";
  if (html) return html.startsWith('<div class="mtlab-progress">') ? "" : html;
  const plain = joined(text ?? data?.["text/plain"]);
  return plain && `<pre>${escapeHtml(plain)}</pre>`;
}

function cellHtml({ cell_type, source, outputs = [] }: Cell): string {
  if (cell_type !== "code") return markdown.render(source);
  const code = `<details><summary>Code</summary><pre>${escapeHtml(source)}</pre></details>`;
  return [...(outputs as Output[]).map(outputHtml), code].join("\n");
}

function readDemo(file: string): Demo {
  const { cells } = readNotebook(file);
  const outputs = cells.flatMap((cell) => (cell.outputs ?? []) as Output[]);
  if (outputs.length === 0 || outputs.some(({ output_type }) => output_type === "error")) {
    throw new UserError(
      `${file} was saved with no outputs, or with an error. Run all its cells and save it.`,
    );
  }
  const name = path.parse(file).name;
  const [, title = name, summary = ""] = /^# (.+)\s*(.*)/.exec(cells[0].source) ?? [];
  return { file: `${name}.html`, title, summary, body: cells.map(cellHtml).join("\n") };
}

/** Writes a page for each notebook in `source`, and an index. Gives their paths, the index's first. */
export function exportDemos(folder: string, source: string = packagePath("solutions", "demos")): string[] {
  const demos = notebookFiles(source).map(readDemo);
  if (demos.length === 0) {
    throw new UserError(
      "This copy of the course has no demo notebooks. The full kit has them, in solutions/demos.",
    );
  }
  const link = ({ file, title }: Demo): string =>
    `<a href="${encodeURIComponent(file)}">${escapeHtml(title)}</a>`;
  const nav = `<nav><a href="index.html">All demos</a>${demos.map(link).join("")}</nav>`;
  const list = demos.map((demo) => `<li>${link(demo)}<br>${markdown.renderInline(demo.summary)}</li>`);
  const pages = [
    {
      file: "index.html",
      title: "Lecture demos",
      body: `<h1>Lecture demos</h1>\n<ol>${list.join("\n")}</ol>`,
    },
    ...demos.map((demo) => ({ ...demo, body: `${nav}\n${demo.body}` })),
  ].map((page) => ({ ...page, file: path.join(folder, page.file) }));

  if (fs.existsSync(folder) && !fs.statSync(folder).isDirectory())
    throw new UserError(`${folder} is a file. Name a folder for the pages.`);
  const foreign = pages.find(
    ({ file }) => fs.existsSync(file) && !fs.readFileSync(file, "utf8").includes(MARK),
  );
  if (foreign) throw new UserError(`${foreign.file} exists and is no exported demo. Choose another folder.`);
  for (const { file, title, body } of pages)
    writeAtomic(file, htmlPage({ title, body: `${MARK}\n${STYLE}\n${body}` }));
  return pages.map(({ file }) => file);
}
