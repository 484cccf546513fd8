// Folders and zips as students and learning management systems make them.
import { zipSync } from "fflate";
import { execFileSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";

/** Writes `{ "a/b.txt": text or bytes }` below `folder`. A name that ends with a slash is an empty folder. */
export function writeTree(folder: string, files: Record<string, string | Buffer>) {
  for (const [name, content] of Object.entries(files)) {
    const file = path.join(folder, name);
    fs.mkdirSync(name.endsWith("/") ? file : path.dirname(file), { recursive: true });
    if (!name.endsWith("/")) fs.writeFileSync(file, content);
  }
  return folder;
}

/** Writes such a tree, and commits it at that time. */
export function commit(folder: string, time: string, files: Record<string, string>) {
  const author = "-c user.name=student -c user.email=student@example.org";
  const script = `git init -q && git add -A && git ${author} commit -q --allow-empty -m Work`;
  const env = { ...process.env, GIT_COMMITTER_DATE: time };
  execFileSync("sh", ["-c", script], { cwd: writeTree(folder, files), env });
}

/** A zip of such a tree. `{ link: target }` makes a symbolic link. */
export function zipOf(files: Record<string, string | Buffer | { link: string }>) {
  const entries = Object.entries(files).map(([name, content]) => [
    name,
    typeof content === "object" && "link" in content
      ? [Buffer.from(content.link), { os: 3, attrs: 0o120777 << 16 }]
      : Buffer.from(content),
  ]);
  return Buffer.from(zipSync(Object.fromEntries(entries), { level: 1, mtime: "2030-01-01" }));
}

/** The zip, with another unpacked size declared for its first file. */
export function declaring(zip: Buffer, bytes: number) {
  const copy = Buffer.from(zip);
  copy.writeUInt32LE(bytes, copy.indexOf("PK\x01\x02", 0, "latin1") + 24);
  return copy;
}
