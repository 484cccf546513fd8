// Draws tokens and annotations over the original text, as HTML with inline styles that suits light and dark pages.
import { display } from "../../../plot/display";
import { UserError } from "../../../shared/errors";
import { escapeHtml } from "../../../shared/html";
import type { EncodingData } from "../encode/encoding";
import type { Tokenizer } from "./tokenizer";

/** A labelled stretch of the text: `text.slice(start, end)`. */
export interface Annotation {
  start: number;
  end: number;
  label: string;
}

/** Characters that the same tokens cover. Byte-level tokens may share one character, and a space may have none. */
interface Cell {
  start: number;
  end: number;
  tokens: number[];
}

const TOKEN_HUES = [210, 40, 140, 290, 180];
const LABEL_HUES = [265, 20, 160, 320, 205, 75];
const BOX = "display:inline-flex;flex-direction:column;align-items:center;vertical-align:top;margin:2px 1px";
const SMALL = "font-size:0.7em;line-height:1.3;white-space:pre";

/** Cuts the text wherever a token or an annotation starts or ends. */
function cellsOf(text: string, { offsets }: EncodingData, annotations: Annotation[]): Cell[] {
  const breaks = [...text.matchAll(/\n/g)].flatMap(({ index = 0 }) => [index, index + 1]);
  const edges = [
    0,
    text.length,
    ...offsets.flat(),
    ...annotations.flatMap(({ start, end }) => [start, end]),
    ...breaks,
  ];
  const cuts = [...new Set(edges)].sort((a, b) => a - b);
  const cells = cuts.slice(1).map((end, i): Cell => ({ start: cuts[i], end, tokens: [] }));
  const cellAt = new Map(cuts.map((cut, i) => [cut, i]));
  offsets.forEach(([start, end], token) => {
    // A token whose offsets are empty, such as a trimmed space, joins the cell before it.
    const first =
      start === end ? Math.max(0, (cellAt.get(start) as number) - 1) : (cellAt.get(start) as number);
    for (let i = first; i < cells.length && (i === first || cells[i].end <= end); i++)
      cells[i].tokens.push(token);
  });
  return cells;
}

/** One cell: the text as it was typed, and below it the tokens that start there. */
function drawCell(
  text: string,
  cell: Cell,
  previous: Cell | undefined,
  encoding: EncodingData,
  unkId?: number,
): string {
  const { ids, tokens } = encoding;
  const original = text.slice(cell.start, cell.end);
  const shown = escapeHtml(original.replace("\n", "↵"));
  const lineBreak = original === "\n" ? "<br>" : "";
  if (cell.tokens.length === 0)
    return `<span style="${BOX};opacity:0.5;white-space:pre">${shown}</span>${lineBreak}`;
  const colour = cell.tokens.some((token) => ids[token] === unkId)
    ? "background:hsla(0,85%,55%,0.35);outline:1px dashed hsl(0,75%,55%)"
    : `background:hsla(${TOKEN_HUES[cell.tokens[0] % TOKEN_HUES.length]},75%,55%,0.3)`;
  const starting = cell.tokens.filter((token) => !previous?.tokens.includes(token));
  const title = cell.tokens.map((token) => `token ${token}: ${tokens[token]} (id ${ids[token]})`).join("\n");
  return (
    `<span style="${BOX}" title="${escapeHtml(title)}">` +
    `<span style="${colour};border-radius:3px;padding:0 2px;white-space:pre;align-self:stretch;text-align:center">${shown}</span>` +
    `<span style="${SMALL};opacity:0.75;padding:0 2px">${escapeHtml(starting.map((token) => tokens[token]).join(" ") || "…")}</span>` +
    `</span>${lineBreak}`
  );
}

function checkAnnotations(sorted: Annotation[], length: number): void {
  sorted.forEach(({ start, end, label }, i) => {
    if (!Number.isInteger(start) || !Number.isInteger(end) || start < 0 || end <= start || end > length) {
      throw new UserError(
        `The annotation "${label}" runs from ${start} to ${end}, which is no stretch of a text of length ${length}.`,
      );
    }
    if (i > 0 && start < sorted[i - 1].end) {
      throw new UserError(
        `The annotations "${sorted[i - 1].label}" and "${label}" overlap. Show them in two pictures.`,
      );
    }
  });
}

/** The picture as an HTML fragment. Unknown tokens are red, and text that no token covers is faint. */
export async function tokensHtml(
  tokenizer: Tokenizer,
  text: string,
  annotations: Annotation[] = [],
): Promise<string> {
  const sorted = [...annotations].sort((a, b) => a.start - b.start);
  checkAnnotations(sorted, text.length);
  const encoding = await tokenizer.encode(text, {
    addSpecialTokens: false,
    truncation: false,
    padding: false,
  });
  const unkId = tokenizer.tokenToId(tokenizer.specialTokens.unk);
  const labels = [...new Set(sorted.map(({ label }) => label))];
  const cells = cellsOf(text, encoding, sorted);

  const body = cells.map((cell, i) => {
    const drawn = drawCell(text, cell, cells[i - 1], encoding, unkId);
    const annotation = sorted.find(({ start, end }) => start <= cell.start && cell.end <= end);
    if (!annotation) return drawn;
    const colour = `hsl(${LABEL_HUES[labels.indexOf(annotation.label) % LABEL_HUES.length]},60%,45%)`;
    const open = `<span style="display:inline-block;vertical-align:top;border:2px solid ${colour};border-radius:5px;margin:-2px 1px 4px">`;
    const close = `<span style="${SMALL};display:block;text-align:center;padding:0 4px;color:white;background:${colour}">${escapeHtml(annotation.label)}</span></span>`;
    return (cell.start === annotation.start ? open : "") + drawn + (cell.end === annotation.end ? close : "");
  });
  const count = `${encoding.length} token${encoding.length === 1 ? "" : "s"}`;
  return `<div style="font:15px/1.5 ui-monospace,Menlo,Consolas,monospace;color:inherit">${body.join("")}<div style="${SMALL};opacity:0.6;margin-top:4px">${count}</div></div>`;
}

/** Shows, under the running cell, how `tokenizer` cuts `text`, with any labelled stretches framed. */
export async function showTokens(
  tokenizer: Tokenizer,
  text: string,
  annotations?: Annotation[],
): Promise<void> {
  const html = await tokensHtml(tokenizer, text, annotations);
  display({ "text/html": html, "text/plain": (await tokenizer.tokenize(text)).join(" ") });
}
