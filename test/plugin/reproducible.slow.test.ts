import { expect, test } from "vitest";
import cases from "../cases.json";
import { generate } from "../support/compile.js";
import { serviceOf } from "../support/proto-text.js";
import { pluginPath } from "../support/tools.js";

const protosWith = (rules) =>
  Object.fromEntries(
    ["i", "j"].map((name) => [
      `${name}/test.proto`,
      serviceOf(rules).replace("package test;", `package ${name};`).replace("Call0", "Import"),
    ]),
  );

// protoplugin sorts imported names by the locale, so each interceptor's are tried.
test.each(["connect", "grpc-js", "nice-grpc", "protobuf-ts"])(
  "bytes are the same in any folder, locale, time zone, compiler and strategy, with %s",
  (interceptor) => {
    // The functions do not depend on the interceptor, so one run has all of them.
    const protos = protosWith(interceptor === "connect" ? cases.valid : cases.valid.slice(0, 3));
    const options = `target=ts+js+dts,interceptor=${interceptor}`;
    const { files } = generate(protos, { options, env: { LC_ALL: "C", TZ: "UTC" } });
    expect(Object.keys(files)).toHaveLength(6);
    for (const locale of ["tr_TR", "lt_LT", "et_EE", "cs_CZ", "da_DK", "haw_US", "az_AZ"]) {
      const env = { LC_ALL: `${locale}.UTF-8`, TZ: "Pacific/Kiritimati" };
      expect(generate(protos, { options, env }).files, locale).toEqual(files);
    }
    for (const strategy of ["directory", "all"]) {
      const plugins = [{ local: pluginPath, out: "gen", opt: options, strategy }];
      const flags = ["--template", JSON.stringify({ version: "v2", plugins })];
      expect(generate(protos, { compiler: "buf", flags }).files).toEqual(files);
    }
  },
);
