import fc from "fast-check";
import { zipSync } from "fflate";
import iconv from "iconv-lite";
import fs from "node:fs";
import path from "node:path";
import { PassThrough, Readable } from "node:stream";
import { gzipSync } from "node:zlib";
import { beforeEach, expect, test, vi } from "vitest";
import { UserError } from "../../lab/shared/errors";
import { decodeLines, decodeText, foldText, readLines, readText, streamLines } from "../../lab/shared/text";
import { scratch } from "../support/cli";

const LINES = ["L’été à Noël\u00a0!", "", "« Un œuf coûte 2 €. »", "fin"];
const TEXT = `${LINES.join("\n")}\n`;
const warning = vi.spyOn(console, "error").mockImplementation(() => {});
beforeEach(() => void warning.mockClear());

function saved(bytes) {
  const file = path.join(scratch(), "mon fichier é.txt");
  fs.writeFileSync(file, bytes);
  return file;
}

async function streamed(input, options = {}) {
  const lines = [];
  for await (const chunk of streamLines(input, options)) lines.push(...chunk);
  return lines;
}

const inPieces = (bytes, size) =>
  Readable.from(
    Array.from({ length: Math.ceil(bytes.length / size) }, (_, i) =>
      bytes.subarray(i * size, (i + 1) * size),
    ),
  );

test.each(
  Object.entries({
    "UTF-8": Buffer.from(TEXT),
    "a byte-order mark": Buffer.from(`\ufeff${TEXT}`),
    "UTF-16LE": iconv.encode(TEXT, "utf-16le", { addBOM: true }),
    "UTF-16BE": iconv.encode(TEXT, "utf-16be", { addBOM: true }),
    "UTF-16 with no mark": iconv.encode(TEXT, "utf-16le"),
    "Windows-1252": iconv.encode(TEXT, "windows-1252"),
    CRLF: Buffer.from(TEXT.replaceAll("\n", "\r\n")),
    "CR CR LF": Buffer.from(TEXT.replaceAll("\n", "\r\r\n")),
    "CR alone": Buffer.from(TEXT.replaceAll("\n", "\r")),
    "no last newline": Buffer.from(TEXT.slice(0, -1)),
    "decomposed accents": Buffer.from(TEXT.normalize("NFD")),
    "two joined files": Buffer.from(TEXT.replace("fin", "\ufefffin")),
    gzip: gzipSync(TEXT),
  }),
)("reads the same lines from %s, whole and streamed", async (_, bytes) => {
  expect(readLines(saved(bytes))).toEqual(LINES);
  expect(await streamed(saved(bytes))).toEqual(LINES);
  expect(await streamed(inPieces(bytes, 17))).toEqual(LINES);
});

test("reads UTF-32 with a mark", async () => {
  const file = saved(iconv.encode(TEXT, "utf-32le", { addBOM: true }));
  expect([readLines(file), await streamed(file)]).toEqual([LINES, LINES]);
});

test("lines don't depend on where a stream is cut", async () => {
  const text = fc.string({
    unit: fc.constantFrom("a", "é", "e\u0301", "😀", "中", "\n", "\r", "\r\n", " ", "\u2028"),
  });
  await fc.assert(
    fc.asyncProperty(
      text,
      fc.constantFrom("utf-8", "utf-16le", "utf-16be"),
      fc.integer({ min: 1, max: 9 }),
      async (content, encoding, size) => {
        const bytes = iconv.encode(content, encoding, { addBOM: true });
        expect(await streamed(inPieces(bytes, size))).toEqual(decodeLines(Buffer.from(content), "x"));
      },
    ),
    { seed: 1, numRuns: 300 },
  );
});

test("any bytes give lines or a message", () => {
  fc.assert(
    fc.property(
      fc.constantFrom("", "fffe", "feff", "efbbbf", "fffe0000"),
      fc.uint8Array({ maxLength: 40 }),
      (mark, bytes) => {
        let lines = [];
        try {
          lines = decodeLines(Buffer.concat([Buffer.from(mark, "hex"), bytes]), "x");
        } catch (error) {
          expect(error).toBeInstanceOf(UserError);
        }
        expect(lines.join("")).not.toMatch(/[\r\n]/);
      },
    ),
    { seed: 1, numRuns: 1000 },
  );
});

