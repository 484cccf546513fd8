// The course's site in Safari's engine, for what differs there.
import fs from "node:fs";
import path from "node:path";
import { expect, onTestFinished } from "vitest";
import { serveFolder } from "../../../bench/support/browser";
import { mtlab, scratch } from "../../support/cli";
import { answered, cellOf } from "../../support/notebooks";
import { testWith } from "../../support/outside";
import { openInWebKit } from "../../support/webkit";

testWith("webkit", "judges")("an error names its lines, and a lesson ends with saving a copy", async () => {
  const site = path.join(scratch(), "site");
  expect(mtlab(["release", site, "--site"]).status).toBe(0);
  const served = await serveFolder(site);
  onTestFinished(served.close);
  const { send, evaluate, expectText } = await openInWebKit(
    `${served.url}lab/index.html?path=notebooks/01-tensors.ipynb`,
  );
  await expectText(".jp-StatusBar-Widget").toMatch(/mtlab\) \| Idle/);
  async function press(command) {
    const [button] = Object.values(
      await send("/element", {
        using: "css selector",
        value: `.jp-NotebookPanel-toolbar [data-command="notebook:${command}"]`,
      }),
    );
    await send(`/element/${button}/click`, {});
  }
  async function run(code) {
    await press("insert-cell-below");
    await expectText(".jp-CodeCell.jp-mod-active:has(.cm-line:only-child > br)").toMatch(/\[ \]/);
    await evaluate((text) => {
      const editor = document.querySelector(".jp-Cell.jp-mod-active .cm-content");
      (editor.cmView ?? editor.cmTile).view.dispatch({ changes: { from: 0, insert: text } });
    }, code);
    await press("run-cell-and-select-next");
  }
  await run(
    `// ${"é".repeat(3000)}\nfunction first(list: any) {\n  return list.items[0];\n}\nconst found = first({});`,
  );
  await expectText(".jp-OutputArea-output").toMatch(/line 3: +return list.items[^]*line 5: +const found/);

  const lesson = answered("01-tensors");
  await run(
    ["setup", "descend", "minimize", "check-minimize"].map((id) => cellOf(lesson, id).source).join("\n"),
  );
  await expectText(".jp-OutputArea-output").toMatch(/Passed/);
  await expectText(".jp-toast-message").toMatch(/Lesson 1 has one more step/);
  await expectText("#mtlab-bar").not.toMatch(/Keep a copy/);
  if (process.env.MTLAB_SCREENSHOTS)
    fs.writeFileSync(
      path.join(process.env.MTLAB_SCREENSHOTS, "site-webkit.png"),
      await send("/screenshot"),
      "base64",
    );
});
