import { rulesFileOf, serviceOf } from "../proto-text.js";

// One table for every library. A request is proto JSON, and each header follows from the
// rules in docs/header.md. `inFile` is a routing rule that comes from a rules file.

const names = [
  "foo_2bar",
  "display_video_360_link",
  "constructor",
  "to_string",
  "value_of",
  "has_own_property",
  "_lead",
  "dou__ble",
  "trail_",
  "CapsName",
  "ALL_CAPS",
  "Mixed_Case",
  "a1b",
  "oneof_kind",
  "class",
  "clone",
  "equals",
  "to_json",
  "array",
  "extension",
];

const integers = {
  int32: "-2147483648",
  sint32: "-7",
  sfixed32: "2147483647",
  uint32: "4294967295",
  fixed32: "4000000000",
  int64: "-9223372036854775808",
  sint64: "-9007199254740993",
  sfixed64: "9223372036854775807",
  uint64: "18446744073709551615",
  fixed64: "9223372036854775809",
};

const variables = (fields) => ({ http: [`/v1/${fields.map((field) => `{${field}}`).join("/")}`] });
const each = (keys, value) => Object.fromEntries(keys.map((key) => [key, value(key)]));
const pairs = (object) =>
  Object.entries(object)
    .map((pair) => pair.join("="))
    .join("&");
const integerFields = Object.keys(integers).map((type) => `an_${type}`);
const extremes = each(integerFields, (field) => integers[field.slice(3)]);

