// Searches files for what students must not get. It compares runs of words, so that layout, JSON's escapes,
// comments and the compiler's rewriting of imports hide nothing.
import { group } from "d3-array";
import fs from "node:fs";
import path from "node:path";
import { readNotebook } from "../../../lab/classroom/notebook/read";
import { markSchemes } from "../../../lab/classroom/answers/written";
import { ROOT } from "../../support/cli";
import { KIT } from "../../support/catalog";

const RUN = 7;

export function filesBelow(folder) {
  return fs
    .readdirSync(folder, { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile())
    .map((entry) => path.relative(folder, path.join(entry.parentPath, entry.name)).replaceAll("\\", "/"));
}

function wordsOf(text) {
  const plain = text
    .replace(/\\u([0-9a-f]{4})/gi, (_, code) => String.fromCharCode(parseInt(code, 16)))
    .replace(/\\[nt]/g, " ")
    .replace(/\(0, \w+_\d+\.|\b\w+_\d+\./g, " ");
  return plain.toLowerCase().match(/[\p{L}\p{N}]+/gu) ?? [];
}

const runsOf = (words, run = RUN) => words.slice(run - 1).map((_, i) => words.slice(i, i + run).join(" "));
const read = (...parts) => fs.readFileSync(path.join(ROOT, ...parts), "utf8");

/** `{ kind, lesson?, name, text }` for each answer, model answer, mark scheme and hidden test. */
function secrets() {
  const ofLessons = KIT.lessons.flatMap(({ id: lesson, exercises }) => {
    const answers = exercises
      .filter(({ kind }) => kind === "exercise")
      .flatMap(({ topic, id }) =>
        [`solutions/src/${topic}/${id}.ts`, `dist/solutions/src/${topic}/${id}.js`].flatMap((name) =>
          [...read(name).matchAll(/BEGIN SOLUTION(.*?)(?:\/\/ END SOLUTION|^\})/gms)].flatMap(([, text]) =>
            [text, text.replace(/\/\/.*/g, "")].map((form) => ({
              kind: "answer",
              lesson,
              name: id,
              text: form,
            })),
          ),
        ),
      );
    const schemes = [...markSchemes(readNotebook(path.join(ROOT, "solutions", `${lesson}.ipynb`)))];
    const prose = schemes.flatMap(([name, { answer, scheme }]) =>
      [answer, scheme].map((text) => ({ kind: "scheme", name, text })),
    );
    return [...answers, ...prose];
  });
  const tests = filesBelow(path.join(ROOT, "tests/hidden")).filter((name) => name.endsWith(".ts"));
  return [
    ...ofLessons,
    ...tests.map((name) => ({ kind: "hidden test", name, text: read("tests/hidden", name) })),
  ];
}

/** Gives a function that tells which of the phrases stand in a list of words. */
function searchFor(phrases) {
  const byStart = group(
    [...new Set(phrases)].map((phrase) => phrase.split(" ")),
    (phrase) => phrase[0],
    (phrase) => phrase[1],
    (phrase) => phrase[2],
  );
  return (words) => {
    const found = new Set();
    for (let i = 0; i < words.length; i++)
      for (const phrase of byStart
        .get(words[i])
        ?.get(words[i + 1])
        ?.get(words[i + 2]) ?? [])
        if (phrase.every((word, j) => word === words[i + j])) found.add(phrase.join(" "));
    return found;
  };
}

/** The secrets of which some file holds most, and the hidden sentences that some file holds whole. */
export function findLeaks(folder) {
  const wanted = secrets().map((secret) => ({ ...secret, runs: runsOf(wordsOf(secret.text)) }));
  const sentences = filesBelow(path.join(ROOT, "tests/hidden/sentences"))
    .filter((name) => /\.(fr|en)$/.test(name))
    .flatMap((name) => read("tests/hidden/sentences", name).split("\n"))
    .map(wordsOf)
    // Three or four words can meet by chance.
    .filter((words) => words.length > 4)
    .map((words) => words.join(" "));
  const phrasesIn = searchFor([...wanted.flatMap(({ runs }) => runs), ...sentences]);

  return filesBelow(folder).flatMap((file) => {
    if (file.endsWith(".safetensors")) return [];
    const text = fs.readFileSync(path.join(folder, file), "utf8").replace(/\\n/g, "\n").normalize();
    const found = phrasesIn(wordsOf(text));
    if (found.size === 0) return [];
    return [
      ...wanted
        .filter(({ runs }) => runs.filter((run) => found.has(run)).length > 0.7 * runs.length)
        .map(({ kind, lesson, name }) => ({ kind, lesson, name, file })),
      ...sentences.filter((it) => found.has(it)).map((name) => ({ kind: "sentence", name, file })),
    ];
  });
}

/** The exercises of whose answers a page holds even a part. */
export function answersQuotedIn(page) {
  const quoted = new Set(runsOf(wordsOf(page), 6));
  const isQuoted = ({ kind, text }) =>
    kind === "answer" && runsOf(wordsOf(text.replace(/\/\/.*/g, "")), 6).some((run) => quoted.has(run));
  return [
    ...new Set(
      secrets()
        .filter(isQuoted)
        .map(({ name }) => name),
    ),
  ];
}
