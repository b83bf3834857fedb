import { join } from "node:path";
import { buildSync } from "esbuild";
import { describe, expect, test } from "vitest";
import { compile, compilers, generate, loadFile } from "../support/compile.js";
import { serviceOf, templates } from "../support/proto-text.js";
import { protoOf } from "../support/repository.js";
import { typeErrors, withNodeTypes } from "../support/type-check.js";
import { mustRun, writeFiles } from "../support/workspace.js";

// Two services with one name, one of them at the root, and a third with every kind of field.
const protos = {
  "a/v1/a.proto": protoOf("a", "{a=x/*}"),
  "b.proto": protoOf("b", "{b=x/*}"),
  "test.proto": serviceOf([
    templates("{k}"),
    { http: ["/{id}/{kind}/{book.author_name=a/*}"] },
    {},
  ]),
};
const pathsOf = (files) => Object.keys(files).filter((name) => name.startsWith("routing"));

const stacks = [
  ["messages=protobuf-es"],
  ["interceptor=connect", 'import("@connectrpc/connect").Interceptor'],
  ["interceptor=grpc-js,messages=protobufjs", 'import("@grpc/grpc-js").Interceptor'],
  ["interceptor=grpc-js,messages=binary", 'import("@grpc/grpc-js").Interceptor'],
  ["interceptor=nice-grpc,messages=ts-proto", 'import("nice-grpc").ClientMiddleware'],
  ["interceptor=nice-grpc,messages=binary", 'import("nice-grpc").ClientMiddleware'],
  ["interceptor=protobuf-ts", 'import("@protobuf-ts/runtime-rpc").RpcInterceptor'],
];

describe.each(stacks)("%s", (stack, type) => {
  const request = stack.includes("binary")
    ? "Uint8Array.of(10, 3, 120, 47, 49)"
    : '{ name: "x/1" }';

  test.each([
    ["module", "module", (path) => `await import("${path}")`],
    ["legacy_commonjs", "commonjs", (path) => `require("${path}")`],
  ])("JavaScript in the style %s runs, and modules keep their exports", (style, system, load) => {
    const options = `${stack},index=true,target=js,import_extension=js,js_import_style=${style}`;
    const { dir } = generate(protos, { options });
    writeFiles(dir, {
      "package.json": JSON.stringify({ type: system }),
      "main.js": `const index = ${load("./gen/routing.js")};
        console.log(JSON.stringify([
          ["a", "b", "c"].map((name) => index.Routing["/" + name + ".Shop/Get"]?.(${request})),
          typeof index.Routing.constructor,
          Object.keys(index).sort(),
          Object.keys(${load("./gen/b-Shop_routing.js")}).sort(),
        ]));`,
    });
    expect(JSON.parse(mustRun(dir, [process.execPath, "main.js"]).stdout)).toEqual([
      ["a=x%2F1", "b=x%2F1", null],
      "undefined",
      ["Routing", ...(type ? ["RoutingInterceptor", "createRoutingInterceptor"] : [])],
      ["ShopRouting", ...(type ? ["ShopRoutingInterceptor"] : []), "getRoutingHeader"],
    ]);
  });

  test.each(["ts", "js+dts"])("a consumer type-checks with target=%s", (target) => {
    const { dir } = generate(protos, { options: `${stack},index=true,target=${target}` });
    const withInterceptor = `
      const seen: [string, index.MissingHeaderReason][] = [];
      const onMissing = ({ path, reason }: index.MissingHeader) => seen.push([path, reason]);
      const options: index.RoutingInterceptorOptions = { merge: true, onMissing };
      export const all: ${type}[] = [index.RoutingInterceptor, index.createRoutingInterceptor(options)];
      // @ts-expect-error
      index.createRoutingInterceptor({ merge: "yes" });`;
    const consumer = `
      import * as index from "./gen/routing.js";
      export const known: string | undefined = index.Routing["/a.Shop/Get"](${request});
      export const any = (path: string): string | undefined => index.Routing[path]?.(${request});
      // @ts-expect-error
      index.Routing["/a.Shop/Get"]({ name: 1 });
      // @ts-expect-error
      index.Routing[String()](${request});
      ${type ? withInterceptor : ""}`;
    const options = { ...withNodeTypes, isolatedDeclarations: true, verbatimModuleSyntax: true };
    expect(typeErrors(dir, { "consumer.ts": consumer }, options)).toEqual([]);
  });

  test("a bundle of one header function carries only that one", () => {
    const { dir } = generate(protos, { options: `${stack},index=true` });
    const contents = 'export { call0RoutingHeader } from "./gen/test-Test_routing";';
    const settings = { bundle: true, packages: "external", format: "esm", write: false };
    const [{ text }] = buildSync({ stdin: { contents, resolveDir: dir }, ...settings }).outputFiles;
    expect(new Set(text.match(/\w+RoutingHeader/g))).toEqual(new Set(["call0RoutingHeader"]));
    expect(text).not.toMatch(/x-goog|test\.Test|Router|WeakMap|BigInt/);
  });
});

test("each target gets two files, but only with the option and a service", () => {
  const options = "index=true,target=ts+js+dts";
  expect(pathsOf(generate(protos, { options }).files)).toEqual(
    ["routing", "routing_runtime"].flatMap((name) =>
      ["d.ts", "js", "ts"].map((end) => `${name}.${end}`),
    ),
  );
  expect(pathsOf(generate(protos, { options: "index=false" }).files)).toEqual([]);
  expect(compile(protoOf("a", "", ""), { options })).toMatchObject({ status: 0, files: {} });
});

