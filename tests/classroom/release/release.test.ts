import MarkdownIt from "markdown-it";
import fs from "node:fs";
import path from "node:path";
import { beforeAll, describe, expect, test } from "vitest";
import { loadCourseFile } from "../../../lab/classroom/course/course-file";
import { writeCopy } from "../../../lab/classroom/release/write-copy";
import { mtlab, ROOT, scratch } from "../../support/cli";
import { answersQuotedIn, filesBelow, findLeaks } from "./leaks";
import { KIT } from "../../support/catalog";

const SEED = "a-seed-that-no-student-may-see";

function release(out, ...flags) {
  const { status, stdout, stderr } = mtlab(["release", out, ...flags], { env: { MTLAB_SEED: SEED } });
  expect({ status, stderr }).toEqual({ status: 0, stderr: "" });
  return stdout;
}
const distinct = (leaks, key) => [...new Set(leaks.map((leak) => leak[key]))].sort();

/** The relative links and pictures of a page, or of a notebook's text cells. */
function linksIn(file) {
  const content = fs.readFileSync(file, "utf8");
  const texts = file.endsWith(".md")
    ? [content]
    : JSON.parse(content).cells.flatMap((cell) =>
        cell.cell_type === "markdown" ? [cell.source].flat().join("") : [],
      );
  const html = texts.map((text) => new MarkdownIt({ html: true }).render(text)).join("");
  const links = [...html.matchAll(/<(?:a|img)\b[^>]* (?:href|src)="([^"]*)"/g)].map(([, link]) =>
    decodeURI(link),
  );
  return links.filter((link) => !/^[a-z]+:/.test(link));
}

