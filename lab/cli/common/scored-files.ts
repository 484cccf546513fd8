// Reads translations and references for scoring. A score is only worth having if others get the same one, so
// whatever sacreBLEU's command reads is read its way, quirks included. The one reader takes what it refuses.
import { isUtf8 } from "node:buffer";
import { UserError } from "../../shared/errors";
import { nameOf } from "../../shared/host";
import { MAX_FILE_BYTES, readBytes, streamBytes } from "../../shared/node/bytes";
import { decodeLines, MAX_LINES, refuseOversized } from "../../shared/text";
import { trimEnd } from "../../translation/metrics/tokenize";

async function bytesOf(file: string): Promise<Buffer> {
  if (file !== "-") return readBytes(file);
  const pieces: Buffer[] = [];
  for await (const piece of streamBytes(file, MAX_FILE_BYTES)) pieces.push(piece);
  return Buffer.concat(pieces);
}

/** sacreBLEU keeps a byte-order mark, and ends a line at a lone CR on standard input but not in a file. */
function linesAsSacrebleu(bytes: Buffer, file: string): string[] {
  const lines = bytes.toString("utf8").split(file === "-" ? /\r\n|\r|\n/ : "\n", MAX_LINES + 2);
  if (lines.at(-1) === "") lines.pop();
  refuseOversized(lines, nameOf(file));
  return lines;
}

/** Says what lowers the score unseen, since we may not mend it. */
function warnOfQuirks(files: string[], texts: string[][]): void {
  const warn = (i: number, quirk: string): void => console.error(`${nameOf(files[i])} ${quirk}`);
  const decomposed = texts.map((lines) => lines.some((line) => line !== line.normalize("NFC")));
  const curly = texts.map((lines) => lines.some((line) => line.includes("’")));
  const straightOnly = texts.some((lines, i) => !curly[i] && lines.some((line) => line.includes("'")));
  texts.forEach((lines, i) => {
    if (curly[i] && straightOnly)
      warn(i, "has curly apostrophes, which don't match straight ones, as in sacreBLEU.");
    if (lines[0].startsWith("\ufeff"))
      warn(i, "starts with a byte-order mark, which counts as part of the first word, as in sacreBLEU.");
    if (lines[0].includes("\0"))
      warn(i, "looks like UTF-16, but is scored as UTF-8, as in sacreBLEU. Save it as UTF-8.");
    if (lines.length === 1 && trimEnd(lines[0]).includes("\r"))
      warn(i, "ends its lines with CR alone, so it is one sentence, as in sacreBLEU. Save it with LF.");
    if (decomposed[i] && decomposed.includes(false))
      warn(i, "has decomposed accents (NFD), which don't match composed ones, as in sacreBLEU.");
  });
}

/** sacreBLEU takes tabs on standard input to separate systems, if every line has as many. */
function refuseColumns(lines: string[]): void {
  const widths = new Set(lines.map((line) => trimEnd(line).split("\t").length));
  if (widths.size === 1 && !widths.has(1)) {
    throw new UserError(
      "Every line of standard input has tabs, as if it held several systems. Score one at a time, or use --input.",
    );
  }
}

/** The lines of each file, all equal in number. `"-"` is standard input. */
export async function readAligned(files: string[], encoding?: string): Promise<string[][]> {
  const contents: Buffer[] = [];
  for (const file of files) contents.push(await bytesOf(file));
  const aligned = (texts: string[][]): boolean => texts.every((lines) => lines.length === texts[0].length);

  let texts =
    contents.every((bytes) => isUtf8(bytes)) && !encoding?.match(/^utf-?(16|32)/i)
      ? contents.map((bytes, i) => linesAsSacrebleu(bytes, files[i]))
      : undefined;
  if (!texts || !aligned(texts))
    texts = contents.map((bytes, i) => decodeLines(bytes, nameOf(files[i]), { encoding, compose: false }));

  const counts = texts.map((lines) => lines.length);
  if (!aligned(texts)) {
    const other = counts.findIndex((count) => count !== counts[0]);
    const longer = counts[0] > counts[other] ? 0 : other;
    const endsEmpty = texts[longer]
      .slice(Math.min(counts[0], counts[other]))
      .every((line) => line.trim() === "");
    throw new UserError(
      `${nameOf(files[0])} has ${counts[0]} line${counts[0] === 1 ? "" : "s"} but ${nameOf(files[other])} has ${counts[other]}. ` +
        (endsEmpty
          ? `Empty lines count: look at the end of ${nameOf(files[longer])}.`
          : "Each needs one line for every sentence."),
    );
  }
  if (counts[0] === 0) throw new UserError(`${nameOf(files[0])} is empty, so there is nothing to score.`);
  if (files.includes("-")) refuseColumns(texts[files.indexOf("-")]);
  warnOfQuirks(files, texts);
  return texts;
}
