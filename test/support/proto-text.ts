export const imports = 'import "google/api/annotations.proto"; import "google/api/routing.proto";';

export const messages = `
message Request {
  string table_name = 1;
  string app_profile_id = 2;
  Book book = 3;
  int64 id = 4;
  optional int32 page = 5;
  Kind kind = 6;
  bool draft = 7;
  oneof lookup { string isbn = 8; string title = 9; }
  repeated string tags = 10;
}
message Book { string author_name = 1; }
enum Kind { KIND_UNSPECIFIED = 0; KIND_NOVEL = 1; }`;

/** A proto string literal. Bytes are escaped, so that any text gets through the compiler. */
export function literal(text) {
  const bytes = Array.from(Buffer.from(text), (byte) =>
    byte < 32 || byte > 126 || byte === 34 || byte === 92
      ? `\\${byte.toString(8).padStart(3, "0")}`
      : String.fromCharCode(byte),
  );
  return `"${bytes.join("")}"`;
}

/** An RPC on one line. `http` lists the main URL pattern, then those of additional bindings. */
export function rpc(name, { routing, http, input = "Request" }) {
  const options = [];
  if (routing) {
    const parameters = routing.map(({ field, path_template }) => {
      const template =
        path_template === undefined ? "" : `path_template: ${literal(path_template)}`;
      return `routing_parameters { field: ${literal(field)} ${template} }`;
    });
    options.push(`option (google.api.routing) = { ${parameters.join(" ")} };`);
  }
  if (http) {
    const [main, ...others] = http.map((url) => `get: ${literal(url)}`);
    const bindings = others.map((binding) => `additional_bindings { ${binding} }`);
    options.push(`option (google.api.http) = { ${main} ${bindings.join(" ")} };`);
  }
  return `rpc ${name}(${input}) returns (${input}) { ${options.join(" ")} }`;
}

/** A file with the service `test.Test`, whose RPC `Call<n>` has rule n and is on line n + 3. */
export function serviceOf(rules, types = messages, syntax = 'syntax = "proto3";') {
  const rpcs = rules.map((rule, index) => rpc(`Call${index}`, rule));
  return `${syntax} package test; ${imports}\nservice Test {\n${rpcs.join("\n")}\n}\n${types}\n`;
}

/** A rule with one parameter on `table_name` for each template. */
export function templates(...texts) {
  return { routing: texts.map((path_template) => ({ field: "table_name", path_template })) };
}

/** The content of a rules file that gives `Call<n>` rule n. */
export function rulesFileOf(rules, service = "test.Test") {
  const file = { routing: { rules: [] }, http: { rules: [] } };
  for (const [index, { routing, http }] of rules.entries()) {
    const selector = `${service}.Call${index}`;
    if (routing) file.routing.rules.push({ selector, routing_parameters: routing });
    if (http) {
      const [main, ...additional_bindings] = http.map((get) => ({ get }));
      file.http.rules.push({ selector, ...main, additional_bindings });
    }
  }
  return file;
}