const proto3 = {
  syntax: 'syntax = "proto3"; import "google/protobuf/wrappers.proto";',
  types: `
    message Names {
      ${names.map((name, index) => `string ${name} = ${index + 1};`).join("\n")}
      string renamed = 30 [json_name = "otherName"];
    }
    // Each of these is spelt like a method or an accessor of some library.
    message Lookalikes {
      optional string name = 1;
      optional string get_name = 2;
      optional string type = 3;
      oneof pick { string case = 4; string value = 5; }
    }
    message Choices {
      string name = 1;
      oneof get_name { string first = 2; string second = 3; }
      oneof kind { Letters case = 4; string other = 5; }
    }
    // google-protobuf has internals by these names: the last in version 4, and the others in 3.21.4.
    message Letters {
      string a = 1; string g = 2; optional string u = 3; optional int32 f = 4; Choices D = 5;
      optional int32 pivot_ = 6;
    }
    message Integers {
      ${Object.keys(integers)
        .map((type, index) => `${type} an_${type} = ${index + 1};`)
        .join("\n")}
      int64 as_string = 20 [jstype = JS_STRING];
    }
    message Request {
      Kind kind = 1;
      bool is_draft = 2;
      optional int32 page = 3;
      optional bool is_new = 4;
      optional Kind next_kind = 5;
      optional uint64 big_page = 6;
      Shelf the_shelf = 7;
      google.protobuf.StringValue wrapped = 8;
      double ratio = 9;
      float weight = 10;
      optional double limit = 11;
      string token = 12;
    }
    message Shelf {
      oneof first_choice { Book the_book = 1; string plain_title = 2; int32 slot = 3; }
    }
    message Book {
      oneof lookup { string isbn_13 = 1; string oneof_kind = 2; google.protobuf.StringValue boxed = 3; }
    }
    enum Kind { KIND_UNSPECIFIED = 0; KIND_NOVEL = 1; KIND_ODD = -2; }`,
  rpcs: [
    {
      input: "Names",
      routing: [...names, "renamed"].map((field) => ({ field })),
      cases: [
        ...names.map((name) => [{ [name]: "v" }, `${name}=v`, { needs: `a field ${name}` }]),
        [
          each(names, (name) => `v.${name}`),
          pairs(each(names, (name) => `v.${name}`)),
          { needs: "a field constructor" },
        ],
        [{ renamed: "r" }, "renamed=r"],
        [{}, undefined],
      ],
    },
    {
      input: "Lookalikes",
      routing: ["name", "get_name", "type", "case", "value"].map((field) => ({ field })),
      cases: [
        [{ name: "n", case: "value" }, "name=n&case=value"],
        [{ get_name: "g", type: "t", value: "case" }, "get_name=g&type=t&value=case"],
        [{}, undefined],
      ],
    },
    {
      input: "Choices",
      routing: [{ field: "name" }, { field: "case.a" }],
      cases: [
        [{ name: "n", first: "f" }, "name=n"],
        [{ second: "s", other: "o" }, undefined],
        [{ case: { a: "1" } }, "case.a=1", { needs: "short names" }],
        [{}, undefined],
      ],
    },
    {
      input: "Letters",
      ...variables(["a", "g", "u", "f", "D.name", "pivot_"]),
      cases: [
        [
          { a: "1", g: "2", u: "3", f: 0, D: { name: "5" }, pivot_: 6 },
          "a=1&g=2&u=3&f=0&D.name=5&pivot_=6",
          { needs: "short names" },
        ],
        [{}, undefined, { needs: "short names" }],
      ],
    },
    {
      input: "Letters",
      inFile: [{ field: "D.name", send_default: true }],
      cases: [
        [{ D: {} }, "D.name=", { needs: "short names" }],
        [{}, undefined, { needs: "short names" }],
      ],
    },
    {
      input: "Integers",
      ...variables([...integerFields, "as_string"]),
      cases: [
        [extremes, pairs(extremes), { needs: "exact 64 bits" }],
        [each(integerFields, () => "5"), pairs(each(integerFields, () => "5"))],
        [
          { an_int64: "-9007199254740991", as_string: "12" },
          "an_int64=-9007199254740991&as_string=12",
        ],
        [each([...integerFields, "as_string"], () => "0"), undefined],
        [{}, undefined],
      ],
    },
    {
      ...variables(["kind", "is_draft", "page", "is_new", "next_kind", "big_page"]),
      cases: [
        [{ kind: "KIND_NOVEL", is_draft: true }, "kind=1&is_draft=true"],
        [{ kind: "KIND_ODD", page: -1 }, "kind=-2&page=-1"],
        [{ kind: "KIND_UNSPECIFIED", is_draft: false }, undefined],
        [
          { page: 0, is_new: false, next_kind: "KIND_UNSPECIFIED", big_page: "0" },
          "page=0&is_new=false&next_kind=0&big_page=0",
        ],
        [{}, undefined],
      ],
    },
    {
      routing: [
        { field: "the_shelf.the_book.isbn_13", path_template: "isbn/{id}" },
        { field: "the_shelf.the_book.oneof_kind", path_template: "{kind=**}" },
        { field: "the_shelf.the_book.boxed.value", path_template: "{boxed=**}" },
        { field: "the_shelf.plain_title", path_template: "{id=**}" },
        { field: "wrapped.value" },
      ],
      cases: [
        [{ the_shelf: { the_book: { isbn_13: "isbn/978" } } }, "id=978"],
        [{ the_shelf: { the_book: { oneof_kind: "k" } } }, "kind=k"],
        [{ the_shelf: { the_book: { boxed: "b" } } }, "boxed=b"],
        [{ the_shelf: { plain_title: "a b" } }, "id=a%20b"],
        [{ wrapped: "w" }, "wrapped.value=w"],
        [{ the_shelf: { the_book: {} } }, undefined],
        [{ the_shelf: { slot: 1 } }, undefined],
        [{}, undefined],
      ],
    },
    {
      ...variables(["the_shelf.slot"]),
      cases: [
        [{ the_shelf: { slot: 0 } }, "the_shelf.slot=0"],
        [{ the_shelf: { plain_title: "t" } }, undefined],
        [{ the_shelf: {} }, undefined],
      ],
    },
    {
      ...variables(["ratio", "weight", "limit"]),
      cases: [
        [{ ratio: 0.1, weight: -1.5, limit: 1e21 }, "ratio=0.1&weight=-1.5&limit=1e%2B21"],
        [{ ratio: "NaN", weight: "-Infinity" }, "ratio=NaN&weight=-Infinity"],
        [{ ratio: 0, weight: 0, limit: 0 }, "limit=0"],
        [{}, undefined],
      ],
    },
    {
      inFile: ["kind", "is_draft", "big_page", "token", "the_shelf.slot", "wrapped.value"].map(
        (field) => ({ field, send_default: true }),
      ),
      cases: [
        [{}, "kind=0&is_draft=false&big_page=0&token="],
        [
          { the_shelf: { plain_title: "t" }, wrapped: "" },
          "kind=0&is_draft=false&big_page=0&token=&the_shelf.slot=0&wrapped.value=",
        ],
        [
          { kind: "KIND_ODD", is_draft: true, big_page: "3", token: "a/", the_shelf: { slot: 4 } },
          "kind=-2&is_draft=true&big_page=3&token=a%2F&the_shelf.slot=4",
        ],
      ],
    },
    {
      inFile: [
        { field: "token", path_template: "{t=**}", verbatim: true },
        { field: "kind", path_template: "{k=**}" },
        { field: "page", verbatim: true },
      ],
      cases: [
        [
          { token: "a/+=%2F(&b= é😀\n", page: -1 },
          "t=a/+=%2F(%26b=%20%C3%A9%F0%9F%98%80%0A&page=-1",
        ],
        [{ kind: "KIND_NOVEL", page: 0 }, "k=1&page=0"],
        [{}, undefined],
      ],
    },
  ],
};

