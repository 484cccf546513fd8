// The linter's rule for the floor plan that lab/README.md draws. Imports of types and `import()` count too.
import fs from "node:fs";
import { isBuiltin } from "node:module";
import { posix as path } from "node:path";
import ts from "typescript";

const ROOT = new URL("..", import.meta.url);

/** From the top. A group imports only from those after it. */
const GROUPS = [
  "bin",
  "cli",
  "tools",
  "index.ts",
  "library.ts",
  "authoring",
  "classroom",
  "toolkit",
  "runs",
  "published",
  "storage",
  "translation",
  "text",
  "tensor",
  "plot",
  "shared",
];

/** What may touch Node. Everything else in lab/ is the portable core, which reaches the machine through `host`. */
const EDGE = [
  /^lab\/(authoring|bin|cli|index\.ts|shared\/node)/,
  /^lab\/tools\/(?!kernel\/(editor|failures|libraries|messages|session|show-value)\.ts|site\/(page\/|restore\/|protocol)|home\/page\/|jupyter\/)/,
  /^lab\/classroom\/(grade|ledger|marks|quiz|records|release|reports|roster|sandbox)\//,
  /^lab\/classroom\/(check\/check-saved|course\/seed|notebook\/last-run)\.ts/,
  /^lab\/text\/tokenizer\/files\/hub\.ts/,
  /^lab\/published\/convert\/(export|import)-model\.ts/,
  /^lab\/text\/corpus\/(hub-dataset|open|output-folder|prepare|published|read-\w+)\.ts/,
];
const NODE_GLOBALS = new Set(["process", "Buffer", "require", "__dirname", "__filename", "setImmediate"]);

const isEdge = (file) => EDGE.some((pattern) => pattern.test(file));
const rank = (file) => (file.startsWith("lab/") ? GROUPS.indexOf(file.split("/")[1]) : -1);

function resolve(from, specifier) {
  const base = path.join(path.dirname(from), specifier);
  const found = [`${base}.ts`, `${base}/index.ts`].find((file) => fs.existsSync(new URL(file, ROOT)));
  return specifier.startsWith(".") ? (found ?? base) : undefined;
}

/** An import joins two files, their folders, and the two sibling folders in which their paths part. */
function links(from, to) {
  const [a, b] = [from, to].map((file) => path.dirname(file).split("/"));
  const depth = a.findIndex((part, i) => part !== b[i]) + 1;
  const siblings =
    depth > 0 && depth <= b.length ? [[a, b].map((it) => `${it.slice(0, depth).join("/")}/**`)] : [];
  return [[from, to], [a.join("/"), b.join("/")], ...siblings].filter(([start, end]) => start !== end);
}

let graph;

function readGraph() {
  const next = new Map();
  for (const name of fs.readdirSync(new URL("lab", ROOT), { recursive: true })) {
    if (!name.endsWith(".ts")) continue;
    const file = `lab/${name.replaceAll("\\", "/")}`;
    for (const { fileName } of ts.preProcessFile(fs.readFileSync(new URL(file, ROOT), "utf8"))
      .importedFiles) {
      const target = resolve(file, fileName);
      for (const [a, b] of target ? links(file, target) : []) next.set(a, (next.get(a) ?? new Set()).add(b));
    }
  }
  return next;
}

function wayBack([from, to]) {
  const ways = new Map([[to, [from, to]]]);
  for (const [place, way] of ways)
    for (const next of (graph ??= readGraph()).get(place) ?? [])
      if (!ways.has(next)) ways.set(next, [...way, next]);
  return ways.get(from);
}

export const floorPlan = {
  create(context) {
    const file = path.relative(context.cwd.replaceAll("\\", "/"), context.filename.replaceAll("\\", "/"));
    const notPortable = (node, what) =>
      context.report({
        node,
        message: `The portable core can't use ${what}. Go through lab/shared/host.ts.`,
      });

    function checkImport(node) {
      const specifier = (node.source ?? node.argument?.literal)?.value;
      if (typeof specifier !== "string") return;
      const target = resolve(file, specifier);
      const isType = node.importKind === "type" || node.exportKind === "type" || node.type === "TSImportType";
      if (!isEdge(file) && !isType && (target ? isEdge(target) : isBuiltin(specifier)))
        notPortable(node, specifier);
      if (!target) return;
      if (rank(target) < rank(file))
        return context.report({ node, message: `Imports run down ${GROUPS.join(" → ")}.` });
      const ring = links(file, target).map(wayBack).find(Boolean);
      if (ring) context.report({ node, message: `This import is part of a cycle: ${ring.join(" → ")}.` });
    }

    return {
      "ImportDeclaration, ImportExpression, ExportNamedDeclaration, ExportAllDeclaration, TSImportType":
        checkImport,
      "Program:exit"({ body: [first] }) {
        if (isEdge(file) || !first) return;
        const { globalScope } = context.sourceCode.scopeManager;
        for (const { identifier } of [
          ...globalScope.through,
          ...globalScope.variables.flatMap((it) => it.references),
        ])
          if (NODE_GLOBALS.has(identifier.name)) notPortable(identifier, identifier.name);
      },
    };
  },
};
