// The manual is written for the full kit, and a student's copy holds only a part of that.
import fs from "node:fs";
import path from "node:path";
import { packagePath } from "../../shared/node/paths";
import type { Files } from "./kit";

const RELATIVE_LINK = /!?\[([^[\]]*)\]\(([\w./-]+)(?:#[\w-]*)?\)/g;

/**
 * In each Markdown page, a link to a part of the kit that is not among `files` becomes plain words.
 * A link that is broken in the kit too stays as it is, for the tests to find.
 */
export function withoutOutsideLinks(files: Files): Files {
  const names = [...files.keys()];
  const isOutside = (target: string): boolean =>
    !names.some((name) => name === target || name.startsWith(`${target}/`)) &&
    fs.existsSync(packagePath(target));
  const mended = new Map(files);
  for (const page of names.filter((name) => name.endsWith(".md"))) {
    const text = String(files.get(page)).replace(
      RELATIVE_LINK,
      (link: string, words: string, href: string) => {
        const target = path.posix.join(path.posix.dirname(page), href).replace(/\/$/, "");
        if (!isOutside(target)) return link;
        return target.endsWith(".md") ? `${words} (see \`${target}\` in the full kit)` : words;
      },
    );
    mended.set(page, Buffer.from(text));
  }
  return mended;
}
