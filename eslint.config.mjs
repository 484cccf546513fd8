import js from "@eslint/js";
import globals from "globals";
import tseslint from "typescript-eslint";

/** The folders of lab/, from the top. Each may import from its own tier and from those below. */
const TIERS = [
  ["cli"],
  ["release", "demo", "reproduce", "setup", "kernel"],
  ["grade", "results"],
  ["check", "course", "notebook", "sandbox"],
  ["train"],
  ["translate", "plot"],
  ["model", "corpus", "metrics"],
  ["text"],
  ["tensor"],
  ["io", "math"],
];

/** How far up lab/ is depends on how deep the importing file lies, so there is a rule for each depth. */
const importDirection = TIERS.flatMap((folders, tier) =>
  [1, 2, 3].map((depth) => {
    const above = [...TIERS.slice(0, tier).flat(), "\\.\\.\\x2f(solutions|tests|bench)"].join("|");
    const source = `[source.value=/^(\\.\\.\\x2f){${depth}}(${above})(\\x2f|$)/]`;
    const selector = `:matches(ImportDeclaration, ImportExpression, ExportNamedDeclaration, ExportAllDeclaration)${source}`;
    const message = "Imports run one way: see docs/architecture.md.";
    return {
      files: folders.map((folder) => `lab/${folder}/${"*/".repeat(depth - 1)}*.ts`),
      rules: { "no-restricted-syntax": ["error", { selector, message }] },
    };
  }),
);

export default tseslint.config(
  { ignores: ["dist", "runs", "grades"] },
  js.configs.recommended,
  tseslint.configs.recommended,
  { languageOptions: { globals: globals.node } },
  { files: ["**/*.js", "**/*.cjs"], rules: { "@typescript-eslint/no-require-imports": "off" } },
  {
    files: ["lab/**/*.ts", "solutions/src/**/*.ts"],
    rules: { "@typescript-eslint/explicit-module-boundary-types": "error" },
  },
  importDirection,
);
