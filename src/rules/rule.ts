import { type DescField, type DescMethod, ScalarType } from "@bufbuild/protobuf";
import type { Diagnostic, Place, Problem } from "../support/diagnostic.js";
import type { Origin } from "./declared.js";
import type { PathTemplate } from "./path-template/path-template.js";

/** How one RPC's header is made. Without keys, it has none. */
export interface Rule {
  method: DescMethod;
  /** The RPC's own rule, to which built-in parameters are added. */
  origin: Origin | undefined;
  /** As they were written, also those that can never win. The built-in ones are last. */
  parameters: Parameter[];
  /** In the order of the header. */
  keys: Key[];
}

export interface Key {
  name: string;
  /** In winning order: the first that gives a value is sent. */
  candidates: Parameter[];
}

export interface Parameter {
  origin: Origin;
  field: FieldPath;
  template: PathTemplate;
  sendDefault: boolean;
  verbatim: boolean;
  /** The variable of a URL pattern that this stands for. */
  urlVariable?: UrlVariable;
}

export interface UrlVariable {
  /** As the first URL with this field has it, with its braces. */
  text: string;
  /** What follows the `=` in each URL. It says what values look like, but all are sent. */
  patterns: string[];
}

/** The way from a request to a singular field. */
export interface FieldPath {
  text: string;
  parents: DescField[];
  leaf: DescField;
}

export type Report = (severity: Diagnostic["severity"], place: Place, problem: Problem) => void;

export function rpcName(method: DescMethod): string {
  return `${method.parent.typeName}.${method.name}`;
}

/** The parameters that can win, in the order of the header. */
export function parametersOf({ keys }: Rule): Parameter[] {
  return keys.flatMap(({ candidates }) => candidates);
}

export function fieldsOn({ parents, leaf }: FieldPath): DescField[] {
  return [...parents, leaf];
}

export function isBuiltin({ origin }: Parameter): boolean {
  return origin.source === "builtin";
}

/** A parameter on one line, much as it was written. */
export function describeParameter(parameter: Parameter): string {
  const { field, template, sendDefault, verbatim, urlVariable } = parameter;
  const flags = `${sendDefault ? ", send_default" : ""}${verbatim ? ", verbatim" : ""}`;
  return urlVariable?.text ?? `${field.text}: ${template.text}${flags}`;
}

/** What `send_default` sends for a field that is unset. */
export function defaultText({ scalar }: DescField): string {
  if (scalar === ScalarType.STRING) return "";
  return scalar === ScalarType.BOOL ? "false" : "0";
}
