#!/usr/bin/env node
// A plugin that generates nothing, and saves its input for `readRecords`.
import { createWriteStream } from "node:fs";
import { join } from "node:path";
import { BinaryWriter, WireType } from "@bufbuild/protobuf/wire";
import { recordsVariable } from "../../support/identity.js";

// A CodeGeneratorResponse, without which the compiler would fail for `optional` and for editions.
// It is written by field number, because loading its schema would slow every start.
const response = new BinaryWriter();
response.tag(2, WireType.Varint).uint64(1 | 2); // supported_features: proto3 optional, editions
response.tag(3, WireType.Varint).int32(998); // minimum_edition: EDITION_PROTO2
response.tag(4, WireType.Varint).int32(0x7fffffff); // maximum_edition: EDITION_MAX

const folder = process.env[recordsVariable] ?? ".";
const record = createWriteStream(join(folder, `${process.pid}-${process.hrtime.bigint()}`));
record.on("error", ({ message }) => {
  console.error(`cannot write to ${folder}: ${message}`);
  process.exit(1);
});
process.stdin.pipe(record).on("close", () => process.stdout.write(response.finish()));
