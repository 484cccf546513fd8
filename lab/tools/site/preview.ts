// `npm run site`: builds the course and the lecturer's pages in site/, and serves them to this computer for a look.
import "../../shared/node/install-host";
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import http from "node:http";
import type { AddressInfo } from "node:net";
import path from "node:path";
import { unescape } from "node:querystring";
import { catalogAround } from "../../classroom/course/catalog";
import { findCourseFile } from "../../classroom/course/course-file";
import { isInside, packagePath } from "../../shared/node/paths";

const ROOT = path.resolve("site");
const TYPES: Record<string, string> = {
  ".html": "text/html",
  ".js": "text/javascript",
  ".css": "text/css",
  ".svg": "image/svg+xml",
};

const given = process.argv.slice(2);
// Someone with a course file is an instructor, and that file decides.
const isSelfStudy = !findCourseFile() && !given.some((flag) => /^--course\b/.test(flag));
// Someone who studies alone gets the electives too, as in a clone. Flags may choose other lessons.
const everyLesson = catalogAround(".").lessons.map(({ number }) => number);
const isChosen = given.some((flag) => /^--(lessons|assignment)\b/.test(flag));
const selfStudy = ["--self-study", ...(isChosen ? [] : ["--lessons", everyLesson.join()])];

for (const args of [
  ["release", "site/course", "--site", ...(isSelfStudy ? selfStudy : []), ...given],
  ["demo", "--export", "site/lecture", "--live"],
]) {
  const { status } = spawnSync(process.execPath, [packagePath("lab/bin/mtlab.js"), ...args], {
    stdio: ["ignore", "ignore", 2],
  });
  if (status !== 0) process.exit(status ?? 1);
}

const server = http.createServer(({ url = "" }, response) => {
  const file = path.join(ROOT, unescape(url.split("?")[0]).replace(/\/$/, "/index.html"));
  if (!isInside(ROOT, file) || !fs.statSync(file, { throwIfNoEntry: false })?.isFile())
    return void response.writeHead(404).end();
  response
    .writeHead(200, { "content-type": TYPES[path.extname(file)] ?? "application/octet-stream" })
    .end(fs.readFileSync(file));
});
// A browser keeps the work under the address, so the port stays the same from one look to the next if it can.
server.once("error", () => server.listen(0, "127.0.0.1"));
server.listen(8891, "127.0.0.1").once("listening", () => {
  const base = `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
  console.log(
    `The course:      ${base}/course/\nThe live page:   ${base}/lecture/live/\nThe other demos: ${base}/lecture/`,
  );
  console.error("These addresses are for this computer only. Ctrl+C stops serving them.");
  if (isSelfStudy)
    console.error(
      "This site is for self-study, and holds the mark schemes. For a class, use mtlab release --site.",
    );
});
