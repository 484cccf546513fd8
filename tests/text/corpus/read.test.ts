import { stringify } from "csv-stringify/sync";
import fc from "fast-check";
import fs from "node:fs";
import path from "node:path";
import { expect, test, vi } from "vitest";
import { UserError } from "../../../lab/shared/errors";
import { openCorpus } from "../../../lab/text/corpus/open";
import { scratch } from "../../support/cli";

vi.spyOn(console, "error").mockImplementation(() => {});
const dir = scratch();
const LANGUAGES = { sourceLang: "fr", targetLang: "en" };
const ROWS = [
  ["Oui, merci ; au revoir.", "Yes, thanks; goodbye."],
  ["« Viens », dit-il.", '"Come," he said.'],
  ["Non.", "No."],
];
const swapped = ROWS.map((row) => row.toReversed());
const plain = (rows) => rows.map((row) => `${row.join("\t")}\n`).join("");

/** Each row as `[source, target]`, or its problem. `files` is one file's content, or contents by name. */
async function read(files, options: object = LANGUAGES) {
  const named = Object.entries(
    typeof files === "string" || Buffer.isBuffer(files) ? { "corpus.txt": files } : files,
  );
  for (const [name, content] of named) fs.writeFileSync(path.join(dir, name), content);
  const corpus = await openCorpus(
    named.map(([name]) => path.join(dir, name)),
    options,
  );
  const rows = [];
  for await (const row of corpus.rows)
    rows.push(row.problem ? `${row.line}: ${row.problem}` : [row.source, row.target]);
  return rows;
}

test.each([
  ["TSV whose quotes are text", plain(ROWS), LANGUAGES],
  ["a spreadsheet's TSV", stringify(ROWS, { delimiter: "\t" }), LANGUAGES],
  ["CSV", stringify(ROWS), LANGUAGES],
  ["CSV that names its languages", stringify([["FR", "EN"], ...ROWS]), {}],
  [
    "a title, empty rows and padding",
    stringify(
      [["Phrases", "", ""], ["", "", ""], ["Anglais", "Français", ""], ...swapped.map((row) => [...row, ""])],
      { delimiter: ";" },
    ),
    LANGUAGES,
  ],
  ["Excel's separator line", `sep=;\r\n${stringify(ROWS, { delimiter: ";" })}`, LANGUAGES],
  [
    "an id column",
    stringify([["id", "en", "fr"], ...swapped.map((row, i) => [i, ...row])]),
    { targetLang: "en" },
  ],
  [
    "columns by number",
    plain(swapped.map((row) => [...row, "credit"])),
    { ...LANGUAGES, columns: ["2", "1"] },
  ],
  ["a header with regions", plain([["en-US", "fr_FR"], ...swapped]), LANGUAGES],
  ["a header with scripts", plain([["eng_Latn", "fra_Latn"], ...swapped]), LANGUAGES],
  [
    "a header in words",
    stringify([["English words/sentences", "French words/sentences"], ...swapped]),
    LANGUAGES,
  ],
  [
    "such a header, and columns by number",
    plain([["text_en", "text_fr"], ...swapped]),
    { ...LANGUAGES, columns: ["2", "1"] },
  ],
  ...[
    ["a.eng", "a.fra"],
    ["english.txt", "Français.txt"],
    ["train_en.txt", "train_fr.txt"],
    ["a.en-fr.en", "a.en-fr.fr"],
  ].map(([en, fr]) => [
    `${en} before ${fr}`,
    { [en]: plain(ROWS.map((row) => [row[1]])), [fr]: plain(ROWS.map((row) => [row[0]])) },
    LANGUAGES,
  ]),
  [
    "two files whose names give only their roles, in the order given",
    { "a.tgt": plain(ROWS.map((row) => [row[0]])), "a.src": plain(ROWS.map((row) => [row[1]])) },
    LANGUAGES,
  ],
  ["columns by name", plain([["out", "in"], ...swapped]), { ...LANGUAGES, columns: ["In", "Out"] }],
  [
    "JSON Lines",
    ROWS.map(([fr, en], id) => JSON.stringify({ id, translation: { en, fr } })).join("\n\n"),
    { sourceLang: "fr" },
  ],
  [
    "flat JSON Lines",
    ROWS.map(([a, b]) => JSON.stringify({ a, b })).join("\r\n"),
    { ...LANGUAGES, columns: ["a", "b"] },
  ],
  [
    "two files in the other order",
    { "a.en": `${plain(ROWS.map((row) => [row[1]]))}\n\n`, "a.fr": ROWS.map((row) => row[0]).join("\r\n") },
    LANGUAGES,
  ],
])("reads %s", async (_, files, options) => {
  expect(await read(files, options)).toEqual(ROWS);
});

