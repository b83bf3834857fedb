import { expect, test } from "vitest";
import cases from "../cases.json";
import { generate } from "../support/compile.js";
import { expectedHeader } from "../support/oracle.js";
import { imports, messages, rpc, serviceOf, templates } from "../support/proto-text.js";
import { googleProtos } from "../support/tools.js";

const proto = (body) => `syntax = "proto3"; package shop.v1; ${imports} ${body}`;

test("buf and protoc give the same bytes", () => {
  const source = `// A licence.\n${serviceOf(cases.valid)}`;
  expect(generate(source, { compiler: "buf" }).files).toEqual(generate(source).files);
});

test("there is one module per service, and none for a file without services", () => {
  const { files } = generate({
    "shop/v1/shop.proto": proto("service Shop {} service Till {}"),
    "shop/v1/types.proto": proto(messages),
  });
  expect(Object.keys(files)).toEqual([
    "shop/v1/shop-Shop_routing.ts",
    "shop/v1/shop-Till_routing.ts",
  ]);
});

test("a module does not depend on the other services in the request", () => {
  const service = (name, text) => `service ${name} { ${rpc("Get", templates(text))} }`;
  const alone = generate(proto(`${service("B", "{k=b/*}")} ${messages}`));
  const together = generate({
    "a.proto": serviceOf([templates("{k=c/*}")]),
    "test.proto": proto(`${service("A", "{k=a/*}")} ${service("B", "{k=b/*}")} ${messages}`),
  });
  expect(together.files["test-B_routing.ts"]).toBe(alone.source);
});

test("the exports are a function per RPC and the table, and clashing names are numbered", () => {
  const rpcs = ["GetURL", "getURL", "Ping"].map((name, index) =>
    rpc(name, index < 2 ? templates(`{k${index}}`) : {}),
  );
  const module = generate(proto(`service Shop { ${rpcs.join(" ")} } ${messages}`)).load();
  expect(Object.keys(module).sort()).toEqual([
    "ShopRouting",
    "getURLRoutingHeader",
    "getURLRoutingHeader$2",
    "pingRoutingHeader",
  ]);
  expect(module.ShopRouting).toEqual({
    "/shop.v1.Shop/GetURL": module.getURLRoutingHeader,
    "/shop.v1.Shop/getURL": module.getURLRoutingHeader$2,
    "/shop.v1.Shop/Ping": module.pingRoutingHeader,
  });
  expect(module.getURLRoutingHeader$2({ tableName: "x" })).toBe("k1=x");
  expect(module.pingRoutingHeader({ tableName: "x" })).toBeUndefined();
});

