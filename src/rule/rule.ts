import type { DescField, DescMethod } from "@bufbuild/protobuf";
import type { Fault } from "../fault.js";
import type { Template } from "../path-template/template.js";
import type { Annotation } from "./annotations.js";

/** How one RPC's header is made. Without keys, it has none. */
export interface Rule {
  method: DescMethod;
  option: Annotation["name"] | undefined;
  /** In the order of the header. */
  keys: Key[];
}

export interface Key {
  name: string;
  /** In winning order: the first that gives a value is sent. */
  candidates: Candidate[];
}

export interface Candidate {
  field: FieldPath;
  template: Template;
  /** The part of the annotation that this comes from, for the reader of generated code. */
  source: string;
  /** The annotation suggests that values have slashes. It affects speed only. */
  expectsSlashes: boolean;
}

/** The way from a request to a singular field. */
export interface FieldPath {
  parents: DescField[];
  leaf: DescField;
}

/** Takes a fault and its source path, which starts inside the option. */
export type Report = (severity: "error" | "warning", path: number[], fault: Fault) => void;
