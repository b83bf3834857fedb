#!/usr/bin/env node
// CommonJS, because Node.js starts it sooner than an ES module.
require("../dist/plugin-main.cjs");
