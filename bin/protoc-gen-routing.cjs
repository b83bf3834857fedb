#!/usr/bin/env node
// CommonJS, because Node.js starts it sooner than an ES module.
// Loading node:tty takes some milliseconds, and a compiler's pipe is no device.
const isTerminal = () =>
  require("node:fs").fstatSync(0).isCharacterDevice() && require("node:tty").isatty(0);
const isPlugin = process.argv.length === 2 && !isTerminal();
require(isPlugin ? "../dist/plugin-main.cjs" : "../dist/cli-main.cjs");
