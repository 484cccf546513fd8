// Parquet, TMX, zips and the Hub's datasets. tests/fixtures/corpus/make.py wrote the Parquet files.
import fc from "fast-check";
import { gzipSync, zipSync } from "fflate";
import { once } from "node:events";
import fs from "node:fs";
import http from "node:http";
import path from "node:path";
import { afterAll, beforeAll, beforeEach, describe, expect, test, vi } from "vitest";
import { readPairs } from "../../../lab/text/corpus";
import { openCorpus } from "../../../lab/text/corpus/open";
import { prepareCorpus } from "../../../lab/text/corpus/prepare";
import { mtlab, ROOT, scratch } from "../../support/cli";

vi.spyOn(console, "error").mockImplementation(() => {});
const FRENCH = { sourceLang: "fr", targetLang: "en" };
const pairsFrom = (first, count) =>
  Array.from({ length: count }, (_, i) => [`J'ai ${first + i} clés.`, `I have ${first + i} keys.`]);
const PAIRS = pairsFrom(0, 40);
const parquet = (name) => fs.readFileSync(path.join(ROOT, `tests/fixtures/corpus/${name}.parquet`));
const zip = (files) =>
  zipSync(Object.fromEntries(Object.entries(files).map(([name, it]) => [name, Buffer.from(it)])));
const side = (i) => PAIRS.map((pair) => `${pair[i]}\n`).join("");
const tuv = (lang, text) => `<tuv xml:lang="${lang}"><prop type="x">no</prop><seg>${text}</seg></tuv>`;
const tmx = (units, end = "\n") =>
  `<?xml version="1.0"?>${end}<!DOCTYPE tmx SYSTEM "tmx14.dtd"><tmx version="1.4"><header srclang="FR-fr"/><body>${units
    .map((unit) => `${end}<tu>${unit}</tu>`)
    .join("")}</body></tmx>`;
const unitOf = ([french, english]) => tuv("en-GB", english) + tuv("fr-FR", french);
const TMX = tmx(PAIRS.map(unitOf));

const folder = scratch();
async function read(content, options = {}) {
  fs.writeFileSync(path.join(folder, "corpus"), content);
  const rows = [];
  for await (const row of (await openCorpus([path.join(folder, "corpus")], options)).rows)
    rows.push(row.problem ? `${row.line}: ${row.problem}` : [row.source, row.target]);
  return rows;
}

test.each([
  ["Parquet with a column for each language", parquet("flat"), FRENCH],
  ["a JSON list", JSON.stringify(PAIRS.map(([fr, en]) => ({ translation: { fr, en } }))), {}],
  [
    "a JSON list in an object",
    JSON.stringify({ version: 1, data: PAIRS.map(([fr, en]) => ({ fr, en })) }, null, 1),
    {},
  ],
  ["TMX", TMX, {}],
  ["TMX, with a region spelled out", TMX, { sourceLang: "fr_FR" }],
  ["TMX 1.1 in UTF-16", Buffer.from(`\ufeff${TMX.replaceAll("xml:lang", "lang")}`, "utf16le"), {}],
  ["gzipped TMX", gzipSync(Buffer.from(TMX)), { targetLang: "en" }],
  ["zipped TMX", zip({ "a/memory.tmx": TMX, "__MACOSX/a/._memory.tmx": "", "notes.txt": "" }), {}],
  [
    "a Moses zip",
    zip({
      README: "",
      LICENSE: "",
      "B.en-fr.fr": side(0),
      "B.en-fr.en": side(1),
      "B.en-fr.ids": "",
      "B.en-fr.xml": "",
    }),
    { sourceLang: "fr" },
  ],
  ["a Moses zip of three-letter codes", zip({ "B.ast-kab.kab": side(1), "B.ast-kab.ast": side(0) }), {}],
  ["a zip of three languages", zip({ "a.de": "", "a.en": side(1), "a.fr": side(0) }), FRENCH],
])("reads %s", async (_, content, options) => {
  expect(await read(content, options)).toEqual(PAIRS);
});

test("reads Parquet as Hugging Face nests it, over row groups", async () => {
  expect(await read(parquet("train"), { sourceLang: "fr" })).toEqual([
    '1: no text under "fr" and "en"',
    ...PAIRS,
  ]);
});

test("TMX gives a segment's text without its codes, and reports units that it can't pair", async () => {
  const marked = `<bpt i="1">&lt;b></bpt>R&amp;D<ept i="1">&lt;/b></ept> <hi>&#233;t</hi><![CDATA[é <]]><ph>{1}</ph>`;
  const units = [unitOf([marked, "a"]), tuv("fr", "b"), unitOf(["c", "d"]) + tuv("fr-CA", "e")];
  expect(await read(tmx(units), FRENCH)).toEqual([
    ["R&D été <", "a"],
    "4: no segment in en",
    "5: more than one segment in fr",
  ]);
  expect((await read(tmx(units), { ...FRENCH, sourceLang: "fr-CA" }))[2]).toEqual(["e", "d"]);
  expect(await read(tmx(pairsFrom(0, 8000).map(unitOf), ""))).toHaveLength(8000);
});

