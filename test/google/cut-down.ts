import { ScalarType } from "@bufbuild/protobuf";

/**
 * Some generators would take many minutes on all of Google's protos. So they get the request
 * messages with only the fields that rules read, under their real names, numbers, types and oneofs.
 */
export class CutDownProto {
  #names = new Map();
  #requests = new Set();

  /** Adds a request with the fields on these dotted paths, and gives its name. */
  add(message, paths) {
    const name = this.#message(
      message,
      paths.map((path) => path.split(".")),
    );
    this.#requests.add(name);
    return name;
  }

  text(packageName) {
    const types = Array.from(this.#names, ([body, name]) => `message ${name} { ${body} }`);
    const rpcs = Array.from(
      this.#requests,
      (name) => `rpc Call${name}(${name}) returns (${name});`,
    );
    return `syntax = "proto3"; package ${packageName};
      ${types.join("\n")}
      service Test { ${rpcs.join("\n")} }`;
  }

  #message(message, paths) {
    const line = (field) => {
      const below = paths.filter(([name]) => name === field.name).map((path) => path.slice(1));
      if (below.length === 0 || ["list", "map"].includes(field.fieldKind)) return "";
      const label = field.proto.proto3Optional ? "optional" : "";
      return `${label} ${this.#type(field, below)} ${field.name} = ${field.number} [json_name = "${field.jsonName}"];`;
    };
    const members = message.members.map((member) => {
      if (member.kind === "field") return line(member);
      const lines = member.fields.map(line).join("");
      return lines && `oneof ${member.name} { ${lines} }`;
    });
    return this.#named(members.join(""));
  }

  #type(field, paths) {
    if (field.message) return this.#message(field.message, paths);
    if (!field.enum) return ScalarType[field.scalar].toLowerCase();
    const values = field.enum.values.map(({ name, number }) => `${name} = ${number};`);
    return `${this.#named(`enum Kind { ${values.join("")} }`)}.Kind`;
  }

  #named(body) {
    if (!this.#names.has(body)) this.#names.set(body, `M${this.#names.size}`);
    return this.#names.get(body);
  }
}
