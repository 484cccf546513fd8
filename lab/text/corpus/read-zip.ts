// Finds the corpus in a zip: a file for each language, as in OPUS's Moses zips, or one file that holds both.
import yauzl from "yauzl";
import { messageOf, UserError } from "../../shared/errors";
import type { Input } from "../../shared/host";
import { printable } from "../../shared/terminal";
import { endingOf, languageName, type Languages } from "./rows";

const OF_BOTH = /^(tmx|tsv|csv|jsonl|ndjson)$/i;
/** What OPUS, and a Mac, put beside the sentences. */
const ASIDE = /(^|\/)(__MACOSX\/|\.|README|LICEN[CS]E)|\.(ids|xml|scores?|md)$|\/$/i;

/** The one or two files to read, unpacked as they are read. */
export async function corpusInZip(
  file: string,
  { sourceLang, targetLang }: Partial<Languages>,
): Promise<Input[]> {
  const damaged = (error: unknown): never => {
    throw new UserError(`${file} is not a whole zip file (${printable(messageOf(error))}). Get it again.`);
  };
  const zip = await yauzl.openPromise(file, { autoClose: false }).catch(damaged);
  try {
    const entries: yauzl.Entry[] = [];
    try {
      for await (const entry of zip.eachEntry()) if (!ASIDE.test(entry.fileName)) entries.push(entry);
    } catch (error) {
      damaged(error);
    }
    const ending = (fits: (text: string) => unknown): yauzl.Entry[] =>
      entries.filter(({ fileName }) => fits(endingOf(fileName)));
    const choices = [
      ending((it) => it === sourceLang || it === targetLang),
      ending((it) => !OF_BOTH.test(it) && languageName(it)),
    ].filter((found) => found.length === 2 && endingOf(found[0].fileName) !== endingOf(found[1].fileName));
    const chosen =
      choices[0] ?? [ending((it) => OF_BOTH.test(it)), entries].find((found) => found.length === 1);
    if (!chosen) {
      const names =
        printable(
          entries
            .slice(0, 6)
            .map(({ fileName }) => fileName)
            .join(", "),
        ) || "no text";
      throw new UserError(
        `${file} holds ${names}, and not one corpus such as news.fr with news.en. Unpack it and name the files, or save a spreadsheet as CSV.`,
      );
    }
    // OPUS names its files for the pair, as in Books.en-fr.fr, and lists them in either order.
    chosen.sort((a, b) => (a.fileName < b.fileName ? -1 : 1));
    const inputs: Input[] = [];
    for (const entry of chosen) {
      const stream = await zip.openReadStreamPromise(entry).catch(damaged);
      inputs.push({
        name: `${file}/${printable(entry.fileName)}`,
        async *[Symbol.asyncIterator]() {
          try {
            yield* stream;
          } catch (error) {
            damaged(error);
          }
        },
      });
    }
    return inputs;
  } finally {
    zip.close(); // the file stays open until its streams have ended
  }
}
