// What the feedback and the class report share: a template that escapes by default, tables and a style.
import { escapeHtml } from "../../shared/html";

/** HTML that we wrote. Anything else that goes into `html` is text. */
export class Markup {
  constructor(readonly source: string) {}
}

export type Content = Markup | string | number | false | undefined | Content[];

function render(content: Content): string {
  if (content instanceof Markup) return content.source;
  if (Array.isArray(content)) return content.map(render).join("");
  return content === false || content === undefined ? "" : escapeHtml(content);
}

/** A template whose values are escaped, so that forgetting to do so is not possible. */
export function markup(parts: TemplateStringsArray, ...values: Content[]): Markup {
  return new Markup(parts.map((part, i) => part + render(values[i])).join(""));
}

export const percent = (share: number): string => `${Math.round(100 * share)}%`;

/** A check's message, in which names in backticks are code. */
export function withCode(message: string): Content {
  return message.split(/`([^`\n]+)`/).map((part, i) => (i % 2 ? markup`<code>${part}</code>` : part));
}

/** A header that ends with `>` is that of a column of figures, which are set to the right. */
export function table(headers: string[], rows: Content[][]): Markup {
  const kinds = headers.map((header) => (header.endsWith(">") ? "figure" : "words"));
  const head = headers.map((header, i) => markup`<th class="${kinds[i]}">${header.replace(/>$/, "")}</th>`);
  const body = rows.map(
    (cells) => markup`<tr>${cells.map((cell, i) => markup`<td class="${kinds[i]}">${cell}</td>`)}</tr>\n`,
  );
  return markup`<table class="results"><thead><tr>${head}</tr></thead><tbody>\n${body}</tbody></table>\n`;
}

/** The colours are translucent or of middle lightness, to suit a light page and a dark one. */
export const STYLE = markup`<style>
table.results { border-collapse: collapse; width: 100%; margin: 0.8em 0 1.6em; }
.results th, .results td { padding: 0.4em 0.7em; border: 0; border-bottom: 1px solid #8884; vertical-align: top; }
.results .words { text-align: left; overflow-wrap: break-word; }
.results .figure { text-align: right; white-space: nowrap; font-variant-numeric: tabular-nums; }
.item { border-left: 4px solid #8888; background: #8881; padding: 0.45em 0.9em; margin: 0.4em 0; }
.item.full { border-color: #2e9e5b; }
.item.partial { border-color: #e0a030; }
.item.short { border-color: #d9534f; background: #d9534f14; }
.item header { display: flex; justify-content: space-between; gap: 1em; font-weight: 600; }
.item header span:last-child { white-space: nowrap; }
.item p, .item blockquote { margin: 0.35em 0 0; white-space: pre-wrap; }
.item blockquote { padding: 0.4em 0.8em; background: #8882; }
.item .prose, .item .prose p { white-space: normal; }
.prose > :first-child { margin-top: 0; }
.prose > :last-child { margin-bottom: 0; }
.item, h1, li, .name { overflow-wrap: anywhere; }
.lead { font-size: 1.25em; }
.quiet { opacity: 0.7; font-weight: normal; }
code { background: #8882; padding: 0 0.25em; border-radius: 3px; }
</style>\n`;
