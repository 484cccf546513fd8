// A student's first exercise, in real JupyterLab in Chromium, with the network off.
// MTLAB_SCREENSHOTS=docs also takes the README's picture.
import path from "node:path";
import { expect } from "vitest";
import { scratch } from "../support/cli";
import { offlinePage, startLab } from "../support/jupyterlab";
import { testWith } from "../support/outside";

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

testWith("judges", "chromium")(
  "a stub, a wrong answer, its diagnosis, the right answer and a plot",
  async ({ onTestFinished }) => {
    const lab = await startLab(scratch());
    onTestFinished(lab.stop);
    const { browser, page, refused } = await offlinePage({
      deviceScaleFactor: process.env.MTLAB_SCREENSHOTS ? 2 : 1,
    });
    onTestFinished(() => browser.close());
    const { origin } = new URL(lab.address);
    expect((await fetch(`${origin}/api/contents`)).status).toBe(403);

    const notebook = page.locator(".jp-NotebookPanel:not(.lm-mod-hidden)");
    const active = notebook.locator(".jp-Cell.jp-mod-active");
    const cellWith = (text) =>
      notebook.locator(".jp-CodeCell", { has: page.locator(".cm-content", { hasText: text }) }).first();

    /** Walks through the cells with an arrow key, since JupyterLab draws only those in sight. */
    async function goTo(text, key = "ArrowDown") {
      await page.keyboard.press("Escape");
      for (let i = 0; !(await active.locator(".cm-content").textContent()).includes(text); i++) {
        expect(i, `a cell with ${text}`).toBeLessThan(80);
        await page.keyboard.press(key);
      }
    }

    async function run(source?) {
      if (source) {
        await active.locator(".cm-content").click();
        await page.keyboard.press("ControlOrMeta+A");
        await page.keyboard.insertText(source);
      }
      const prompt = active.locator(".jp-InputPrompt");
      const before = await prompt.textContent();
      await page.keyboard.press("ControlOrMeta+Enter");
      await prompt.filter({ hasText: /\d/, hasNotText: /\d/.test(before) ? before : undefined }).waitFor();
      return active.locator(".jp-OutputArea");
    }

    async function answerAndCheck(source?) {
      await goTo("function attentionWeights", source ? "ArrowUp" : "ArrowDown");
      await run(source);
      await goTo('check("attention")');
      return (await run()).innerText();
    }

    await page.goto(lab.address);
    await notebook.locator('a[href*="04-attention"]').click();
    await notebook.getByText("How does a translator know").first().waitFor();
    await page.getByText("TypeScript (mtlab) | Idle").waitFor();
    await cellWith('from "mtlab"').locator(".jp-InputPrompt").click();
    expect(await (await run()).innerText()).toContain("wasm backend");

    expect(await answerAndCheck()).toMatch(/not written yet/i);
    expect(await answerAndCheck(answer("heads * headWidth"))).toContain(
      "Each head has its own, smaller width",
    );
    if (process.env.MTLAB_SCREENSHOTS) {
      await active.evaluate((cell) => cell.scrollIntoView({ block: "end" }));
      await page.mouse.move(0, 0);
      await page.addStyleTag({
        content: ".jp-cell-toolbar, .jp-Collapser { visibility: hidden !important }",
      });
      const [top, bottom] = [
        await cellWith("function attentionWeights").boundingBox(),
        await active.boundingBox(),
      ];
      const clip = {
        x: top.x + 16,
        y: top.y,
        width: top.width - 16,
        height: bottom.y + bottom.height - top.y,
      };
      await page.screenshot({ path: path.join(process.env.MTLAB_SCREENSHOTS, "check.png"), clip });
    }
    expect(await answerAndCheck(answer("headWidth"))).toMatch(/✓|passed/i);

    await goTo("const vectors");
    const labels = (await run(PLOT)).locator(".js-plotly-plot .ytick text");
    await labels.first().waitFor();
    expect(await labels.allTextContents()).toEqual(["<s>", "$a$", "</s>"]);

    const brightness = () =>
      labels.first().evaluate((label) => Number(/\d+/.exec(getComputedStyle(label).fill)[0]));
    expect(await brightness()).toBeLessThan(80);
    for (const item of ["Settings", "Theme", "JupyterLab Dark"])
      await page
        .getByRole("menuitem")
        .or(page.getByRole("menuitemcheckbox"))
        .getByText(item, { exact: true })
        .click();
    await expect.poll(brightness, { timeout: 60_000 }).toBeGreaterThan(180);
    if (process.env.KSHOT) await page.screenshot({ path: process.env.KSHOT });
    expect(refused).toEqual([]);

    // File, Save and Export Notebook As, HTML.
    await page.keyboard.press("ControlOrMeta+S");
    const saved = async () =>
      (
        await page.request.get(`${origin}/files/notebooks/04-attention.ipynb${new URL(lab.address).search}`)
      ).text();
    await expect.poll(saved, { timeout: 60_000 }).toContain("mtlab-figure");
    expect((await saved()).length).toBeLessThan(100_000);
    const exported = await page.request.get(
      `${origin}/nbconvert/html/notebooks/04-attention.ipynb${new URL(lab.address).search}`,
      { timeout: 120_000 },
    );
    const html = await exported.text();
    await page.goto("about:blank");
    await lab.stop();
    await page.setContent(html);
    await page.locator(".js-plotly-plot .ytick text", { hasText: "</s>" }).waitFor();
  },
);