test("only LF ends a line where there is one, so parallel files stay in step", () => {
  expect(decodeLines(Buffer.from("a\rb\nc\u2028d\u0085e\ff\n"), "x")).toEqual(["a b", "c\u2028d\u0085e\ff"]);
});

test("a stream gives a line before the next one comes", async () => {
  const input = new PassThrough();
  const lines = streamLines(input);
  input.write("a\n");
  expect((await lines.next()).value).toEqual(["a"]);
  await lines.return(undefined);
  expect(input.destroyed).toBe(true);
});

test("a document keeps its characters, with plain line ends", () => {
  expect(decodeText(Buffer.from("\ufeffe\u0301\r\nb\r"), "x")).toBe("e\u0301\nb\n");
});

test("the guess of Windows-1252 is made aloud, once", async () => {
  await streamed(Object.assign(inPieces(iconv.encode(TEXT, "windows-1252"), 8), { name: "western.txt" }));
  expect(warning.mock.calls).toEqual([[expect.stringContaining("Windows-1252")]]);
});

test.each([
  ["windows-1251", "Привет, мир"],
  ["windows-1250", "Mały chłopiec"],
  ["macintosh", "Un été très chaud"],
  ["cp850", "Un été très chaud"],
  ["shift_jis", "これは日本語です"],
])("%s is read when it is named, and UTF-8 stays UTF-8", (encoding, sentence) => {
  const bytes = iconv.encode(`ok\n${sentence}\n`, encoding);
  expect(decodeLines(bytes, "f.txt", { encoding })).toEqual(["ok", sentence]);
  expect(decodeLines(Buffer.from(sentence), "f.txt", { encoding })).toEqual([sentence]);
});

test.each(["utf-8", "windows-1252"])("an accent far into a file tells that it is %s", async (encoding) => {
  // The first piece of a stream ends with the accent's first byte.
  for (const lines of [2 ** 14 - 1, 1e5]) {
    const file = saved(iconv.encode(`${"abc\n".repeat(lines)}café\n`, encoding));
    expect([readLines(file).at(-1), (await streamed(file)).at(-1)]).toEqual(["café", "café"]);
  }
});

test.each(["BMW a été vendu", '<meta charset="windows-1252"> été', "un caf\ufffd", "\x1b[1mété"])(
  "%j in UTF-8 is read as it is",
  (line) => expect(decodeLines(Buffer.from(line), "x")).toEqual([line]),
);

test("a stream that stops being UTF-8 is refused", async () => {
  const pieces = [Buffer.from("un café\n"), iconv.encode("un thé\n", "windows-1252")];
  await expect(streamed(Readable.from(pieces))).rejects.toThrow(/not utf-8 text after "un th".*--encoding/);
});

test("what is not a text file gets its own message", async () => {
  const cases = [
    [path.join(scratch(), "none"), /There is no file/],
    [scratch(), /is a folder/],
    [saved(zipSync({ "sheet.xml": Buffer.from(TEXT) })), /text after "PK.*Save it as text or CSV/],
    [saved("one line\nand a zero \0 byte"), /text after "one line and a zero "/],
    [saved(gzipSync(TEXT).subarray(0, 30)), /damaged gzip/],
  ];
  for (const [file, message] of cases) {
    expect(() => readText(file)).toThrow(message);
    await expect(streamed(file)).rejects.toThrow(message);
  }
  expect(() => readText(saved("a"), { encoding: "klingon" })).toThrow(/not a known encoding/);
});

test("limits hold for size, unpacked size, line length and line count", async () => {
  expect(() => readText(saved("a".repeat(2e5)), { maxBytes: 1e5 })).toThrow(/limit of 0.1 MB/);
  expect(() => readText(saved(gzipSync("a".repeat(2e5))), { maxBytes: 1e5 })).toThrow(/limit of 0.1 MB/);
  expect(() => decodeLines(Buffer.alloc(11e6, "\n"), "x")).toThrow(/10 million lines/);
  function* endless() {
    yield "short\n";
    for (;;) yield "a".repeat(2 ** 16);
  }
  await expect(streamed(Readable.from(endless()))).rejects.toThrow(/line 2: longer than the limit/);
});

test("foldText makes spellings of a name equal", () => {
  expect(foldText(" L’E\u0301le\u0300ve\u00a0 N\u2011un\u200b")).toBe("l'élève n-un");
});
