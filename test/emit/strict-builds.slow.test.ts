import { join } from "node:path";
import { buildSync } from "esbuild";
import ts from "typescript";
import { expect, test } from "vitest";
import { googleProtos, pluginFlag, protoc } from "../support/tools.js";
import { typeErrors } from "../support/type-check.js";
import { mustRun, readFiles, workspace } from "../support/workspace.js";

const path = "google/bigtable/v2/bigtable-Bigtable_routing";

function generateBigtable(options) {
  const dir = workspace({ "gen/.keep": "" });
  const flags = [`-I${googleProtos}`, pluginFlag, `--routing_out=${options}:gen`];
  mustRun(dir, [protoc, ...flags, "google/bigtable/v2/bigtable.proto"]);
  return dir;
}

const plain = generateBigtable("interceptor=none");

/** A minified bundle of one header function: our code in it, and the packages that it needs. */
function bundle(dir) {
  const contents = `export { readRowsRoutingHeader } from "./${path}.js";`;
  const { outputFiles } = buildSync({
    stdin: { contents, resolveDir: join(dir, "gen") },
    bundle: true,
    // A bundler cannot know that importing a client library has no effect.
    packages: "external",
    format: "esm",
    minifySyntax: true,
    minifyWhitespace: true,
    write: false,
  });
  const [{ text }] = outputFiles;
  const statement = /import\s*(?:\{[^}]*\}from)?"([^"]*)";/g;
  const imports = new Set(Array.from(text.matchAll(statement), ([, name]) => name));
  return { code: text.replace(statement, ""), imports: [...imports].sort() };
}

test.each([
  "interceptor=none",
  "interceptor=connect",
  "interceptor=grpc-js,messages=protobuf-es",
  "interceptor=nice-grpc,messages=protobuf-es",
  "interceptor=protobuf-ts",
  "interceptor=grpc-js,messages=binary",
])("%s passes isolatedDeclarations, and one function is bundled alone", (options) => {
  const dir = generateBigtable(options);
  const { diagnostics, outputText } = ts.transpileDeclaration(
    readFiles(join(dir, "gen"))[`${path}.ts`],
    { compilerOptions: { isolatedDeclarations: true, strict: true }, reportDiagnostics: true },
  );
  expect(diagnostics.map(({ messageText }) => messageText)).toEqual([]);
  expect(outputText).toContain("export declare const BigtableRouting");

  const bundled = bundle(dir).code;
  expect(new Set(bundled.match(/\w+RoutingHeader/g))).toEqual(new Set(["readRowsRoutingHeader"]));
  expect(bundled).not.toMatch(/google\.bigtable|x-goog|tablePair/);
  // The same code as for those messages without an interceptor.
  const alone = options
    .replace("interceptor=connect", "messages=protobuf-es")
    .replace("interceptor=protobuf-ts", "messages=protobuf-ts");
  expect(bundled).toHaveLength(bundle(generateBigtable(`${alone},interceptor=none`)).code.length);
});

test.each([
  ["interceptor=none", []],
  ["interceptor=connect", ["@connectrpc/connect"]],
  ["interceptor=grpc-js,messages=protobuf-es", ["@grpc/grpc-js", "node:async_hooks"]],
  ["interceptor=nice-grpc,messages=protobuf-es", ["nice-grpc"]],
  ["interceptor=protobuf-ts", ["@protobuf-ts/runtime-rpc"]],
  ["interceptor=grpc-js,messages=protobuf-es,index=true", ["@grpc/grpc-js", "node:async_hooks"]],
])("with %s, a bundle of one function imports %j, as the manual says", (options, packages) => {
  expect(bundle(generateBigtable(options)).imports).toEqual(packages);
});

test("each row of the table has the type of its own function", () => {
  const consumer = `
    import { BigtableRouting } from "./gen/${path}.js";
    BigtableRouting["/google.bigtable.v2.Bigtable/ReadRows"]({ tableName: "t", name: 1 });
    // @ts-expect-error
    BigtableRouting["/google.bigtable.v2.Bigtable/PingAndWarm"]({ name: 1 });
    // @ts-expect-error
    BigtableRouting["/google.bigtable.v2.Bigtable/Unknown"];`;
  expect(typeErrors(plain, { "consumer.ts": consumer })).toEqual([]);
});
