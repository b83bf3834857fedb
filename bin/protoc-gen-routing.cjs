#!/usr/bin/env node
// By default buf starts the plugin once for each directory, so its start-up matters most.
// This is CommonJS, because Node.js starts that sooner than an ES module.
// Loading node:tty takes some milliseconds, and a compiler's pipe is no device.
const isTerminal = () =>
  require("node:fs").fstatSync(0).isCharacterDevice() && require("node:tty").isatty(0);
const isPlugin = process.argv.length === 2 && !isTerminal();
const main = isPlugin ? "../dist/plugin-main.cjs" : "../dist/cli-main.cjs";
try {
  require.resolve(main);
} catch {
  console.error(
    'protoc-gen-routing: this copy was not built, because its install ran no scripts; run "npm ci && npm pack" in a clone of its repository, and install the tarball that this makes',
  );
  process.exit(isPlugin ? 1 : 2);
}
require(main);
