// Systems' scores as a table for a terminal, for Markdown or for LaTeX, with the signatures below it.
import { fixed, formatDifference } from "./format";
import type { SystemScore } from "./systems";

export const TABLE_FORMATS = ["text", "markdown", "latex"] as const;
export type TableFormat = (typeof TABLE_FORMATS)[number];

const hasBaseline = (columns: SystemScore[][]): boolean => columns[0].some(({ comparison }) => comparison);

/** `columns` has each metric's scores, for the same systems in the same order. The first row is the header. */
function cellsOf(columns: SystemScore[][]): string[][] {
  const hasRuns = columns[0].some(({ runs }) => runs);
  const header = columns.flatMap(([{ name }]) => (hasBaseline(columns) ? [name, `Δ ${name}`, "p"] : [name]));
  const cells = ({ score, deviation, comparison }: SystemScore): string[] => {
    const shown = fixed(score, 2) + (deviation === undefined ? "" : ` ± ${fixed(deviation, 2)}`);
    if (comparison) return [shown, formatDifference(comparison), fixed(comparison.pValue, 4)];
    return hasBaseline(columns) ? [shown, "", ""] : [shown];
  };
  return [
    ["System", ...(hasRuns ? ["Runs"] : []), ...header],
    ...columns[0].map(({ system, runs }, i) => [
      system,
      ...(hasRuns ? [String(runs?.length ?? 1)] : []),
      ...columns.flatMap((column) => cells(column[i])),
    ]),
  ];
}

function notesOf(columns: SystemScore[][]): string[] {
  const notes = columns.map((column) => {
    const { name, signature, comparison } = column[column.length - 1];
    return `${name}|${comparison?.signature ?? signature}`;
  });
  if (columns[0].some(({ runs }) => runs)) notes.push("± is the standard deviation over the runs.");
  if (hasBaseline(columns))
    notes.push("Δ is the difference from the first row, with its 95% interval by a paired bootstrap.");
  return notes;
}

const LATEX: Record<string, string> = {
  "\\": "\\textbackslash{}",
  "~": "\\textasciitilde{}",
  "^": "\\textasciicircum{}",
  "|": "\\textbar{}",
  "<": "\\textless{}",
  ">": "\\textgreater{}",
  "-": "$-$",
  "±": "$\\pm$",
  Δ: "$\\Delta$",
  // A row that began with one of these would give it to the command before.
  "[": "{[}",
  "*": "{*}",
};

const ESCAPES: Record<TableFormat, (text: string) => string> = {
  text: (text) => text,
  markdown: (text) => text.replace(/[\\`*_|<>&~$]|\](?=\()/g, "\\$&"),
  latex: (text) =>
    text.replace(/[\\~^|<>*±Δ&%$#_{}]|^\[|(?<=^|[ [])-(?=\d)/g, (it) => LATEX[it] ?? `\\${it}`),
};

export function formatTable(columns: SystemScore[][], format: TableFormat): string {
  // With their differences, two metrics side by side are wider than a page. So each then has a block of its own.
  const groups = hasBaseline(columns) ? columns.map((column) => [column]) : [columns];
  const cells = groups.map((group) => cellsOf(group).map((row) => row.map(ESCAPES[format])));
  const widths = cells[0][0].map((_, c) => Math.max(3, ...cells.flat().map((row) => row[c].length)));
  const pad = (text: string, c: number): string =>
    c === 0 ? text.padEnd(widths[c]) : text.padStart(widths[c]);
  const blocks = cells.map((rows) => rows.map((row) => row.map(pad)));
  const notes = notesOf(columns);
  if (format === "text") {
    const lines = blocks.flatMap((rows) => [...rows.map((row) => row.join("  ").trimEnd()), ""]);
    return [...lines, ...notes].join("\n");
  }
  if (format === "markdown") {
    const rule = widths.map((width, c) => (c === 0 ? ":".padEnd(width, "-") : ":".padStart(width, "-")));
    const lines = blocks.flatMap((rows) => [
      ...rows.toSpliced(1, 0, rule).map((row) => `| ${row.join(" | ")} |`),
      "",
    ]);
    return [...lines, ...notes.map((note) => `- ${note}`)].join("\n");
  }
  const lines = blocks.flatMap((rows, i) => {
    const [header, ...body] = rows.map((row) => `${row.join(" & ")} \\\\`);
    return [i === 0 ? "\\toprule" : "\\midrule", header, "\\midrule", ...body];
  });
  return [
    "% Needs \\usepackage{booktabs}.",
    `\\begin{tabular}{l${"r".repeat(widths.length - 1)}}`,
    ...lines,
    "\\bottomrule",
    "\\end{tabular}",
    ...notes.map((note) => `% ${note}`),
  ].join("\n");
}
