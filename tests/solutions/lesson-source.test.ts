import { expect, test } from "vitest";
import { readAnswerModule, stubSource } from "../../lab/authoring/answer-module";
import { variantSource } from "../../lab/authoring/evaluate";
import { parseLesson } from "../../lab/authoring/lesson-source";
import { SOURCES } from "../support/catalog";

test("a lesson is cut at headings, code cells and blocks, but not inside a fence", () => {
  const text =
    "# T\n\nWhy? It takes about 5 minutes.\n\n```text\n## kept\n```\n\n## Two\n\n```ts\n1;\n```\n\n::: exercise a/b\nx\n---\ny\n:::\n";
  expect(parseLesson(text, "t.md")).toEqual({
    title: "T",
    summary: "Why?",
    minutes: 5,
    blocks: [
      { kind: "prose", text: "# T\n\nWhy? It takes about 5 minutes.\n\n```text\n## kept\n```" },
      { kind: "prose", text: "## Two" },
      { kind: "code", text: "1;" },
      { kind: "exercise", topic: "a", id: "b", hints: ["x", "y"] },
    ],
  });
});

test.each([
  ["no title", /must begin with "# Title"/],
  ["# T\n\n```ts\n1", /line 3: this block has no closing/],
  ["# T\n\n::: exercize a/b\n:::", /line 3: expected/],
  ["# T\n\n::: question q 1\nWhy?\n---\nBecause.\n:::", /a mark scheme/],
])("a slip in a lesson's source is located (%#)", (text, message) =>
  expect(() => parseLesson(text, "t.md")).toThrow(message),
);

test("a stub holds nothing of its solution, and an edit must fit exactly one place", () => {
  const module = readAnswerModule(SOURCES, { topic: "attention", id: "masks" });
  expect(stubSource(module)).toContain('return todo("causalMask");');
  expect(stubSource(module)).not.toMatch(/reshape|SOLUTION/);
  expect(variantSource(module, { id: "v", edits: [["key .lessEqual( query )", "'$&'"]] })).toContain(
    "return '$&';",
  );
  expect(() => variantSource(module, { id: "v", edits: [["reshape", ""]] })).toThrow(/occurs 3 times/);
});
