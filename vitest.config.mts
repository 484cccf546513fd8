import { availableParallelism } from "node:os";
import { fileURLToPath } from "node:url";
import { defineConfig } from "vitest/config";
import { BaseSequencer } from "vitest/node";

/** On a fresh clone vitest knows no durations, and a long file that starts last leaves the other cores idle. */
const LONGEST =
  /answered|own-course|site\/course|published\/import|exercises\.test|install|grade\/(batch|course|lateness|properties)|docs-commands|train\.test|term|windows|gpu/;

class LongestFirst extends BaseSequencer {
  async sort(files) {
    const rank = ({ moduleId }) => Number(LONGEST.test(moduleId));
    return (await super.sort(files)).sort((a, b) => rank(b) - rank(a));
  }
}

export default defineConfig({
  resolve: {
    alias: [
      { find: /^mtlab$/, replacement: fileURLToPath(new URL("lab/index.ts", import.meta.url)) },
      // The build's copy. The installed one brings a second TensorFlow.js, whose gradients would replace ours.
      {
        find: /^danfojs-node$/,
        replacement: fileURLToPath(new URL("dist/node_modules/danfojs-node/index.js", import.meta.url)),
      },
    ],
  },
  test: {
    include: ["tests/**/*.test.ts"],
    // The grader runs tests/hidden/ against a submission.
    exclude: ["tests/hidden/**"],
    setupFiles: ["tests/support/setup.ts"],
    // Most of the time goes to child processes, so use every core, and keep the native backend to one each.
    maxWorkers: Math.min(availableParallelism(), 6),
    env: { TF_NUM_INTRAOP_THREADS: "1" },
    sequence: { sequencer: LongestFirst },
    testTimeout: 300_000,
    hookTimeout: 300_000,
  },
});
