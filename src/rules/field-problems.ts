import { type DescField, type DescMessage, ScalarType } from "@bufbuild/protobuf";
import { Problem } from "../support/diagnostic.js";
import { editDistance, likelyMeant, nearest } from "../support/nearest.js";
import { type DeadEnd, isSingular, maxDepth } from "./field-path.js";

/** For the field of a routing parameter, which its author is free to change. */
export function fieldProblem(text: string, end: DeadEnd): Problem {
  const excerpt = { text, index: prefix(end, end.depth).length };
  if (text === "")
    return new Problem("no field is named", usableField(end, end.message, 0), excerpt);
  return new Problem(causeOf(end), fixOf(end), excerpt);
}

/** For a URL variable. Another field there would change the API, so none is advised. */
export function variableProblem(text: string, end: DeadEnd): Problem {
  const name = end.names[end.depth] ?? "";
  const isTypo =
    end.reason === "no such field" &&
    end.message.fields.some((field) => editDistance(name, field.name) <= 2);
  const fix = isTypo
    ? fixOf(end)
    : "Say what to send with a routing rule on another field, or an empty one: a google.api.routing option, or one in a rules=FILE.";
  return new Problem(causeOf(end), fix, { text, index: prefix(end, end.depth).length });
}

function causeOf(end: DeadEnd): string {
  const name = end.names[end.depth];
  switch (end.reason) {
    case "too deep":
      return `field path is over the limit of ${maxDepth} fields`;
    case "no such field":
      return `${end.message.typeName} has no field "${name}"`;
    case "not singular":
      return `field "${name}" is ${end.field.fieldKind === "map" ? "a map" : "repeated"}`;
    case "wrong type":
      return `field "${name}" is ${describeType(end.field)}, not ${end.kind.description}`;
    case "not a message":
      return `field "${name}" is ${describeType(end.field)}, not a message`;
  }
}

function fixOf(end: DeadEnd): string {
  const { names, depth, message } = end;
  if (end.reason === "too deep") return "Use a field nearer to the top of the request.";
  if (end.reason === "no such field") {
    const fields = message.fields.map(({ name }) => name);
    const meant = likelyMeant(names[depth] ?? "", fields);
    if (fields.length === 0) return "Add the field to that message.";
    if (meant === undefined) {
      return `Add it, or name another field. The nearest is "${nearestField(names[depth], message.fields)}".`;
    }
    return `Did you mean "${names.with(depth, meant).join(".")}"?`;
  }
  const inner = end.reason === "wrong type" ? end.field.message : undefined;
  return inner ? usableField(end, inner, depth + 1) : usableField(end, message, depth);
}

function usableField(end: DeadEnd, message: DescMessage, depth: number): string {
  const usable = message.fields.filter((field) => isSingular(field) && end.kind.accepts(field));
  const name = nearestField(end.names[depth], usable);
  const wanted = `singular field that is ${end.kind.description}.`;
  return name ? `Write "${prefix(end, depth)}${name}", or another ${wanted}` : `Name a ${wanted}`;
}

function nearestField(wanted: string | undefined, fields: DescField[]): string | undefined {
  const names = fields.map(({ name }) => name);
  return nearest(wanted ?? "", names);
}

function prefix({ names }: DeadEnd, depth: number): string {
  return [...names.slice(0, depth), ""].join(".");
}

function describeType(field: DescField): string {
  if (field.scalar !== undefined) return `of type ${ScalarType[field.scalar].toLowerCase()}`;
  return field.enum === undefined ? "a message" : "an enum";
}
