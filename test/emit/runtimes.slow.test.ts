import { join } from "node:path";
import { runInNewContext } from "node:vm";
import fc from "fast-check";
import { expect, test } from "vitest";
import { decodeUtf8 } from "../../templates/wire-scalars.js";
import { generate, inFolder } from "../support/compile.js";
import { imports, serviceOf } from "../support/proto-text.js";
import { root } from "../support/tools.js";
import { typeErrors, withNodeTypes } from "../support/type-check.js";
import { readFiles } from "../support/workspace.js";

const proto = serviceOf([{ http: ["/{table_name=a/*}/{id}"] }]);
const libraries = ["protobuf-es", "ts-proto", "protobuf-ts", "protobufjs", "binary"];

test.each(libraries)("messages=%s needs nothing but the language", (messages) => {
  const options = `messages=${messages},target=js,js_import_style=legacy_commonjs`;
  const request =
    messages === "binary"
      ? "Uint8Array.of(10, 5, 97, 47, 0xc3, 0xa9, 0xff, 32, 7)"
      : '{ tableName: "a/é\\ud800", id: 7n }';
  const code = `${generate(proto, { options }).source}; exports.call0RoutingHeader(${request})`;
  expect(runInNewContext(code, { exports: {} })).toBe("table_name=a%2F%C3%A9%EF%BF%BD&id=7");
});

test("without a native decoder, any bytes are read as TextDecoder reads them", () => {
  const edges = [0, 0x41, 0x7f, 0x80, 0x8f, 0x90, 0x9f, 0xa0, 0xbb, 0xbf, 0xc1, 0xc2, 0xdf, 0xe0];
  const byte = fc.constantFrom(...edges, 0xe1, 0xed, 0xef, 0xf0, 0xf1, 0xf4, 0xf5, 0xff);
  const decoder = new TextDecoder("utf-8", { ignoreBOM: true });
  const agrees = fc.property(fc.array(byte, { maxLength: 8 }), (list) => {
    // The neighbours would continue a sequence, if they were read.
    const bytes = Uint8Array.of(0xe1, ...list, 0x80, 0x80);
    return decodeUtf8(bytes, 1, list.length + 1) === decoder.decode(Uint8Array.from(list));
  });
  fc.assert(agrees, { seed: 1, numRuns: 50_000 });
});

test.each([{ strict: false }, { strictNullChecks: false }])("all compiles with %j", (flags) => {
  const options = { ...withNodeTypes, exactOptionalPropertyTypes: false, ...flags };
  const all = inFolder("all", readFiles(join(root, "templates")));
  for (const [index, messages] of libraries.entries()) {
    const interceptor = ["connect", "nice-grpc", "protobuf-ts", "grpc-js", "grpc-js"][index];
    const { dir } = generate(
      serviceOf([{ http: ["/{isbn}/{id}/{page}/{kind}/{book.author_name}"] }]),
      {
        options: `messages=${messages},interceptor=${interceptor},index=${index > 1}`,
      },
    );
    expect(typeErrors(dir, index === 0 ? all : {}, options)).toEqual([]);
  }
});

test("erasable_syntax is accepted, and all code has only erasable syntax", () => {
  const { dir } = generate(proto, {
    options: "erasable_syntax=true,index=true,interceptor=connect",
  });
  const all = inFolder("all", readFiles(join(root, "templates")));
  const options = { ...withNodeTypes, erasableSyntaxOnly: true };
  expect(typeErrors(dir, { ...all, "enum.ts": "export enum A {}" }, options)).toEqual([
    expect.stringMatching(/enum\.ts.*erasableSyntaxOnly/),
  ]);
});

test("modules that differ only in case draw a note, which strict=true lets pass", () => {
  const { stderr, files } = generate(
    `syntax = "proto3"; ${imports} service HttpChecks {} service HTTPChecks {} service Other {}`,
    { options: "strict=true,target=js+dts" },
  );
  expect(stderr).toMatch(
    /^\S+ note: the modules test-HttpChecks_routing and test-HTTPChecks_routing differ only in case.*\n$/,
  );
  expect(Object.keys(files)).toHaveLength(6);
});