const withPresence = (syntax, label) => ({
  syntax,
  types: `
    message Request {
      ${label} string name = 1;
      ${label} int32 page = 2;
      ${label} bool is_new = 3;
      ${label} int64 big_page = 4;
    }
    message Defaults {
      ${label} string region = 1 [default = "us"];
      ${label} int32 size = 2 [default = 7];
      ${label} Kind kind = 3 [default = KIND_NOVEL];
    }
    enum Kind { KIND_UNSPECIFIED = 0; KIND_NOVEL = 1; }`,
  rpcs: [
    {
      ...variables(["name", "page", "is_new", "big_page"]),
      cases: [
        [
          { name: "n", page: 2, is_new: true, big_page: "3" },
          "name=n&page=2&is_new=true&big_page=3",
        ],
        [
          { name: "", page: 0, is_new: false, big_page: "0" },
          "page=0&is_new=false&big_page=0",
          { needs: "presence" },
        ],
        [{}, undefined, { needs: "unset zeros" }],
      ],
    },
    {
      input: "Defaults",
      ...variables(["region", "size", "kind"]),
      cases: [
        [{ region: "eu", size: 0, kind: "KIND_UNSPECIFIED" }, "region=eu&size=0&kind=0"],
        [{ region: "us", size: 7, kind: "KIND_NOVEL" }, "region=us&size=7&kind=1"],
        [{}, undefined, { needs: "presence" }],
      ],
    },
  ],
});

const proto2 = withPresence('syntax = "proto2";', "optional");
proto2.types += `
  message Old { required int32 id = 1; optional group MyGroup = 2 { optional string name = 3; } }`;
proto2.rpcs.push({
  input: "Old",
  ...variables(["id", "mygroup.name"]),
  cases: [
    [{ id: 0 }, "id=0", { needs: "required zeros" }],
    [{ id: 1, mygroup: { name: "g" } }, "id=1&mygroup.name=g", { needs: "groups" }],
  ],
});

export const schemas = Object.entries({
  proto3,
  proto2,
  edition2023: withPresence('edition = "2023";', ""),
  edition2024: withPresence('edition = "2024";', ""),
}).map(([name, { syntax, types, rpcs }]) => ({
  name,
  rpcs: rpcs.map((rpc) => ({ input: "Request", ...rpc })),
  source: serviceOf(rpcs, types, syntax).replace("package test;", `package ${name};`),
  rules: JSON.stringify(
    rulesFileOf(
      rpcs.map(({ inFile }) => ({ routing: inFile })),
      `${name}.Test`,
    ),
  ),
}));
