/** A name that a fragment imports from a client library. */
export interface Import {
  name: string;
  from: string;
  typeOnly: boolean;
}

export type Code = (string | Import)[];

/** One declaration of `templates/`, as the build prepares it for generated modules. */
export interface Fragment {
  /** A form is absent where the declaration has none: a type in js, a function in dts. */
  forms: { ts: Code; js?: Code; dts?: Code };
  /** The other fragments that it refers to. */
  needs: string[];
  /** The return type of a function. */
  returns?: Code;
}
