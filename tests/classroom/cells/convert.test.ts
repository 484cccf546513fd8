import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { convertCell } from "../../../lab/classroom/cells/convert";
import { createScope, explainError } from "../../../lab/classroom/cells/execute";

/** Runs the cells in a new scope, each after a trip through JSON, and gives the last one's value. */
async function run(...cells) {
  const scope = createScope();
  let value;
  for (const cell of cells) value = await scope.run(JSON.parse(JSON.stringify(convertCell(cell))));
  return value;
}

describe("names across cells", () => {
  test.each([
    ["shorthand", ["const model = 1", "({ model })"], { model: 1 }],
    ["assignment to shorthand", ["let a = 1, b = 2", "({ a, b = 7 } = { a: 5 } as any)", "[a, b]"], [5, 7]],
    [
      "a redefined function",
      ["function f() { return 1 }", "const g = () => f()", "function f() { return 2 }", "g()"],
      2,
    ],
    ["one variable, not a copy", ["let n = 0; function up() { n++ }", "n = 10; up()", "n"], 11],
    ["a function used above its declaration", ["const a = f(); function f() { return 3 }", "a"], 3],
    ["a default that uses its neighbour", ["const a = 9", "const { a, b = a } = { a: 1 } as any", "b"], 1],
    [
      "shadowing",
      ["const x = 1", "[((x) => x)(2), [3].map(function x() { return typeof x })[0], x]"],
      [2, "function", 1],
    ],
    ["properties and labels", ["const a = 1", "a: for (;;) break a; ({ a: 2, [a]: 3 })"], { a: 2, 1: 3 }],
    [
      "classes",
      ["class A { static one = new A(); v = 1 }", "class B extends A {}", "new B().v + A.one.v"],
      2,
    ],
    [
      "enums and namespaces",
      ["enum E { A = 2, B = A * 2 }; namespace N { export const v = 1 }", "E.B + N.v"],
      5,
    ],
    ["var in a block", ["for (var i = 0; i < 3; i++) {}", "i"], 3],
    ["a type and a value of one name", ["const T = 1", "interface T {}; const t: T = T; t"], 1],
    ["a global's name", ["const performance = 3", "performance"], 3],
    ["typeof of an unknown name", ["[typeof nothing, typeof Math]"], ["undefined", "object"]],
    ["declare", ["const k = 4", "declare const k: number; k"], 4],
    [
      "exports",
      ["export const a = 1; export default function f() { return 2 }; export { a as b }", "a + f()"],
      3,
    ],
    [
      "imports",
      [
        'import p, { sep as s, type X } from "node:path"; import * as q from "node:path"',
        "p === q && s === p.sep",
      ],
      true,
    ],
    [
      "await",
      [
        "const a = await (Promise.resolve(1));await a",
        "for await (const v of [a]) var w = v",
        "w + await import('node:os').then(() => 1)",
      ],
      2,
    ],
    ["no semicolons", ["const a = 1\nlet b\nfor (const v of [a]) b = v // done", "b // the value"], 1],
    ["Windows line ends", ["import {\r\n sep } from 'node:path'\r\nconst a = 1\r\n", "a"], 1],
  ])("%s", async (_, cells, expected) => expect(await run(...cells)).toEqual(expected));

  test("any cell can run twice", async () => {
    const cell =
      'import { sep } from "node:path"; const a = 1; let b = 2; class C {}; enum E { X }; function f() {}';
    expect(await run(cell, cell, "a + b")).toBe(3);
  });

  test("a function can be swapped, even for a caller in its own cell, and scopes are apart", async () => {
    const [scope, other] = [createScope(), createScope()];
    await scope.run(convertCell("function f() { return 1 }\nfunction g() { return f() + h() }"));
    scope.set("f", () => 10);
    scope.set("h", () => 5);
    expect((scope.get("g") as () => number)()).toBe(15);
    expect([other.get("g"), other.names(), "g" in globalThis]).toEqual([undefined, [], false]);
  });

  test("cutting a program into cells never changes its result", async () => {
    const name = fc.constantFrom("a", "b", "c");
    const statement = fc
      .tuple(fc.nat(5), name, name)
      .map(
        ([kind, x, y]) =>
          [
            `${x} = (${y} * 3 + 1) % 101;`,
            `[${x}, ${y}] = [${y} + 1, ${x}];`,
            `for (let i = 0; i < 3; i++) ${x} += i + ({ ${y} }).${y} % 7;`,
            `{ let ${x} = 5; ${y} += ${x}; }`,
            `${x} = ((${y}) => ${y} + ${x})(2);`,
            `do ${x}++; while (${x} % 4 !== ${y} % 1);`,
          ][kind],
      );
    const program = fc.array(
      fc.array(statement, { maxLength: 3 }).map((lines) => lines.join("")),
      { maxLength: 3 },
    );
    const property = fc.asyncProperty(program, async (middle) => {
      const start = "let a = 1, b = 2, c = 3;";
      expect(await run(start, ...middle, "[a, b, c]")).toEqual(
        new Function(`${start}${middle.join("")} return [a, b, c]`)(),
      );
    });
    await fc.assert(property, { seed: 1, numRuns: 25 });
  });
});

test("lists what a cell defines, imports and uses", () => {
  const cell = convertCell(
    'import { tf } from "mtlab";\nconst [a] = f(tf); function g(x: Tensor) { return a + x }',
  );
  expect(cell).toMatchObject({
    defines: ["a", "g"],
    uses: ["f", "tf"],
    imports: [{ from: "mtlab", names: { tf: "tf" } }],
  });
});

test("a syntax error has its place, and stops the cell", async () => {
  expect(convertCell("const a = 1;\nconst b = ;").diagnostics).toMatchObject([{ line: 2, column: 11 }]);
  await expect(run("const a = 1;\nconst b = ;")).rejects.toThrow("line 2: Expression expected");
});

test("an error leads back to the student's lines and names", async () => {
  const scope = createScope();
  const first =
    "import type {\n  A,\n} from 'a';\ninterface B {\n  c: 1;\n}\n\nfunction f() {\n  return [1,\n    one()];\n}";
  await scope.run(convertCell(first), "first");
  const error = await scope
    .run(convertCell("const one: any = 1;\n\nf();"), "second")
    .catch((thrown) => thrown);
  expect(explainError(error)).toMatchObject({
    message: "one is not a function",
    frames: [
      { cell: "first", line: 10, text: "    one()];" },
      { cell: "second", line: 3, text: "f();" },
    ],
  });
  await expect(run("missing + 1")).rejects.toThrow(new ReferenceError("missing is not defined"));
});

test.each(["while (true);", "for (;;) try { for (;;) {} } catch {}", "do {} while (true)"])(
  "the host can stop %s",
  async (source) => {
    let turns = 0;
    const onTurn = () => {
      if (++turns > 100) throw new Error("enough");
    };
    await expect(createScope({ onTurn }).run(convertCell(source))).rejects.toThrow("enough");
  },
);
