#!/usr/bin/env node
// Plain JavaScript, because it runs before anything is installed or compiled.
require("./prepare.js").prepare();
require("../../dist/lab/cli/main.js").main(process.argv.slice(2));
