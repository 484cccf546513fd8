// Every answered notebook runs from top to bottom under Jupyter's own client, with every check passing.
import fs from "node:fs";
import path from "node:path";
import { beforeAll, expect } from "vitest";
import { mtlab, ROOT, scratch } from "../support/cli";
import { judge, testWith } from "../support/outside";
import { KIT } from "../support/catalog";

const folder = scratch();

beforeAll(() => {
  expect(mtlab(["kernel", "install", "--prefix", folder]).status).toBe(0);
  // Lessons may write files, so they run in a copy.
  for (const { id } of KIT.lessons)
    fs.copyFileSync(path.join(ROOT, "solutions", `${id}.ipynb`), path.join(folder, `${id}.ipynb`));
});

for (const { id, exercises } of KIT.lessons) {
  testWith("judges")(id, () => {
    const passed = judge(
      `
import nbclient, nbformat, os
os.chdir(given["folder"])
os.environ.update(JUPYTER_PATH=os.path.abspath("share/jupyter"), MTLAB_BACKEND="wasm", MTLAB_HOME=os.path.abspath("home"))
notebook = nbformat.read(given["id"] + ".ipynb", 4)
nbclient.NotebookClient(notebook, timeout=280, startup_timeout=120).execute()
shown = [output.get("data", {}).get("text/html", "") for cell in notebook.cells for output in cell.get("outputs", [])]
print(json.dumps(sum('data-status="passed"' in html for html in shown)))`,
      { folder, id },
    );
    expect(passed).toBe(exercises.length);
  });
}
