#!/usr/bin/env node
// A plugin that generates nothing, and saves its input for `readRecords`.
import { createWriteStream } from "node:fs";
import { join } from "node:path";
import { create, toBinary } from "@bufbuild/protobuf";
import {
  CodeGeneratorResponse_Feature,
  CodeGeneratorResponseSchema,
  Edition,
} from "@bufbuild/protobuf/wkt";
import { recordsVariable } from "../../support/identity.js";

const { PROTO3_OPTIONAL, SUPPORTS_EDITIONS } = CodeGeneratorResponse_Feature;
// Without these, the compiler would fail for a proto that uses `optional` or editions.
const response = create(CodeGeneratorResponseSchema, {
  supportedFeatures: BigInt(PROTO3_OPTIONAL | SUPPORTS_EDITIONS),
  minimumEdition: Edition.EDITION_PROTO2,
  maximumEdition: Edition.EDITION_MAX,
});

const name = `${process.pid}-${process.hrtime.bigint()}`;
process.stdin
  .pipe(createWriteStream(join(process.env[recordsVariable] ?? ".", name)))
  .on("close", () => process.stdout.write(toBinary(CodeGeneratorResponseSchema, response)));