test("what is ambiguous gets a message", async () => {
  await expect(read(plain(ROWS), {})).rejects.toThrow(/--source-lang/);
  await expect(read(plain(ROWS), { sourceLang: "../fr", targetLang: "en" })).rejects.toThrow(
    /can't name a language/,
  );
  await expect(read("1\tun\tone\n2\tdeux\ttwo\n")).rejects.toThrow(/3 columns.*--columns/);
  await expect(read('[\n {"fr": "un",\n "en": "one"}')).rejects.toThrow(/not JSON Lines/);
  await expect(read('un,one\n"deux,two\n')).rejects.toThrow(/row 2: a quotation mark is never closed/);
});

test("rows whose cells may have shifted give no pair", async () => {
  expect(await read('un,one\noui, merci,yes\n"deux,two\ntrois,"three"\nquatre,four\nx\ncinq,five\n')).toEqual(
    [
      ["un", "one"],
      "2: more cells than the other rows",
      "3: a quotation mark runs over several lines",
      ["quatre", "four"],
      "6: fewer cells than the other rows",
      ["cinq", "five"],
    ],
  );
});

test("two long files stay in step, whatever their lines hold", async () => {
  const numbers = [...Array(20_000).keys()];
  const rows = await read({
    "a.fr": numbers.map((n) => `${n} é\r\u2028\u0085 une longue phrase\r\n`).join(""),
    "a.en": numbers.map((n) => (n % 7 ? n : "")).join("\n") + "\n",
  });
  expect(rows.map(([source, target]) => [parseInt(source), target]).join()).toBe(
    numbers.map((n) => [n, n % 7 ? n : ""]).join(),
  );
});

test("fuzz: awkward sentences come back from every format", async () => {
  const sentence = fc.string({ unit: fc.constantFrom(...`aé😀 ,;|"'\\{`) }).map((text) => `${text}x`);
  await fc.assert(
    fc.asyncProperty(
      fc.array(fc.tuple(sentence, sentence), { minLength: 1 }),
      fc.constantFrom(",", ";", "\t"),
      async (rows, delimiter) => {
        expect(await read(stringify([["fr", "en"], ...rows], { delimiter }))).toEqual(rows);
        expect(await read(plain(rows), { ...LANGUAGES, format: "tsv" })).toEqual(rows);
        expect(
          await read(rows.map(([fr, en]) => JSON.stringify({ translation: { fr, en } })).join("\n")),
        ).toEqual(rows);
      },
    ),
    { seed: 1, numRuns: 150 },
  );
});

test("fuzz: a damaged file gives rows or a message", async () => {
  const files = [
    plain(ROWS),
    stringify([["fr", "en"], ...ROWS]),
    ROWS.map(([fr, en]) => JSON.stringify({ translation: { fr, en } })).join("\n"),
  ];
  const byte = fc.oneof(fc.nat(255), fc.constantFrom(...Buffer.from('"\n\r\t,{}[]')));
  await fc.assert(
    fc.asyncProperty(
      fc.constantFrom(...files),
      fc.array(fc.tuple(fc.nat(), byte), { maxLength: 5 }),
      fc.nat(60),
      async (text, edits, cut) => {
        const bytes = Buffer.from(text);
        for (const [at, value] of edits) bytes[at % bytes.length] = value;
        const result = await read(bytes.subarray(0, bytes.length - cut)).catch((error) => error);
        if (!Array.isArray(result)) expect(result).toBeInstanceOf(UserError);
        else expect(result.flat().every((cell) => typeof cell === "string")).toBe(true);
      },
    ),
    { seed: 1, numRuns: 600 },
  );
});
