// The manual against the real command line.
import fs from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { mtlab, ROOT } from "../support/cli";
import { PAGES, readPage } from "../support/docs";

/** The help of each command that has no commands of its own, by its words. */
function helpPages(words = []) {
  const { stdout } = mtlab([...words, "--help"]);
  const below = [
    ...(/^Commands:\n([^]*?)\n\n/m.exec(`${stdout}\n`)?.[1] ?? "").matchAll(/^ {2}(?!help)([a-z]+)/gm),
  ];
  return below.length > 0
    ? below.flatMap(([, name]) => helpPages([...words, name]))
    : [[words.join(" "), stdout]];
}

test("every command's help has an example, and every flag in the docs and examples exists", () => {
  const helps = helpPages();
  expect(helps.length).toBeGreaterThan(14);
  const text = [...PAGES.map(readPage), ...helps.map(([, help]) => help)].join("\n").replaceAll("\\\n", " ");
  for (const [command, help] of helps) {
    expect(help).toMatch(new RegExp(`Examples?:\\n[^]*mtlab ${command}`));
    const flags = [...help.matchAll(/^ {2}(?:-\w, )?(--[\w-]+)/gm)].map(([, flag]) => flag);
    for (const [call] of text.matchAll(new RegExp(`mtlab ${command} [^\\n\`|#;]*`, "g"))) {
      expect.soft(flags, call).toEqual(expect.arrayContaining(call.match(/(?<= )--[\w-]+/g) ?? []));
    }
  }
});

test.each(PAGES)("the links of %s lead somewhere", (page) => {
  const targets = [...readPage(page).matchAll(/\]\((?!https?:|#)([^)#\s]+)[^)]*\)/g)].map(
    ([, target]) => target,
  );
  expect(targets.filter((target) => !fs.existsSync(path.join(ROOT, path.dirname(page), target)))).toEqual([]);
});

test("a wrong call exits with 2", () => {
  for (const args of [["nothing"], ["translate", "--beam-size", "0"], ["bleu"]])
    expect(mtlab(args).status).toBe(2);
});
