// A student's first exercise, in real JupyterLab in Chromium, with the network off.
// MTLAB_SCREENSHOTS=docs also takes the README's picture.
import fs from "node:fs";
import path from "node:path";
import { expect } from "vitest";
import { scratch } from "../../support/cli";
import { offlinePage, startLab } from "../../support/jupyterlab";
import { testWith } from "../../support/outside";

const LESSON = "notebooks/04-attention.ipynb";
const SCREENSHOTS = process.env.MTLAB_SCREENSHOTS;
const PATIENTLY = { timeout: 120_000, interval: 300 };

const answer = (width) => `function attentionWeights(queries: Tensor, keys: Tensor, mask?: Tensor): Tensor {
  const [, heads, , headWidth] = queries.shape;
  const scores = tf.matMul(queries, keys, false, true);
  return maskedSoftmax(scores.div(Math.sqrt(${width})), mask);
}

function attention(queries: Tensor, keys: Tensor, values: Tensor, mask?: Tensor): Tensor {
  return tf.matMul(attentionWeights(queries, keys, mask), values);
}`;

const PLOT = `const vectors = tf.randomNormal([1, 1, 3, 4]);
const tokens = ["<s>", "$a$", "</s>"];
plot.heatmap(attentionWeights(vectors, vectors).reshape([3, 3]), { rows: tokens, columns: tokens });`;

/** Runs a cell, after typing `source` over what it holds, and gives its output. */
async function run(cell, source?) {
  const { keyboard } = cell.page();
  await cell.scrollIntoViewIfNeeded();
  await cell.locator(".cm-content").click();
  if (source) {
    await keyboard.press("ControlOrMeta+A");
    await keyboard.insertText(source);
  }
  await keyboard.press("ControlOrMeta+Enter");
  return cell.locator(".jp-OutputArea");
}

async function expectOutput(cell, text) {
  const output = await run(cell);
  await expect.poll(() => output.textContent(), PATIENTLY).toContain(text);
}

async function photograph(first, last, file) {
  const page = first.page();
  await page.addStyleTag({ content: ".jp-cell-toolbar, .jp-Collapser { visibility: hidden !important }" });
  await last.evaluate((cell) => cell.scrollIntoView({ block: "center" }));
  await page.mouse.move(0, 0);
  const [top, bottom] = [await first.boundingBox(), await last.boundingBox()];
  await page.screenshot({ path: file, clip: { ...top, height: bottom.y + bottom.height - top.y } });
}

