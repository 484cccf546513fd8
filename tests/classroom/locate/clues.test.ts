// Where an answer first goes wrong, also when no edit mends it. These run in the sandbox, as `mtlab check` does.
import { expect, test, vi } from "vitest";
import { checkNotebooks } from "../../../lab/classroom/check/check-saved";
import { ownCourse } from "../../../lab/classroom/course/course-file";
import { scratch } from "../../support/cli";
import { answered, cellOf, save } from "../../support/notebooks";

const ANSWERS = {
  "word-scores": `function wordScores(states, words) {
  const products = states.abs().exp().expandDims(1).mul(words.abs().exp().expandDims(0));
  const twice = products.add(products);
  return twice.add(1).square();
}`,
  softmax: `function softmax(scores) {
  const low = scores.abs().neg().sub(1);
  const roots = low.sqrt();
  return roots.mul(scores).add(3);
}`,
  "count-tokens": `function countTokens(x) {
  let count = 0;
  while (count >= 0) {
    for (let i = 0; i < 50; i++) count = (count + 1) % 7;
  }
  return count;
}`,
};

test("the first wrong shape, the first NaN and an endless loop are found", async () => {
  const notebook = answered("01-tensors");
  for (const [id, source] of Object.entries(ANSWERS)) cellOf(notebook, id).source = source;
  notebook.cells = notebook.cells.filter(({ id }) => id === "setup" || id in ANSWERS);
  const notices = vi.spyOn(console, "error").mockImplementation(() => {});
  const { lessons } = await checkNotebooks([save(scratch(), "work.ipynb", notebook)], ownCourse());
  expect(notices.mock.calls.join()).toContain(
    "count-tokens: The loop on line 3 of your cell is still running",
  );
  const told = (id) => {
    const { message, details } = lessons[0].exercises.find((it) => it.id === id);
    return [message, ...details].join("\n");
  };
  expect(told("word-scores")).toMatch(/wrong shape, \[2, 4, 3\], first arises on line 2/);
  expect(told("softmax")).toMatch(/first NaN arises on line 3.*\nLine 3: `const roots = low.sqrt\(\);`/);
  expect(told("count-tokens")).toMatch(/loop on line 3 of your cell was still running[^]*did not finish/);
}, 300_000);
