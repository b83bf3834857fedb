#!/usr/bin/env node
// A plugin that generates nothing, and saves its request for `readRecords`.
import { createWriteStream } from "node:fs";
import { join } from "node:path";
import { recordsVariable } from "../../support/identity.js";

/** A CodeGeneratorResponse that accepts proto3 `optional` and every edition. */
const response = Buffer.from("100318e60720ffffffff07", "hex");

const name = `${process.pid}-${process.hrtime.bigint()}`;
process.stdin
  .pipe(createWriteStream(join(process.env[recordsVariable] ?? ".", name)))
  .on("close", () => process.stdout.write(response));
