#!/usr/bin/env node
// CommonJS, because Node.js starts it sooner than an ES module.
const isPlugin = process.argv.length === 2 && !require("node:tty").isatty(0);
require(isPlugin ? "../dist/plugin-main.cjs" : "../dist/cli-main.cjs");