testWith("judges", "chromium")("a stub, a wrong answer, its diagnosis, the cure, a plot", async (context) => {
  const folder = scratch();
  const lab = await startLab(folder);
  context.onTestFinished(lab.stop);
  const { browser, page, refused } = await offlinePage({ deviceScaleFactor: SCREENSHOTS ? 2 : 1 });
  context.onTestFinished(() => browser.close());
  const { origin, search: token } = new URL(lab.address);
  expect((await fetch(`${origin}/api/contents`)).status).toBe(403);

  const saved = () => fs.readFileSync(path.join(folder, LESSON), "utf8");
  const sources = JSON.parse(saved()).cells.map(({ cell_type, source }) =>
    cell_type === "code" ? [source].flat().join("") : "",
  );
  const notebook = page.locator(".jp-NotebookPanel", { has: page.locator("h1", { hasText: /^Attention/ }) });
  const cellWith = (text) =>
    notebook.locator(".jp-Cell").nth(sources.findIndex((source) => source.includes(text)));
  const [setup, exercise, check, picture] = [
    'from "mtlab"',
    "function attentionWeights",
    'check("attention")',
    "const vectors",
  ].map(cellWith);

  await page.goto(lab.address);
  const home = page.locator("#mtlab-home");
  await home.locator('button[name="lesson 4"]').click();
  await page.locator(".jp-StatusBar-TextItem", { hasText: "| Idle" }).first().waitFor();
  // While a notebook is still opening, JupyterLab may drop a key press. A cell that was sent has a prompt.
  const send = async () => {
    const prompt = setup.locator(".jp-InputPrompt");
    if (!/[\d*]/.test(await prompt.textContent())) await run(setup);
    return prompt.textContent();
  };
  await expect.poll(send, PATIENTLY).toMatch(/\d/);
  await expect.poll(() => setup.locator(".jp-OutputArea").textContent(), PATIENTLY).toContain("wasm backend");

  await run(exercise);
  await expectOutput(check, "Not written yet");
  await run(exercise, answer("heads * headWidth"));
  await expectOutput(check, "Each head has its own, smaller width");
  if (SCREENSHOTS) await photograph(exercise, check, path.join(SCREENSHOTS, "check.png"));
  await run(exercise, answer("headWidth").replace("Math.sqrt(headWidth)", "headWidth ^ 0.5"));
  await expectOutput(check, "is not a power");
  expect(await check.locator(".mtlab-check mark").allTextContents()).toEqual([
    expect.stringContaining("^ 0.5"),
  ]);
  if (SCREENSHOTS) await photograph(exercise, check, path.join(SCREENSHOTS, "line.png"));
  await run(exercise, answer("headWidth"));
  await expectOutput(check, "Passed");

  // Home knows of the answer though it was never saved, and is worked by keyboard alone.
  await page.keyboard.press("Alt+Shift+H");
  await home.getByRole("button", { name: "Scaled dot-product attention: passed" }).waitFor();
  if (SCREENSHOTS) await home.screenshot({ path: path.join(SCREENSHOTS, "home.png") });
  await home.getByText("Start practice").press("Enter");
  await home.getByText("I don't know").press("Enter");
  await home.getByText("This one will come back").waitFor();
  await home.getByText("← Home").press("Enter");
  await home.getByText("1 done, 4 to go").waitFor();
  await home.getByText("Go to “Padding and causal masks”").press("Enter");
  await notebook.locator(".cm-focused", { hasText: "function paddingMask" }).waitFor();

  // The mark scheme unfolds for a saved answer, and not for an x.
  const marking = cellWith("await markYourself");
  const written = notebook
    .locator(".jp-Cell")
    .nth(sources.findIndex((it) => it.includes("markYourself")) - 1);
  for (const [text, shown] of [
    ["x", "too short to be an answer"],
    ["The softmax saturates.", "1 point: the scores are large"],
  ]) {
    await written.dblclick();
    await run(written, text);
    await page.keyboard.press("ControlOrMeta+S");
    await expect.poll(saved, PATIENTLY).toContain(`"${text}"`);
    await expectOutput(marking, shown);
  }
  if (SCREENSHOTS) await photograph(written, marking, path.join(SCREENSHOTS, "self-study.png"));

  // Stop can be pressed while a cell prints without end.
  const flood = await run(picture, "for (let i = 0; ; i++) console.log(i);");
  await expect.poll(() => flood.textContent(), PATIENTLY).toContain("The rest is left out");
  await notebook.locator('[data-command="notebook:interrupt-kernel"]').first().click();
  await expect.poll(() => flood.textContent(), PATIENTLY).toContain("You stopped this cell");

  const steps = await run(picture, 'plot.steps(["a", "b", "c"], (i) => plot.heatmap([[i, 1]]));');
  const slider = steps.getByRole("slider");
  await slider.click({ position: { x: 4, y: 4 } });
  for (const key of ["ArrowRight", "ArrowUp", "ArrowLeft", "ArrowRight"]) await page.keyboard.press(key);
  expect(await slider.inputValue()).toBe("2");

  // A figure that is a little wider than the notebook shows its key's labels whole.
  const wide = await run(picture, "plot.heatmaps(tf.randomUniform([4, 9, 9]));");
  const key = wide.locator(".js-plotly-plot .y5tick text").first();
  const rightOf = async (part) => part.boundingBox().then(({ x, width }) => x + width);
  await key.waitFor();
  await expect
    .poll(async () => (await rightOf(wide.locator(".mtlab-figure"))) - (await rightOf(key)), {
      timeout: 20_000,
    })
    .toBeGreaterThan(0);

  const labels = (await run(picture, PLOT)).locator(".js-plotly-plot .ytick text");
  await expect.poll(() => labels.allTextContents(), PATIENTLY).toEqual(["<s>", "$a$", "</s>"]);
  await page.keyboard.press("ControlOrMeta+S");
  await expect.poll(saved, PATIENTLY).toContain("mtlab-figure");
  expect(saved().length).toBeLessThan(100_000);

  const brightness = () =>
    labels.first().evaluate((label) => Number(/\d+/.exec(getComputedStyle(label).fill)[0]));
  expect(await brightness()).toBeLessThan(80);
  for (const item of ["Settings", "Theme", "JupyterLab Dark"]) {
    await page.locator(".lm-MenuBar-item, .lm-Menu-item").getByText(item, { exact: true }).click();
  }
  await expect.poll(brightness, PATIENTLY).toBeGreaterThan(180);
  expect(refused).toEqual([]);

  // What "Save and Export Notebook As" gives still draws when Jupyter is gone.
  const exported = await (await fetch(`${origin}/nbconvert/html/${LESSON}${token}`)).text();
  await page.goto("about:blank");
  await lab.stop();
  await page.setContent(exported);
  await page.locator(".js-plotly-plot .ytick text", { hasText: "</s>" }).waitFor();
});