test.each([
  ['lid<ph type="lb">&lt;br/&gt;</ph>then', "lid then"],
  ['lid <ph type="lb"/>then', "lid then"],
  ['lid.<ph x="1"/>Then', "lid. Then"],
  ["lid<ept>&lt;/li></ept><bpt>&lt;li></bpt>then", "lid then"],
  ["lid<ut>\\par</ut>then<br/>wait", "lid then wait"],
  ["<bpt>&lt;b></bpt>O<ept>&lt;/b></ept>pen<ph>&amp;shy;</ph>ing<ph>{1}</ph>.", "Opening."],
  ["猫<ph>{1}</ph>犬", "猫犬"],
])("in TMX, %s is %j", async (marked, text) => {
  expect(await read(tmx([unitOf([marked, "a"])]))).toEqual([[text, "a"]]);
});

test.each(["R & D", "a < b", "a<b and c", "<b>a", "a</b>", "&unknown;", "&#0;"])(
  "%s costs one unit of TMX",
  async (odd) => {
    expect(await read(TMX.replace("I have 1 keys.", odd))).toEqual(PAIRS.with(1, "4: not well-formed XML"));
  },
);

test("in TMX, an odd language costs one unit, and regions don't get in the way", async () => {
  for (const odd of ['<tuv xml:lang="de">', "<tuv>"])
    expect(await read(TMX.replace('<tuv xml:lang="en-GB">', odd))).toEqual(
      PAIRS.with(0, "3: no segment in en"),
    );
  expect(await read(TMX.replace("</tu>", ""))).toEqual(PAIRS);
  expect(await read(TMX.replace("en-GB", "en").replace("en-GB", "en-US").replace("FR-fr", "fr"))).toEqual(
    PAIRS,
  );
  expect(await read(TMX.replaceAll("en-GB", "en"), { targetLang: "en-US" })).toEqual(PAIRS);
});

test.each([
  [
    "variable languages",
    (fr, en, i) => ({
      translation:
        i % 2
          ? { language: ["de", "en", "fr"], translation: ["", en, fr] }
          : { language: ["fr", "en"], translation: [fr, en] },
    }),
  ],
  [
    "TED talks",
    (fr, en) => ({ talk_name: "a", translations: { language: ["en", "fr"], translation: [en, fr] } }),
  ],
  [
    "a list of translations",
    (fr, en) => ({
      translation: [
        { language: "en", translation: en },
        { language: "fr", translation: fr },
      ],
    }),
  ],
  ["JSON in a string", (fr, en) => ({ translation: JSON.stringify({ en, fr }) })],
  ["NLLB's codes", (fr, en) => ({ translation: { eng_Latn: en, fra_Latn: fr }, laser_score: 1 })],
  ["FLORES", (fr, en) => ({ id: 1, URL: "", sentence_eng_Latn: en, sentence_fra_Latn: fr })],
  ["a suffix", (fr, en) => ({ source: "web", en_text: en, fr_text: fr })],
  [
    "Tatoeba's challenge",
    (fr, en) => ({ sourceLang: "eng", targetlang: "fra", sourceString: en, targetString: fr }),
  ],
  [
    "a direction in each row",
    (fr, en, i) => (i % 2 ? { lp: "fr-en", src: fr, ref: en } : { lp: "en-fr_FR", src: en, ref: fr }),
  ],
  ["English and another", (fr, en) => ({ english: en, non_english: fr })],
  ["a sentence and its translation", (fr, en) => ({ sentence: fr, translation: en })],
])("reads Hugging Face's layout with %s", async (_, rowOf) => {
  const lines = PAIRS.map(([fr, en], i) => JSON.stringify(rowOf(fr, en, i)));
  expect(await read(lines.join("\n"), FRENCH)).toEqual(PAIRS);
});

test("a row in other languages is no pair", async () => {
  const rows = [
    { lp: "de-en", source: "Ja.", target: "Yes." },
    { lp: "fr-en", source: "Oui.", target: "Yes." },
  ];
  expect(await read(rows.map((row) => JSON.stringify(row)).join("\n"), FRENCH)).toEqual([
    '1: no text under "fr" and "en"',
    ["Oui.", "Yes."],
  ]);
});

test("any text comes through TMX", async () => {
  const escaped = (text) => text.replace(/[<&]/g, (it) => `&#${it.charCodeAt(0)};`);
  const text = fc.string({ unit: "grapheme" }).filter((it) => !it.includes("\ufffd"));
  await fc.assert(
    fc.asyncProperty(fc.array(fc.tuple(text, text), { minLength: 1 }), async (pairs) => {
      expect(await read(tmx(pairs.map((pair) => unitOf(pair.map(escaped)))))).toEqual(pairs);
    }),
    { seed: 1, numRuns: 30 },
  );
});

