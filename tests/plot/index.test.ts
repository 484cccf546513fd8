import fc from "fast-check";
import { expect, test } from "vitest";
import * as plot from "../../lab/plot";
import { curvesFigure, histogramFigure } from "../../lab/plot/charts";
import { captureHtml, htmlPage } from "../../lab/plot/page";
import { treeFigure } from "../../lab/plot/tree";
import { tf } from "../../lab/tensor";
import { offlinePage } from "../support/jupyterlab";
import { testWith } from "../support/outside";

const SEEDED = { seed: 1, numRuns: 60 };
const pictureIn = (html) => Buffer.from(/base64,([^"]*)"/.exec(html)[1], "base64").toString();

test("outside a notebook nothing happens", () => {
  const draw = () => expect.unreachable();
  expect(plot.heatmap(null)).toBeUndefined();
  plot.steps(["a"], draw);
});

test.each([
  [() => plot.heatmap(tf.zeros([1, 2, 3])), "a matrix (rank 2), and got a tensor of shape [1, 2, 3]"],
  [() => plot.heatmap([[1, 2], [3]]), "row 1 has 1"],
  [() => plot.heatmap([[1, 2]], { columns: ["a"] }), "1 column labels, and needs 2"],
  [() => plot.heatmap(tf.zeros([600, 600])), "at most 250000 cells"],
  [() => plot.lines({ loss: { x: [1], y: [1, 2] } }), '1 x values for "loss"'],
  [() => plot.lines([tf.scalar(1)] as never), "arraySync"],
])("says what is wrong with its input: %#", (draw, message) =>
  expect(() => captureHtml(draw)).toThrow(message),
);

test("a heat map's cell rounds only what follows the point", () => {
  const picture = pictureIn(
    captureHtml(() => plot.heatmap([[0.126, 12.34, -12345.6]], { showValues: true })),
  );
  for (const text of ["0.13", "12.3", "-12346"]) expect(picture).toContain(`>${text}<`);
});

test("any numbers give a picture with finite coordinates", () => {
  const values = fc.array(fc.oneof(fc.float(), fc.integer(), fc.constantFrom(0, NaN, -Infinity)), {
    maxLength: 6,
  });
  const property = fc.property(values, fc.boolean(), (numbers, logY) => {
    const labels = numbers.map(String).map((_, i) => `n${i}`);
    const drawings = [
      () => plot.lines(numbers, { logY }),
      () => plot.histogram(numbers),
      () => plot.bars(labels, numbers),
    ];
    if (numbers.length > 0) drawings.push(() => plot.heatmap([numbers], { showValues: false }));
    for (const draw of drawings) expect(pictureIn(captureHtml(draw))).not.toMatch(/NaN|Infinity|undefined/);
  });
  fc.assert(property, SEEDED);
});

test("a histogram counts each value once, in the bin that holds it", () => {
  const property = fc.property(fc.array(fc.integer({ min: -500, max: 500 }), { minLength: 1 }), (values) => {
    const bars = histogramFigure(values, { bins: 7 }).panels[0].marks[0] as {
      x: number[];
      y: number[];
      width: number;
    };
    const near = (centre) => values.filter((value) => Math.abs(value - centre) < bars.width / 0.9 / 2).length;
    expect(bars.y).toEqual(bars.x.map(near));
    expect(bars.y.reduce((a, b) => a + b)).toBe(values.length);
  });
  fc.assert(property, SEEDED);
});

test("a long line is thinned, and keeps its spike", () => {
  const losses = Array.from({ length: 200_000 }, (_, i) => (i === 123_457 ? 50 : Math.sin(i)));
  expect(curvesFigure(losses, {}, true).panels[0].marks[0]).toMatchObject({
    x: expect.arrayContaining([123_457]),
  });
  expect(captureHtml(() => plot.lines(losses)).length).toBeLessThan(50_000);
});

test("the nodes of a tree never share a place, and stay inside the figure", () => {
  const { node } = fc.letrec((tie) => ({
    node: fc.record({
      label: fc.string(),
      children: fc.oneof({ maxDepth: 3 }, fc.constant([]), fc.array(tie("node"), { maxLength: 3 })),
    }),
  }));
  const property = fc.property(node, (root) => {
    const [{ marks, height }] = treeFigure(root as never, {}).panels;
    const boxes = marks.filter((mark) => mark.kind === "box");
    expect(new Set(boxes.map(({ x, y }) => `${x} ${y}`)).size).toBe(boxes.length);
    expect(boxes.every(({ y }) => y > 0 && y < height)).toBe(true);
  });
  fc.assert(property, SEEDED);
});

test("a page without figures leaves plotly.js out", () => {
  expect(htmlPage({ title: "Grades", body: captureHtml(() => plot.table([{ a: 1 }])) }).length).toBeLessThan(
    2000,
  );
});

testWith("chromium")(
  "a page draws offline, keeps text as text, and has pictures without scripts",
  async ({ onTestFinished }) => {
    const text = "</script><s>&lt;%{x}$a$";
    const body = captureHtml(() => {
      plot.heatmaps([[[1]]], {
        rows: [text],
        columns: [text],
        titles: [text],
        title: text,
        xLabel: text,
        yLabel: text,
      });
      plot.lines({ [text]: [1, 2] });
      plot.tree({ label: text, note: text });
      plot.table([{ [text]: text }]);
      plot.steps(["first", "second"], (step) => plot.bars([[text, "later \u0001"][step]], [1]));
    });
    const { browser, page, refused } = await offlinePage({ colorScheme: "dark" });
    onTestFinished(() => browser.close());
    const errors = [];
    page.on("pageerror", (error) => errors.push(error));

    await page.setContent(body.replace(/<script.*?<\/script>/gs, ""));
    const widths = await page
      .locator("img:visible")
      .evaluateAll((images: HTMLImageElement[]) => images.map((image) => image.naturalWidth));
    expect(widths.map((width) => width > 0)).toEqual([true, true, true, true]);

    await page.setContent(htmlPage({ title: text, body }));
    await page.locator(".mtlab-step .xtick").waitFor();
    const shown = await page.locator(".main-svg text, td, th").allTextContents();
    expect(shown.join("\n").split(text).length - 1).toBe(12);
    expect(
      await page
        .locator(".xtick text")
        .first()
        .evaluate((label) => getComputedStyle(label).fill),
    ).toBe("rgb(255, 255, 255)");
    await page.getByRole("slider").fill("1");
    await page.locator(".xtick", { hasText: "later" }).waitFor();
    expect([errors, refused]).toEqual([[], []]);
  },
);
