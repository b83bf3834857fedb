import { beforeAll, describe, expect, test } from "vitest";
import { compilers, evaluate, generate, googleApi } from "../support/compile.js";
import { percentEncode } from "../support/oracle.js";
import { imports, messages, rpc, serviceOf, templates } from "../support/proto-text.js";
import { typeErrors, withNodeTypes } from "../support/type-check.js";

describe.each(compilers)("text stays text under %s", (compiler) => {
  test("in templates, keys, URL patterns, comments and file names", () => {
    const odd = "\"'`\\$\u2028\u2029\u202eé😀</script>".replace("/", "");
    // biome-ignore lint/suspicious/noTemplateCurlyInString: it must not become code
    const hostile = "*/ ${process.exit(1)} \u2028 throw 1; `";
    const rules = [
      templates(`${odd}/*/{${odd}=${odd}/*}/$`),
      { http: [`/v1/{table_name=*/ \nthrow 2;\u2028throw 3; \`}/$`] },
    ];
    const name = `${hostile.replace("*/", "é\"'")}.proto`;
    const source = `// ${hostile}\n${serviceOf(rules).replace("rpc Call0", `// ${hostile}\nrpc Call0`)}`;
    const { dir, files } = generate({ [name]: source }, { compiler, options: "target=ts+js+dts" });
    const texts = Object.values(files);
    expect(texts).toHaveLength(3);
    for (const text of texts) expect(text).not.toMatch(/[\u2028\u2029\u202e]/);
    for (const module of texts.slice(1).map(evaluate)) {
      expect(module.call0RoutingHeader({ tableName: `${odd}/a/${odd}/b/$` })).toBe(
        `${percentEncode(odd)}=${percentEncode(`${odd}/b`)}`,
      );
      expect(module.call1RoutingHeader({ tableName: "t" })).toBe("table_name=t");
    }
    expect(typeErrors(dir, { "a.ts": texts[2], "b.d.ts": texts[0] })).toEqual([]);
  });
});

test.each([
  ["interceptor=connect", (name, value) => ({ pick: { case: name, value } })],
  ["interceptor=grpc-js,messages=protobufjs", (name, value) => ({ [name]: value })],
  [
    "interceptor=nice-grpc,messages=ts-proto,oneof=unions",
    (name, value) => ({ pick: { $case: name, [name]: value } }),
  ],
  ["interceptor=protobuf-ts", (name, value) => ({ pick: { oneofKind: name, [name]: value } })],
])("reserved and colliding names load and type-check with %s", (options, choose) => {
  const fields = [
    "class",
    "await",
    "undefined",
    "request",
    "header",
    "pair",
    "own",
    "matchRouting",
    "matchRouting2",
    "exports",
    "plainId",
  ];
  const rpcs = [
    ...["delete", "Delete", "DELETE", "encode", "Match", "__proto__", "constructor"].map((name) =>
      rpc(name, { routing: fields.map((field) => ({ field, path_template: "{routing}" })) }),
    ),
    rpc("Keys", {
      routing: ["routing_header", "routing_interceptor", "Routing"].map((key) => ({
        field: "_2d",
        path_template: `class/{${key}=1/*}`,
      })),
    }),
    rpc("Enums", { http: ["/{first}/{second.kind}/{_2d}"] }),
  ];
  const services = ["match", "Object", "Metadata", "class"].map(
    (name) => `service ${name} { ${rpcs.join("\n")} }`,
  );
  const { dir, files } = generate(
    `syntax = "proto3"; ${imports} ${services.join("\n")} service Empty {}
    enum Kind { A = 0; B = 1; }
    message Request {
      oneof pick { ${fields.map((field, n) => `string ${field} = ${n + 10};`).join(" ")} }
      string _2d = 1;
      Kind first = 2;
      Inner second = 3;
    }
    message Inner { enum Kind { C = 0; D = 2; } Kind kind = 1; Inner inner = 2; }`,
    { options },
  );
  const module = evaluate(files["test-match_routing.ts"]);
  for (const field of fields) {
    expect(module.matchRouting["/match/Delete"](choose(field, "x")), field).toBe("routing=x");
  }
  expect(module.deleteRoutingHeader$2).toBe(module.matchRouting["/match/Delete"]);
  expect(module.enumsRoutingHeader({ first: 1, second: { kind: 2 } })).toBe(
    "first=1&second.kind=2",
  );
  expect(evaluate(files["test-Empty_routing.ts"]).EmptyRouting).toEqual({});
  expect(typeErrors(dir, {}, withNodeTypes)).toEqual([]);
});

