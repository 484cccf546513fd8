import { fileURLToPath } from "node:url";
import { defineConfig } from "vitest/config";

export default defineConfig({
  resolve: { alias: [{ find: /^mtlab$/, replacement: fileURLToPath(new URL("lab/index.ts", import.meta.url)) }] },
  test: {
    include: ["tests/**/*.test.ts"],
    // The grader runs tests/hidden/ against a submission.
    exclude: ["tests/hidden/**"],
    setupFiles: ["tests/support/setup.ts"],
    testTimeout: 300_000,
    hookTimeout: 300_000,
  },
});
