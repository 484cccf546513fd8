// A verdict as Jupyter and a terminal show it.
import { escapeHtml } from "../../shared/html";
import { lineDetail, type Verdict } from "../diagnosis/verdict";

/** The colours are mid-tones and the backgrounds translucent, so they read on a light and on a dark page. */
const LOOKS: Record<Verdict["status"], { sign: string; label: string; colour: string }> = {
  passed: { sign: "✓", label: "Passed", colour: "#2e9e5b" },
  failed: { sign: "✗", label: "Not right yet", colour: "#e0564c" },
  error: { sign: "✗", label: "Your code threw an error", colour: "#e0564c" },
  "not-written": { sign: "○", label: "Not written yet", colour: "#8a8f98" },
  blocked: { sign: "↑", label: "An earlier exercise comes first", colour: "#cf8a1d" },
};

const CODE_FONT = "font-family:var(--jp-code-font-family,monospace)";
const LINES_AROUND = 4;

const lookOf = ({ status, isEndless }: Verdict): (typeof LOOKS)[Verdict["status"]] =>
  isEndless ? { ...LOOKS[status], label: "Your code did not finish" } : LOOKS[status];

export function signOf(status: Verdict["status"]): string {
  return LOOKS[status].sign;
}

function exampleRows({ example }: Verdict): [string, string][] {
  const rows = Object.entries({ Input: example?.input, Yours: example?.result, Expected: example?.expected });
  return rows.filter((row): row is [string, string] => row[1] !== undefined);
}

export function verdictText(verdict: Verdict, title: string): string {
  const { sign, label } = lookOf(verdict);
  const example = exampleRows(verdict).map(([name, text]) => `${name}: ${text}`);
  return [`${sign} ${title}: ${label}`, verdict.message, ...verdict.details, ...example].join("\n");
}

function withCode(sentence: string): string {
  const style = `${CODE_FONT};color:inherit;background:rgba(128,128,128,.16);padding:1px 4px;border-radius:3px`;
  return escapeHtml(sentence).replace(/`([^`]+)`/g, `<code style="${style}">$1</code>`);
}

/** The code around the verdict's lines, with those highlighted. */
function listing({ lines = [] }: Verdict, cells: string[], colour: string): string {
  const sources = lines.map(({ line, text }) =>
    cells.findLast((it) => text.trim() && it.split("\n")[line - 1]?.includes(text.trim())),
  );
  const blocks = [...new Set(sources)].map((source) => {
    const marked = lines.filter((_, i) => sources[i] === source).map(({ line }) => line);
    const rows = (source?.split("\n") ?? []).map((text, i) => {
      const distance = Math.min(...marked.map((line) => Math.abs(line - i - 1)));
      const row = `<span style="opacity:.55;user-select:none">${String(i + 1).padStart(3)}  </span>${escapeHtml(text)}`;
      if (distance > LINES_AROUND) return "";
      return distance > 0
        ? `<div>${row}</div>`
        : `<mark style="display:block;color:inherit;background:${colour}40">${row}</mark>`;
    });
    const style = `${CODE_FONT};white-space:pre-wrap;overflow-wrap:anywhere;font-size:var(--jp-code-font-size,13px);line-height:1.35;margin:6px 0;padding:4px 0;background:rgba(128,128,128,.1)`;
    return source ? `<div style="${style}">${rows.join("")}</div>` : "";
  });
  return blocks.join("");
}

/** `cells` holds the text of the cells that have run. */
export function verdictHtml(verdict: Verdict, title: string, cells: string[] = []): string {
  const { sign, label, colour } = lookOf(verdict);
  const block = `${CODE_FONT};white-space:pre-wrap;overflow-wrap:anywhere;margin:0 0 4px 14px`;
  const rows = exampleRows(verdict).map(
    ([name, text]) => `<div><b>${name}</b></div><div style="${block}">${escapeHtml(text)}</div>`,
  );
  const code = listing(verdict, cells, colour);
  const details = verdict.details.filter(
    (it) => !code || !verdict.lines?.some((line) => lineDetail(line) === it),
  );
  return [
    `<div class="mtlab-check tex2jax_ignore mathjax_ignore" data-status="${verdict.status}" style="border-left:4px solid ${colour};background:${colour}1a;`,
    `padding:8px 14px;border-radius:4px;max-width:60em;line-height:1.5">`,
    `<div><b style="color:${colour}">${sign} ${label}</b> <span style="opacity:.75">· ${escapeHtml(title)}</span></div>`,
    `<div style="font-size:1.08em;margin:3px 0">${withCode(verdict.message)}</div>`,
    code,
    ...details.map((detail) => `<div style="opacity:.85">${withCode(detail)}</div>`),
    rows.length > 0
      ? `<details style="margin-top:4px"><summary style="cursor:pointer">That case in full</summary>${rows.join("")}</details>`
      : "",
    "</div>",
  ].join("");
}
