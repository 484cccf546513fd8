// The manual's pages, and the commands on them.
import MarkdownIt from "markdown-it";
import fs from "node:fs";
import path from "node:path";
import { ROOT } from "./cli";

export const PAGES = [
  "README.md",
  "CHANGELOG.md",
  "data/model/README.md",
  "lab/README.md",
  ...fs
    .readdirSync(path.join(ROOT, "docs"))
    .filter((name) => name.endsWith(".md"))
    .map((name) => `docs/${name}`),
];

export const readPage = (page) => fs.readFileSync(path.join(ROOT, page), "utf8");

/** Each line of a shell block, and each line of a plain block that starts one of our tools, without comments. */
export function commandsIn(markdown) {
  const blocks = new MarkdownIt().parse(markdown, {}).filter(({ type }) => /^(fence|code_block)$/.test(type));
  return blocks.flatMap(({ info, content }) => {
    const lines = content
      .replace(/\s*\\\n\s*/g, " ")
      .split("\n")
      .map((line) => line.replace(/(^|\s)#.*/, "").trim());
    if (/^(sh|bash|shell|console)$/.test(info)) return lines.filter(Boolean);
    return /^(text)?$/.test(info) ? lines.filter((line) => /(^|\s)(mtlab|npm|npx) /.test(line)) : [];
  });
}