test("services without rules give an index that loads and type-checks", () => {
  const proto = 'syntax = "proto3"; service S {} service T { rpc A(M) returns (M); } message M {}';
  const { dir } = generate(proto, { options: "index=true" });
  expect(Object.keys(loadFile(join(dir, "gen/routing.ts")).Routing)).toEqual(["/T/A"]);
  expect(typeErrors(dir)).toEqual([]);
});

test.each([
  ["", '"../../routing_runtime"', '"./a/v1/a-Shop_routing"'],
  [",import_extension=js", '"../../routing_runtime.js"', '"./a/v1/a-Shop_routing.js"'],
  [",import_extension=.ts", '"../../routing_runtime.ts"', '"./a/v1/a-Shop_routing.ts"'],
])("imports follow the option %j", (option, runtime, module) => {
  const { files } = generate(protos, { options: `index=true${option}` });
  expect(files["a/v1/a-Shop_routing.ts"]).toContain(`} from ${runtime};`);
  expect(files["routing.ts"]).toContain(`} from ${module};`);
});

test("the bytes depend on neither the order of the files nor the compiler", () => {
  const edition = protoOf("b").replace(
    'syntax = "proto3";',
    'edition = "2023"; option features.field_presence = IMPLICIT;',
  );
  const all = { ...protos, "a.proto": edition.replace("package b", "package e") };
  const options = "index=true,interceptor=connect,target=ts+js+dts";
  const { files } = generate(all, { options });
  for (const compiler of compilers) {
    const reversed = Object.fromEntries(Object.entries(all).reverse());
    expect(generate(reversed, { options, compiler }).files).toEqual(files);
  }
  expect(files["routing.ts"] + files["routing_runtime.ts"]).not.toMatch(/\.proto|features/);
});

test("helpers stand once, in the runtime, and a module does not depend on the others", () => {
  const options = "index=true,interceptor=connect";
  const { files } = generate(protos, { options });
  const having = (text) => Object.keys(files).filter((name) => files[name].includes(text));
  expect([having("function encode("), having("function peek<")]).toEqual([
    ["routing_runtime.ts"],
    ["routing_runtime.ts"],
  ]);
  const alone = generate({ "b.proto": protos["b.proto"] }, { options }).files;
  expect(alone["b-Shop_routing.ts"]).toBe(files["b-Shop_routing.ts"]);
  expect(alone["routing_runtime.ts"]).not.toContain("toBigInt");
});

test("a file name stays text in the index", () => {
  const name = "\"'`$\u2028\u202eé/a b.proto";
  const { dir, files } = generate({ [name]: protoOf("a") }, { options: "index=true" });
  expect(Object.values(files).join()).not.toMatch(/\u2028/);
  const { Routing } = loadFile(join(dir, "gen/routing.ts"));
  expect(Routing["/a.Shop/Get"]({ name: "a/b" })).toBe("k=a%2Fb");
});

test("the index lists unrouted RPCs only if there are some", () => {
  const indexFor = (proto) =>
    generate(proto, { options: "index=true,interceptor=connect" }).files["routing.ts"];
  expect(indexFor(protoOf("a"))).not.toMatch(/unrouted|These RPCs/);
  expect(indexFor(protoOf("a").replace(/option .*?\};/, ""))).toMatch(
    /These RPCs.*\n.*unrouted.*\[\s*"\/a.Shop\/Get"/,
  );
});

test.each(
  ["connect", "grpc-js,messages=binary", "nice-grpc,messages=ts-proto"].flatMap((interceptor) =>
    ["ts", "js+dts"].map((target) => [interceptor, target]),
  ),
)(
  "with google=true, interceptor=%s and target=%s, a consumer type-checks",
  (interceptor, target) => {
    const options = `index=true,google=true,interceptor=${interceptor},target=${target}`;
    const onConnect = `
    declare const service: import("@bufbuild/protobuf").DescService;
    const options: google.GoogleTransportOptions = { auth, baseUrl: undefined, defaultTimeoutMs: 1 };
    export const transport: import("@connectrpc/connect").Transport = google.createGoogleTransport(service, options);
    // @ts-expect-error
    google.createGoogleTransport(service, { auth: "token" });`;
    const onGrpcJs = `
    import { Client } from "@grpc/grpc-js";
    const given: google.GoogleOptions = { auth, baseUrl: undefined };
    const { address, credentials, options }: google.GoogleChannel = google.googleChannel("a.Shop", given);
    export const client: Client = new Client(address, credentials, options);
    // @ts-expect-error
    google.googleChannel("a.Shop", { auth: "token" });`;
    const consumer = `
    import * as google from "./gen/routing_google.js";
    declare const auth: import("google-auth-library").GoogleAuth;
    ${interceptor === "connect" ? onConnect : onGrpcJs}`;
    const settings = { ...withNodeTypes, isolatedDeclarations: true, erasableSyntaxOnly: true };
    const { dir } = generate(protos, { options });
    expect(typeErrors(dir, { "consumer.ts": consumer }, settings)).toEqual([]);
  },
);
