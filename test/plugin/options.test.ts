import { expect, test } from "vitest";
import { compile } from "../support/compile.js";
import { serviceOf, templates } from "../support/proto-text.js";

test.each([
  ["colour=red", /unknown option "colour"; valid options: target, messages, .*js_import_style/],
  ["target=py", /"target=py"; valid values of target: ts, js, dts/],
  ["target=ts+", /"target=ts\+"; valid values of target/],
  ["messages=gax", /"messages=gax".*: protobuf-es, ts-proto, protobuf-ts, protobufjs/],
  ["messages=constructor", /"messages=constructor"; valid values/],
  ["interceptor", /"interceptor".*: none, connect, grpc-js, nice-grpc, protobuf-ts/],
  ["messages=ts-proto,oneof=tagged", /"oneof=tagged".*: properties, unions, unions-value/],
  ["strict=yes", /"strict=yes".*: false, true/],
  ["js_import_style=amd", /"js_import_style=amd".*: module, legacy_commonjs/],
  [
    "oneof=unions,messages=protobuf-es",
    /"oneof=unions" does not go with messages=protobuf-es; it needs messages=ts-proto/,
  ],
  [
    "keep_case=true,messages=protobuf-es",
    /"keep_case=true".* needs messages=ts-proto or messages=protobufjs/,
  ],
  ["interceptor=connect,keep_case=true", /"keep_case=true" does not go with interceptor=connect;/],
  ["interceptor=connect,messages=ts-proto", /"interceptor=connect".* needs messages=protobuf-es/],
  ["interceptor=protobuf-ts,messages=protobufjs", /needs messages=protobuf-ts/],
  ["interceptor=connect,messages=binary", /does not go with messages=binary/],
  ["interceptor=protobuf-ts,messages=binary", /does not go with messages=binary/],
  ["a=1,target=py", /unknown option "a".*\n.*"target=py"/],
])("%s is refused, with what is valid", (options, message) => {
  const { status, stderr, files } = compile(serviceOf([templates("{k}")]), { options });
  expect(stderr).toMatch(message);
  expect(status).not.toBe(0);
  expect(files).toEqual({});
});

test.each(["grpc-js", "nice-grpc", "connect"])("interceptor=%s needs no messages=", (name) => {
  const options = `interceptor=${name},strict=true`;
  expect(compile(serviceOf([templates("{k}")]), { options })).toMatchObject({
    status: 0,
    stderr: "",
  });
});
