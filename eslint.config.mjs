import js from "@eslint/js";
import globals from "globals";
import tseslint from "typescript-eslint";
import { floorPlan } from "./.ci/floor-plan.mjs";

export default tseslint.config(
  { ignores: ["dist", "runs", "site", "grades"] },
  js.configs.recommended,
  tseslint.configs.recommended,
  { languageOptions: { globals: globals.node } },
  { files: ["**/*.js", "**/*.cjs"], rules: { "@typescript-eslint/no-require-imports": "off" } },
  {
    files: ["lab/**/*.ts", "solutions/src/**/*.ts"],
    rules: { "@typescript-eslint/explicit-module-boundary-types": "error" },
  },
  { rules: { "@typescript-eslint/no-unused-vars": ["error", { ignoreRestSiblings: true }] } },
  {
    files: ["lab/**/*.ts"],
    ignores: ["lab/shared/node/write.ts"],
    rules: {
      "no-restricted-properties": [
        "error",
        ...["rmSync", "renameSync", "cpSync"].map((property) => ({
          object: "fs",
          property,
          message: "On Windows it can fail. Use lab/shared/node/write.ts.",
        })),
      ],
    },
  },
  {
    files: ["lab/**/*.ts", "solutions/src/**/*.ts"],
    ignores: ["lab/tensor/kernels/engine.ts"],
    rules: {
      "no-restricted-syntax": [
        "error",
        {
          selector: "MemberExpression[object.name='tf'][property.name='engine']",
          message: "Only lab/tensor/kernels/engine.ts touches TensorFlow.js's private state.",
        },
      ],
    },
  },
  { files: ["lab/**/*.ts"], plugins: { lab: { rules: { floorPlan } } }, rules: { "lab/floorPlan": "error" } },
);
