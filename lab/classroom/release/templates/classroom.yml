# Runs the public checks at each push. The run's summary shows your progress, and it fails if an answer
# that you have written is wrong. Grades come from hidden tests, which your instructor runs.
name: Public checks
on: [push, workflow_dispatch]
permissions:
  contents: read
concurrency:
  group: ${{ github.ref }}
  cancel-in-progress: true
jobs:
  run-autograding-tests:
    runs-on: ubuntu-latest
    timeout-minutes: 20
    steps:
      - uses: actions/checkout@v4
        with:
          persist-credentials: false
      - uses: actions/setup-node@v4
        with:
          node-version: 24
      - name: Public checks
        shell: bash # which fails if any part of a pipe does
        # Indented, the text is a block of code in Markdown.
        run: node lab/bin/mtlab.js check | sed 's/^/    /' | tee -a "$GITHUB_STEP_SUMMARY"
