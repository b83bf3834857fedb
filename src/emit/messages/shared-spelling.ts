import type { DescField } from "@bufbuild/protobuf";
import type { ServiceRules } from "../../rules/read-rules.js";
import { rpcName } from "../../rules/rule.js";
import { type Diagnostic, Problem } from "../../support/diagnostic.js";
import { quote } from "../../support/escape.js";
import type { Convention } from "./convention.js";

/** An error for each field of a rule whose name in one convention is another field's in a second. */
export function sharedSpellings({ rules }: ServiceRules, conventions: Convention[]): Diagnostic[] {
  const errors: Diagnostic[] = [];
  for (const { method, keys } of rules) {
    for (const { origin, field: path } of keys.flatMap(({ candidates }) => candidates)) {
      for (const field of [...path.parents, path.leaf]) {
        const problem = sharedSpelling(field, conventions);
        if (problem === undefined) continue;
        errors.push({ severity: "error", place: origin.place, rpc: rpcName(method), problem });
      }
    }
  }
  return errors;
}

/** The same for every spelling of a name, so that most fields need no closer look. */
function looseName(name: string): string {
  return name.replace(/[_$]/g, "").toLowerCase();
}

function sharedSpelling(field: DescField, conventions: Convention[]): Problem | undefined {
  for (const other of field.parent.fields) {
    if (other === field || !haveLikeNames(field, other)) continue;
    const named = conventions.filter(({ heldBy }) => heldBy !== "method");
    const spellings = named.map(({ name }) => name(field));
    // A library that gives both fields one name has lost the difference itself.
    const rival = named.find(
      ({ name }) => name(other) !== name(field) && spellings.includes(name(other)),
    );
    if (rival === undefined) continue;
    return new Problem(
      `the property ${quote(rival.name(other))} of a ${field.parent.typeName} is field "${field.name}" in some message libraries, and field "${other.name}" in others`,
      "Set messages to your library, and keep_case to whether it keeps the proto's names. If it names fields by json_name, or is not among the values, set messages=binary.",
    );
  }
  return undefined;
}

function haveLikeNames(field: DescField, other: DescField): boolean {
  const own = [field.name, field.jsonName].map(looseName);
  return own.includes(looseName(other.name)) || own.includes(looseName(other.jsonName));
}