function resolves(file, link) {
  const [name, anchor] = link.split("#");
  const target = name ? path.join(path.dirname(file), name) : file;
  if (!fs.existsSync(target)) return false;
  if (!anchor || !target.endsWith(".md")) return true;
  const headings = fs.readFileSync(target, "utf8").match(/(?<=^#+ ).*/gm);
  return headings.some(
    (text) =>
      text
        .toLowerCase()
        .replace(/[^\w -]/g, "")
        .replaceAll(" ", "-") === anchor,
  );
}

describe("a release of the whole course", () => {
  const out = path.join(scratch(), "cours d'été");
  const inOut = (...parts) => path.join(out, ...parts);
  beforeAll(() => void release(out, "--github"));

  test("holds no answer, mark scheme, hidden test, hidden sentence or seed, in any form", () => {
    expect(findLeaks(out)).toEqual([]);
    const files = filesBelow(out);
    expect(
      files.filter((file) =>
        /^(dist\/)?(solutions|tests|supplied|bench)\/|\.(map|tsbuildinfo|zip|gz)$/.test(file),
      ),
    ).toEqual([]);
    const encoded = new RegExp(`^//# sourceMappingURL=|${SEED}`, "m");
    expect(files.filter((file) => encoded.test(fs.readFileSync(inOut(file), "latin1")))).toEqual([]);
  });

  test("has the mark schemes and their cells only while it is asked for self-study", () => {
    const lone = scratch();
    const lesson = () => fs.readFileSync(path.join(lone, "notebooks/04-attention.ipynb"), "utf8");
    expect(release(lone, "--lessons", "4", "--self-study")).toContain("mark schemes");
    const schemes = findLeaks(lone).filter(({ kind }) => kind === "scheme");
    expect(distinct(schemes, "file")).toEqual(["data/mark-schemes/04-attention.ipynb"]);
    expect(lesson()).toContain("await markYourself");
    release(lone);
    expect(fs.existsSync(path.join(lone, "data/mark-schemes/04-attention.ipynb"))).toBe(false);
    expect(lesson()).not.toContain("markYourself");
  });

  test("holds no part of an answer in its manual", () => {
    const pages = filesBelow(out).filter((file) => file.endsWith(".md"));
    expect(answersQuotedIn(pages.map((page) => fs.readFileSync(inOut(page), "utf8")).join())).toEqual([]);
    expect(answersQuotedIn("normalizers.nfd(), normalizers.stripAccents(), normalizers.lowercase()")).toEqual(
      ["uncased-normalizer"],
    );
  });

  test("every relative link in its pages and notebooks leads somewhere in it", () => {
    const pages = filesBelow(out).filter((file) => /\.(md|ipynb)$/.test(file));
    const links = pages.flatMap((page) => linksIn(inOut(page)).map((link) => [page, link]));
    expect(links).toContainEqual(["docs/training.md", "benchmarks.md"]);
    expect(links).toContainEqual(["notebooks/04-attention.ipynb", "../lab/README.md"]);
    expect(links.filter(([page, link]) => !resolves(inOut(page), link))).toEqual([]);
    expect(fs.readFileSync(inOut("docs/browser.md"), "utf8")).toContain(
      "`docs/instructors.md` in the full kit",
    );
  });

  test("the search does find each kind where it is: in notebooks, compiled code and source maps", () => {
    const planted = scratch();
    const source = fs.readFileSync(path.join(ROOT, "solutions/src/attention/heads.ts"), "utf8");
    fs.writeFileSync(path.join(planted, "heads.js.map"), JSON.stringify({ sourcesContent: [source] }));
    for (const name of [
      "solutions/04-attention.ipynb",
      "dist/solutions/src/attention/masks.js",
      "tests/hidden",
    ]) {
      fs.cpSync(path.join(ROOT, name), path.join(planted, path.basename(name)), { recursive: true });
    }
    const leaks = findLeaks(planted);
    expect(distinct(leaks, "kind")).toEqual(["answer", "hidden test", "scheme", "sentence"]);
    const answers = leaks.filter(({ kind }) => kind === "answer");
    expect(distinct(answers, "file")).toEqual(["04-attention.ipynb", "heads.js.map", "masks.js"]);
  });

  test("holds all of data/ that the frame reads", () => {
    const sources = filesBelow(inOut("lab")).map((file) => fs.readFileSync(inOut("lab", file), "utf8"));
    const named = [...sources.join().matchAll(/packagePath\("data", "([\w.-]+)"/g)].map(([, name]) => name);
    const shipped = named.filter(
      (name) => name !== "tatoeba" && fs.existsSync(path.join(ROOT, "data", name)),
    );
    expect(shipped).toContain("model");
    expect(shipped.filter((name) => !fs.existsSync(inOut("data", name)))).toEqual([]);
  });

  test("its workflow uses no secret", () => {
    expect(fs.readFileSync(inOut(".github/workflows/classroom.yml"), "utf8")).not.toContain("secrets");
  });

  test("releasing again with --unlock adds those answers alone, and keeps a student's work", () => {
    const notebook = inOut("notebooks/04-attention.ipynb");
    const work = fs.readFileSync(notebook, "utf8").replace("// TODO", "// mine");
    fs.writeFileSync(notebook, work);
    const said = release(out, "--unlock", "4");
    expect(said).toMatch(/"unlocked: \[4\]" in your own course.yaml/);
    expect(said).toMatch(/are kept.*\n {2}notebooks\/04-attention.ipynb\n/);
    expect(said).toContain("unlocked lessons (4) keep only the points that your grades folder holds");
    expect(said).not.toContain("gives away");
    expect(fs.readFileSync(notebook, "utf8")).toBe(work);
    expect(loadCourseFile(inOut("course.yaml")).unlocked).toEqual([4]);
    const leaks = findLeaks(out);
    // Lesson 04's answers build on an idiom that lesson 01 asks for, so only later lessons must be absent.
    expect([distinct(leaks, "lesson").at(-1), distinct(leaks, "file")]).toEqual([
      "04-attention",
      ["supplied/04-attention.ipynb"],
    ]);
    release(out, "--reset");
    expect(filesBelow(out).filter((file) => file.startsWith("supplied"))).toEqual([]);
  });
});

test("--lessons hands out those lessons, and the answers of the other slots", () => {
  const out = scratch();
  release(out, "--lessons", "5,7,8");
  const numbersIn = (folder) => fs.readdirSync(path.join(out, folder)).map((name) => parseInt(name));
  expect(numbersIn("notebooks")).toEqual([5, 7, 8]);
  expect(numbersIn("supplied")).toEqual(expect.arrayContaining([4, 6]));
  const own = KIT.lessons.filter(({ number }) => [5, 7, 8].includes(number));
  expect(
    findLeaks(out).filter(({ kind, lesson }) => kind !== "answer" || own.some(({ id }) => id === lesson)),
  ).toEqual([]);
});

test("a course file whose lessons give away later ones gets a warning", () => {
  const course = path.join(scratch(), "course.yaml");
  fs.writeFileSync(course, "lessons: [1, 4]\n");
  expect(release(scratch(), "--course", course)).toMatch(
    /gives away later lessons \(.*05-transformer.*08-beam/,
  );
});

test("the README of a partial course says what it has, what earns points, and when", () => {
  const [course, out] = [path.join(scratch(), "course.yaml"), scratch()];
  const readme = (settings) => {
    fs.writeFileSync(course, settings);
    release(out, "--course", course);
    return fs.readFileSync(path.join(out, "README.md"), "utf8");
  };
  const short = readme("lessons: [1, 4]\nlate: { due: 2020-12-20T23:59+01:00 }\n");
  expect(short).toContain(`has lessons 1 and 4, out of a series of ${KIT.lessons.length}`);
  expect(short).toContain("only once the exercises of lesson 4 pass");
  expect(short).toContain("questions of lessons 1 and 4. No trained model is graded.");
  expect(short).toContain("due on Sunday 20 December 2020 at 23:59 (UTC+01:00).");
  expect(readme("lessons: [8, 10]\n")).toMatch(/targets \(beam-bleu\).*up to 10 points/);
});

test.each([
  [["OUT", "--lessons", "4,99"], "there is no lesson 99"],
  [["OUT", "--unlock", "four"], "Expected a number"],
  [["OUT", "--gradescope", "OUT/autograder.zip"], "Write it outside"],
  [["."], "holds the whole kit"],
  [["lab/handout"], "a part of the kit"],
])("release %j is a wrong call", (args, message) => {
  const out = scratch();
  const { status, stderr } = mtlab(["release", ...args.map((arg) => arg.replace("OUT", out))]);
  expect([status, fs.readdirSync(out)]).toEqual([2, []]);
  expect(stderr).toContain(message);
});

describe("writing into a folder that is in use", () => {
  const filesOf = (texts) => new Map(Object.entries(texts).map(([name, text]) => [name, Buffer.from(text)]));
  const textsIn = (out) =>
    Object.fromEntries(
      filesBelow(out).flatMap((name) =>
        name.startsWith(".") ? [] : [[name, fs.readFileSync(path.join(out, name), "utf8")]],
      ),
    );

  test("only what is still ours is replaced or removed, however often", () => {
    const out = scratch();
    writeCopy(out, filesOf({ same: "1", edited: "1", dropped: "1", droppedButEdited: "1" }));
    for (const name of ["edited", "droppedButEdited", "theirs"])
      fs.writeFileSync(path.join(out, name), "work");
    for (const version of ["2", "3"])
      writeCopy(out, filesOf({ same: version, edited: version, theirs: version }));
    expect(textsIn(out)).toEqual({ same: "3", edited: "work", droppedButEdited: "work", theirs: "work" });
  });

  test("with a damaged receipt nothing is replaced, and a receipt can't reach outside", () => {
    const parent = scratch();
    const [out, receipt] = [path.join(parent, "out"), path.join(parent, "out/.mtlab-release.json")];
    writeCopy(out, filesOf({ a: "1" }));
    fs.writeFileSync(path.join(parent, "a"), "1");
    fs.writeFileSync(receipt, fs.readFileSync(receipt, "utf8").replace('"a"', '"../a"'));
    writeCopy(out, filesOf({}));
    expect(fs.existsSync(path.join(parent, "a"))).toBe(true);
    fs.writeFileSync(receipt, "<<<<<<< HEAD");
    expect(writeCopy(out, filesOf({ a: "2" })).kept).toEqual(["a"]);
  });

  test("another project's folder is refused", () => {
    const out = scratch();
    fs.writeFileSync(path.join(out, "package.json"), "{}");
    expect(() => writeCopy(out, filesOf({ a: "1" }))).toThrow("another project");
  });
});
