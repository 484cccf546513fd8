// A student's copy as static files. It is made from that copy's files, so it holds no answer that they don't.
import fs from "node:fs";
import path from "node:path";
import type { Files } from "../../classroom/release/kit";
import { withoutOutsideLinks } from "../../classroom/release/links";
import { SCRIPT_FILE } from "../../plot/output";
import { plotScript } from "../../plot/page";
import { UserError } from "../../shared/errors";
import { sha256 } from "../../shared/hash";
import { host } from "../../shared/host";
import { packagePath } from "../../shared/node/paths";
import { readText } from "../../shared/text";
import { bundle, declarations, hashedName, packed } from "./bundle";
import { jupyterLite } from "./jupyterlite";
import { pageShell } from "./live-site";
import { type Index, KIT, PAGE_SHELL, WORK } from "./protocol";

/** Of the copy: what the library reads, and what the file browser shows. */
const READ = /^(course\.yaml$|supplied\/|data\/(?!originals\/)|lab\/plot\/browser\.js$)/;
const SHOWN =
  /^(lab\/(README\.md$|(translation|runs|storage|published|text|tensor|shared|plot)\/|classroom\/(check|diagnosis)\/)|docs\/)/;
/** GitHub takes no larger file. */
const MAX_FILE_BYTES = 100e6;

/** The parts of a corpus that `mtlab data` wrote, under `data/NAME/`. */
function corpusFiles(folder: string): Files {
  const names = host.list(folder).filter((name) => /^(train|valid|test)\./.test(name));
  if (names.filter((name) => !name.startsWith("test")).length < 4)
    throw new UserError(
      `${folder} holds no train and valid files. Give --corpus a folder that mtlab data wrote.`,
    );
  const textOf = (name: string): Buffer =>
    Buffer.from(readText(path.join(folder, name), { maxBytes: MAX_FILE_BYTES }));
  return new Map(names.map((name) => [`data/${path.basename(path.resolve(folder))}/${name}`, textOf(name)]));
}

export async function courseSite(copy: Files, corpora: string[] = []): Promise<Files> {
  const pick = (pattern: RegExp): [string, Buffer][] => [...copy].filter(([name]) => pattern.test(name));
  const corpus = corpora.flatMap((folder) => [...corpusFiles(folder)]);
  const extension = await bundle('import "./page/extension.ts";');
  const site = jupyterLite(
    [hashedName("course.js", extension), extension],
    withoutOutsideLinks(new Map([...pick(SHOWN), ...corpus])),
  );
  const add = (name: string, bytes: Buffer): string => (site.set(name, bytes), name);
  const addToKit = ([name, bytes]: [string, Buffer]): string => add(`kit/${name}`, bytes);
  const source = (name: string): Buffer => fs.readFileSync(packagePath("lab/tools/site", name));

  const plotly = "plotly.js-cartesian-dist-min";
  const readable: [string, Buffer][] = [
    ...pick(READ).map(([name, bytes]): [string, Buffer] => [`${KIT}/${name}`, bytes]),
    [`/node_modules/${plotly}/index.js`, fs.readFileSync(host.resolve(plotly))],
  ];
  const notebooks = Object.fromEntries(
    pick(/^notebooks\//).map(([name, bytes]) => [path.basename(name), String(bytes)]),
  );
  const lessons = pick(/^data\/course\/\d[^.]+\.json$/).map(([, bytes]) => JSON.parse(String(bytes)));
  const parts = {
    program: addToKit(packed("program", await bundle('import "./worker/main.ts";'))),
    types: addToKit(packed("types", declarations(lessons))),
    notebooks: addToKit(packed("notebooks", Buffer.from(JSON.stringify(notebooks)))),
    files: Object.fromEntries([
      ...readable.map(([name, bytes]) => [name, addToKit([hashedName(name, bytes), bytes])]),
      ...[...(await pageShell())].map(([name, bytes]) => [
        `${PAGE_SHELL}/${name}`,
        addToKit([`page-shell/${hashedName(name, bytes)}`, bytes]),
      ]),
      ...corpus.map(([name]) => [
        `${WORK}/${name}`,
        `files/${name.split("/").map(encodeURIComponent).join("/")}`,
      ]),
    ]),
  };
  add("kit/boot.js", source("worker/boot.js"));
  add(`kernelspecs/mtlab/${SCRIPT_FILE}`, Buffer.from(plotScript()));
  const offline = [...site.keys(), "kit/index.json"].filter(
    (name) => !/^(files|api\/contents)\/(data|docs|lab)\/|^kit\/page-shell\/|\.txt$/.test(name),
  );
  const release = sha256(offline.map((name) => sha256(site.get(name) ?? "")).join(), 12);
  add(
    "kit/index.json",
    Buffer.from(JSON.stringify({ version: 1, release, ...parts, offline } satisfies Index)),
  );
  add("service-worker.js", source("page/service-worker.js"));
  add("course.yaml", copy.get("course.yaml") as Buffer); // to grade by
  add(".nojekyll", Buffer.from("")); // or GitHub Pages leaves out names that begin with _
  return site;
}