test.each([
  [/not a whole Parquet file/, parquet("train").subarray(0, -20)],
  [/line \d+: this is not whole, well-formed XML/, TMX.slice(0, -300)],
  [/line 2: this is not whole, well-formed XML/, TMX.replace("<body>", "<body>R & D")],
  [/no translation unit/, tmx([])],
  [/Name the two languages.*fr, en, de/, tmx([unitOf(PAIRS[0]) + tuv("de", "Ja.")])],
  [/not a whole zip/, zip({ "a.fr": side(0), "a.en": side(1) }).subarray(0, -30)],
  [/a\.en has 40 lines but .*a\.fr has 1 line/, zip({ "a.fr": "Oui.", "a.en": side(1) })],
  [/not one corpus/, zip({ "train.fr": "", "train.en": "", "test.fr": "", "test.en": "" })],
  [/save a spreadsheet as CSV/, zip({ "xl/workbook.xml": "", "_rels/.rels": "" })],
])("refuses with %s", async (message, content) => {
  await expect(read(content)).rejects.toMatchObject({
    name: expect.stringMatching(/^Us/),
    message: expect.stringMatching(message),
  });
});

describe("a dataset from a Hub on loopback", () => {
  let routes, requests, hub;
  const server = http.createServer(({ url, headers }, response) => {
    requests.push(url);
    const answer = routes[url];
    if (url.includes("gated") && !headers.authorization) response.writeHead(401).end();
    else if (!answer) response.writeHead(404).end();
    else if (typeof answer === "string") response.writeHead(302, { location: answer }).end();
    else response.end(Buffer.isBuffer(answer) ? answer : JSON.stringify(answer));
  });
  beforeAll(() => once(server.listen(0, "127.0.0.1"), "listening"));
  afterAll(() => void (server.close(), vi.unstubAllEnvs()));
  const API = "/api/datasets/a/b";
  beforeEach(() => {
    hub = `http://127.0.0.1:${server.address().port}`;
    const env = {
      HF_ENDPOINT: hub,
      MTLAB_HOME: scratch(),
      HF_TOKEN: "",
      HF_HUB_OFFLINE: "",
      no_proxy: "127.0.0.1",
    };
    for (const [name, value] of Object.entries(env)) vi.stubEnv(name, value);
    const [train, test] = ["train", "test"].map((split) => `${API}/parquet/en-fr/${split}/0.parquet`);
    requests = [];
    routes = {
      [`${API}/parquet`]: { "de-en": { train: [] }, "en-fr": { train: [hub + train], test: [hub + test] } },
      [train]: "/stored",
      "/stored": parquet("train"),
      [test]: parquet("test"),
    };
  });
  async function prepared(options) {
    const out = scratch();
    const report = await prepareCorpus([], out, { datasetName: "a/b", ...FRENCH, ...options });
    return { ...report, test: readPairs(out, "test", "fr", "en").map(Object.values) };
  }

  test("keeps its test split whole and out of training, and is fetched once", async () => {
    const { pairs, test, dropped } = await prepared({ datasetConfig: "en-fr" });
    expect([pairs, test]).toEqual([{ train: 36, valid: 2, test: 5 }, pairsFrom(38, 5)]);
    expect(dropped.at(-1)).toMatchObject({ reason: expect.stringMatching(/leak/), count: 2 });
    requests = [];
    expect((await prepared({ testSize: 3 })).pairs).toEqual({ train: 35, valid: 2, test: 3 });
    expect(requests).toEqual([]);
  });

  test("is read from the repository's own files where the Hub has no Parquet copy", async () => {
    const siblings = ["README.md", "b.py", "data/train-0.parquet", "data/test.csv"].map((rfilename) => ({
      rfilename,
    }));
    routes = {
      [API]: { siblings },
      "/datasets/a/b/resolve/main/data/train-0.parquet": parquet("train"),
      "/datasets/a/b/resolve/main/data/test.csv": Buffer.from("en,fr\nYes.,Oui.\n"),
    };
    expect(await prepared({})).toMatchObject({ pairs: { train: 38 }, test: [["Oui.", "Yes."]] });
  });

  test("names what is wrong, and keeps no broken download", async () => {
    await expect(prepared({ datasetConfig: "x" })).rejects.toThrow(/--dataset-config: de-en, en-fr/);
    await expect(prepared({ datasetName: "a/gated" })).rejects.toThrow(/gated.*HF_TOKEN/);
    await expect(prepared({ datasetName: "a/c" })).rejects.toThrow(/no dataset a\/c/);
    routes["/stored"] = parquet("train").subarray(0, 500);
    await expect(prepared({})).rejects.toThrow(/not a whole Parquet/);
    routes["/stored"] = parquet("train");
    await prepared({});
    // By now all is in the cache, so the command needs no answer from this process.
    const { stdout } = mtlab(["data", "--dataset-name", "a/b", "--dataset-config", "en-fr", "--json"], {
      cwd: scratch(),
    });
    expect(JSON.parse(stdout)).toMatchObject({
      out: path.join("data", "b"),
      sourceLang: "en",
      pairs: { test: 5 },
    });
    expect(mtlab(["data"]).status).toBe(2);
  });
});