test("templates become straight-line code, shared between RPCs, with the rule above it", () => {
  const { source } = generate(
    serviceOf([templates("é/{ключ=a/*}/**"), templates("é/{ключ=a/*}/**/")]),
  );
  expect(source).toContain("// table_name: é/{ключ=a/*}/**\n");
  expect(source).toContain("%D0%BA%D0%BB%D1%8E%D1%87=a%2F");
  expect(source.match(/^function match/gm)).toHaveLength(1);
  expect(source).not.toMatch(
    /^import |require\(|RegExp\(|\.(split|match|exec|test)\(|^(let|var) /m,
  );
});

test("a module has only the helpers that it uses", () => {
  const helpers = (rule, more = "") =>
    generate(serviceOf([rule]), { options: `messages=protobuf-es${more}` }).source.match(
      /(?<=^(function|const) )\w+/gm,
    );
  expect(helpers({})).toBeNull();
  expect(helpers(templates("{k=a}"))).toEqual(["matchK"]);
  const implicit = { http: ["/v1/{table_name=a/*}"] };
  const encoder = ["encode", "encodeByTable", "encodeNatively", "UNRESERVED", "ESCAPES"];
  expect(helpers(implicit, ",optimize=size")).toEqual(["pathPair", ...encoder]);
  const ofNames = ["plainNames", "idAt", "namePair", "NOT_PLAIN", "encodeSlashes"];
  expect(helpers(implicit)).toEqual(["aNames", "aPair", ...ofNames, ...encoder]);
});

test("custom patterns count, in the main binding and in additional ones", () => {
  const module = generate(
    proto(`service Shop { rpc Peek(Request) returns (Request) {
      option (google.api.http) = {
        custom { kind: "HEAD" path: "/v1/{app_profile_id}" }
        additional_bindings { patch: "/v1/{id}" }
        additional_bindings { custom { kind: "*" path: "/v1/{table_name=**}:go" } }
      };
    } } ${messages}`),
  ).load();
  expect(module.peekRoutingHeader({ tableName: "t", id: -5n, appProfileId: "p" })).toBe(
    "app_profile_id=p&id=-5&table_name=t",
  );
});

test.each([
  [["a/{k=*}/**", "a/{k}/"], 1],
  [["a/{k}/b/**", "a/{k}/**", "a/{k}/b/é/**"], 1],
  [["a/{k}/b/**", "a/{k}/**", "a/{k}", "a/{k=*/b}/**", "a/{j}/**"], 4],
])("%j, which differ only at the end, need %i bodies and keep their meanings", (texts, bodies) => {
  const rules = texts.map((text) => templates(text));
  const { source, load } = generate(serviceOf(rules));
  expect(source.match(/"a\/"/g)).toHaveLength(bodies);
  const module = load();
  const ends = ["", "/", ":v", "/b", "/b:v", "/bc", "/b/é", "/b/é/c", "/c"];
  for (const tableName of ["a/", "a/1", "a/é"].flatMap((id) => ends.map((end) => id + end))) {
    expect(rules.map((_, index) => module[`call${index}RoutingHeader`]({ tableName }))).toEqual(
      rules.map((rule) => expectedHeader(rule, () => tableName)),
    );
  }
});

test("one comment marks where the code ends that depends on the protos", () => {
  const partsOf = (template, options = "interceptor=connect") =>
    generate(serviceOf([templates(template)]), { options }).files["test-Test_routing.ts"].split(
      /^\/\/ The rest of this file is helper code.*\n/m,
    );
  const [own, helpers, ...more] = partsOf("{one=apples/*}");
  expect([own.includes("function matchOne"), more]).toEqual([true, []]);
  expect(partsOf("{other=pears/*}")[1]).toBe(helpers);
  expect(partsOf("{one=apples/*}", "index=true")).toHaveLength(1);
});

test.each(["", "interceptor=connect"])(
  "with %j, the functions of Storage and Bigtable show only their rules",
  (options) => {
    const imports = ["storage/v2/storage", "bigtable/v2/bigtable"].map(
      (to) => `google/${to}.proto`,
    );
    const { files } = generate({}, { options, flags: [`-I${googleProtos}`, ...imports] });
    const functions = Object.values(files).flatMap((text) =>
      text.match(/^export function .*?^\}/gms),
    );
    expect(functions.length).toBeGreaterThan(30);
    for (const text of functions) {
      const [signature] = text.split("): string | undefined {");
      expect(signature.split("\n").length, signature).toBeLessThanOrEqual(8);
      const code = text.replace(/\/\/ .*|"&?[\w.]+=[^"]*"|^export function \w+/g, "");
      expect(code).not.toMatch(/get[A-Z]|[a-z]_[a-z]/);
    }
  },
);

test("like fields of different messages share a reader, and a plain field needs none", () => {
  const source = serviceOf(
    ["A", "B"].map((input) => ({ input, routing: [{ field: "book_name" }] })),
    "message A { string book_name = 1; } message B { string book_name = 2; }",
  );
  const spelt = (options) => generate(source, { options }).source.match(/\w+\.bookName\b/g);
  expect(spelt("")).toEqual(["message.bookName"]);
  expect(spelt("interceptor=connect")).toEqual(["request.bookName", "request.bookName"]);
});
