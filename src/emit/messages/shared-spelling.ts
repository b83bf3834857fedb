import type { DescField, DescOneof } from "@bufbuild/protobuf";
import type { ServiceRules } from "../../rules/read-rules.js";
import { fieldsOn, parametersOf, rpcName } from "../../rules/rule.js";
import { type Diagnostic, Problem } from "../../support/diagnostic.js";
import { quote } from "../../support/escape.js";
import type { Convention } from "./convention.js";

type Member = DescField | DescOneof;

/** An error for each field of a rule whose name in one convention is another member's in a second. */
export function sharedSpellings({ rules }: ServiceRules, conventions: Convention[]): Diagnostic[] {
  const errors: Diagnostic[] = [];
  for (const rule of rules) {
    for (const { origin, field: path } of parametersOf(rule)) {
      for (const field of fieldsOn(path)) {
        const problem = sharedSpelling(field, conventions);
        if (problem === undefined) continue;
        errors.push({ severity: "error", place: origin.place, rpc: rpcName(rule.method), problem });
      }
    }
  }
  return errors;
}

/** A test of whether some library could call a member by one of these names. */
export function mayBeSpelt(...names: string[]): (member: Member) => boolean {
  const wanted = names.map(looseName);
  return (member) =>
    wanted.includes(looseName(member.name)) ||
    (member.kind === "field" && wanted.includes(looseName(member.jsonName)));
}

/** The same for every spelling of a name. */
function looseName(name: string): string {
  return name.replace(/[_$]/g, "").toLowerCase();
}

function sharedSpelling(field: DescField, conventions: Convention[]): Problem | undefined {
  const { fields, oneofs, typeName } = field.parent;
  for (const other of [...fields, ...oneofs].filter(mayBeSpelt(field.name, field.jsonName))) {
    if (other === field) continue;
    const named = conventions.filter(({ heldBy }) => heldBy !== "method");
    const spellings = named.map(({ name }) => name(field));
    for (const convention of named) {
      const name = propertyOf(other, convention);
      // A library that gives both one name has lost the difference itself.
      if (name === undefined || name === convention.name(field) || !spellings.includes(name)) {
        continue;
      }
      return new Problem(
        `the property ${quote(name)} of a ${typeName} is field "${field.name}" in some message libraries, and ${other.kind} "${other.name}" in others`,
        "Set messages to your library, and keep_case to whether it keeps the proto's names. If it names fields by json_name, or is not among the values, set messages=binary.",
      );
    }
  }
  return undefined;
}

function propertyOf(member: Member, { name, union }: Convention): string | undefined {
  return member.kind === "field" ? name(member) : union?.property(member);
}
