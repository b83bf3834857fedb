import type { Diagnostic, Place } from "../support/diagnostic.js";

// A rule as its author wrote it, not yet checked against the request. Annotations, rules files
// and the built-in rules all end in this shape.

export type DeclaredRule = DeclaredRouting | DeclaredHttp;

/** `routing` and `http` are the annotations. */
export type Source = "routing" | "http" | "file" | "builtin";

export interface Origin {
  source: Source;
  place: Place;
  /** The selector of a rule that is for many RPCs, such as `shop.v1.*`. */
  wildcard?: string | undefined;
}

export interface DeclaredRouting extends Origin {
  parameters: DeclaredParameter[];
}

export interface DeclaredHttp extends Origin {
  /** The URL pattern of the main binding, then those of the additional ones. */
  urls: SourceText[];
  isInServiceConfiguration?: boolean;
}

export interface DeclaredParameter {
  place: Place;
  field: SourceText;
  /** Empty if there is none. */
  pathTemplate: SourceText;
  /** The flags that are on, and where. */
  flags: { send_default?: Place; verbatim?: Place };
}

/** Text from a proto or a rules file, and where it stands. */
export interface SourceText {
  text: string;
  place: Place;
}

/** Rules by their selector, which is the full name of an RPC or ends in a wildcard. */
export interface FileRules {
  routing: [selector: SourceText, rule: DeclaredRouting][];
  http: [selector: SourceText, rule: DeclaredHttp][];
  diagnostics: Diagnostic[];
}

export const noFileRules: FileRules = { routing: [], http: [], diagnostics: [] };