describe.each(compilers)("the same module comes under %s", (compiler) => {
  const first = 'field: "table_name" path_template: "{k=a/*}/**"';
  const second = 'field: "isbn"';
  const blocks = `option (google.api.routing) = { routing_parameters { ${first} } routing_parameters { ${second} } };`;
  const file = (option = blocks, head = `syntax = "proto3";\npackage test;\n${imports}`) => `${head}
    service Test {
      rpc A(Request) returns (Request) { ${option} }
      rpc B(Request) returns (Request) { option (google.api.http) = { get: "/{isbn}" }; }
    } message Request { string table_name = 1; string isbn = 2; }`;
  const moduleOf = (protos) => generate(protos, { compiler }).files["test-Test_routing.ts"];
  const [routing, http] = ["routing", "http"].map((name) => `google/api/${name}.proto`);
  const withCopies = (change) => ({
    "test.proto": file(),
    [routing]: change(googleApi[routing]),
    [http]: change(googleApi[http]),
  });

  const variants = {
    "a byte-order mark": `\ufeff${file()}`,
    "comments and CRLF": `// Mine\n\n/* too */\n${file()}`.replaceAll("\n", " // é\r\n"),
    "a list": file(
      `option (google.api.routing) = { routing_parameters: [{ ${first} }, { ${second} }] };`,
    ),
    "a statement per entry": file(
      [first, second]
        .map((entry) => `option (google.api.routing).routing_parameters = { ${entry} };`)
        .join(""),
    ),
    "joined strings": file(blocks.replace("a/*}", "a/\" '\\x2a' \"}")),
    "angle brackets": file(
      `option (.google.api.routing) = { routing_parameters < ${first} >, routing_parameters: { ${second}; path_template: "" } };`,
    ),
    "one field of the http option": file().replace(
      '(google.api.http) = { get: "/{isbn}" }',
      '(google.api.http).get = "/{isbn}"',
    ),
    "import public": {
      "all.proto": `syntax = "proto3"; ${imports.replaceAll("import", "import public")}`,
      "test.proto": file(blocks, 'syntax = "proto3"; package test; import "all.proto";'),
    },
    "older copies": withCopies((text) =>
      text.replace(
        /^ *(string response_body|CustomHttpPattern custom|repeated HttpRule additional_bindings) = .*/gm,
        "",
      ),
    ),
    "newer copies": withCopies((text) =>
      text.replace(/^message (Routing|HttpRule)\w* \{/gm, "$& int32 future = 99;"),
    ),
  };
  if (compiler === "protoc") {
    variants["Latin-1 comments"] = Buffer.from(
      `// café\n${file()}`.replace("rpc A", "// naïve\nrpc A"),
      "latin1",
    );
  }

  let expected;
  beforeAll(() => {
    expected = moduleOf(file());
  });

  test.each(Object.keys(variants))("with %s", (name) => {
    expect(moduleOf(variants[name])).toBe(expected);
  });

  test("with import option", () => {
    const edition = (text) => file(blocks, `edition = "2024"; package test; ${text}`);
    const source = moduleOf(edition(imports.replaceAll("import", "import option")));
    expect(source).toBe(moduleOf(edition(imports)));
    expect(evaluate(source).aRoutingHeader({ tableName: "a/b/c" })).toBe("k=a%2Fb");
  });
});

test("a service needs neither annotations nor Google's protos", () => {
  const { load } = generate(`syntax = "proto3"; service S { ${rpc("A", {})} } ${messages}`);
  expect(load().SRouting["/S/A"]({ tableName: "t" })).toBeUndefined();
});
