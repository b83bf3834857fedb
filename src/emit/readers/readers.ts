import type { DescField } from "@bufbuild/protobuf";
import { fieldsOn, parametersOf, type Rule } from "../../rules/rule.js";
import { alternatives, functionHead, guard, wrapped } from "../layout.js";
import { onlyBytes, type Requests } from "../messages/convention.js";
import { converted, heldTypes, sentType } from "../messages/values.js";
import { camelCase } from "../names.js";
import type { Scope } from "../scope.js";
import { fromBytes } from "./from-bytes.js";
import { fromObject, fromProperty } from "./from-object.js";
import type { RequestTypes } from "./request-types.js";

/** A function that gets one field from a message, in each form that the field can have. */
interface Reader {
  wantedName: string;
  parameterType: string;
  resultType: string;
  body: string[];
  /** Whether some rule has the field below another, whose message may be unset. */
  isNested: boolean;
}

/** Gets fields out of a module's requests: in place if a field has one plain form, or else by a reader. */
export class Readers {
  /** By their code, so that like fields of different messages share one. */
  private readonly readers = new Map<string, Reader>();
  private readonly readerOfField = new Map<DescField, Reader>();

  constructor(
    rules: Rule[],
    private readonly requests: Requests,
    private readonly types: RequestTypes,
    private readonly scope: Scope,
  ) {
    if (scope.target === "dts" || onlyBytes(requests)) return;
    for (const { field: path } of rules.flatMap(parametersOf)) {
      const fields = fieldsOn(path);
      for (const [depth, field] of fields.entries()) this.add(field, fields[depth - 1]);
    }
    // Declared at once, they stand together in the module.
    for (const reader of this.readerOfField.values()) this.nameOf(reader);
  }

  /** The statements with which a header function begins. */
  prologue(): string[] {
    return onlyBytes(this.requests)
      ? [`  const bytes = ${this.scope.use("bytesOf")}(request);`]
      : [];
  }

  /** The expression for the last of these fields, each of which is in the one before it. */
  read(fields: DescField[]): string {
    const { requests, scope } = this;
    const [field, parent] = [fields.at(-1), fields.at(-2)];
    if (field === undefined) return onlyBytes(requests) ? "bytes" : "request";
    const message = this.read(fields.slice(0, -1));
    if (onlyBytes(requests)) return fromBytes(message, String(field.number), field, scope);
    if (this.isAlwaysBare(parent)) return converted(message, field, requests.conventions, scope);
    const reader = this.readerOfField.get(field);
    if (reader !== undefined) {
      return `${this.nameOf(reader)}(${message}${requests.mayBeBytes ? `, ${field.number}` : ""})`;
    }
    const forms = this.types.formsOf(field);
    const held = fromProperty(message, parent !== undefined, forms.properties.join(), forms, scope);
    return converted(held, field, requests.conventions, scope);
  }

  /** Whether a field is a wrapper that is held as nothing but its value. */
  private isAlwaysBare(field: DescField | undefined): boolean {
    const { conventions, mayBeBytes } = this.requests;
    return field !== undefined && !mayBeBytes && conventions.every(({ unwraps }) => unwraps(field));
  }

  private add(field: DescField, parent: DescField | undefined): void {
    const { conventions } = this.requests;
    if (this.types.plainProperty(field) !== undefined || this.isAlwaysBare(parent)) return;
    const mayBeBare = parent !== undefined && conventions.some(({ unwraps }) => unwraps(parent));
    // What reads a bare value reads the wrapper too, so it serves wherever the field is used.
    let reader = mayBeBare ? undefined : this.readerOfField.get(field);
    if (reader === undefined) {
      const written = this.write(field, mayBeBare);
      const code = [written.parameterType, written.resultType, ...written.body].join();
      reader = this.readers.get(code) ?? written;
      this.readers.set(code, reader);
      this.readerOfField.set(field, reader);
    }
    // A bare value may be `NaN`, and `unwrap` has its own test.
    reader.isNested ||= parent !== undefined && !mayBeBare;
  }

  private write(field: DescField, mayBeBare: boolean): Reader {
    const { types, scope } = this;
    const { conventions, mayBeBytes } = this.requests;
    const { setUp, ways } = mayBeBare
      ? { setUp: [], ways: [`${scope.use("unwrap")}(message)`] }
      : fromObject(types.formsOf(field), scope);
    const convert = (held: string): string => converted(held, field, conventions, scope);
    const isConverted = convert("value") !== "value";
    const body = [
      ...setUp,
      ...(isConverted ? wrapped(ways, convert) : alternatives("return", ways)),
    ];
    if (mayBeBytes) {
      const value = fromBytes("message", "fieldNumber", field, scope);
      body.unshift(...guard([`${scope.use("isEncoded")}(message)`], "&&", value));
    }
    const scalarTypes = (): string[] =>
      isConverted ? [sentType(field)] : [...heldTypes(field, conventions, scope), "null"];
    return {
      wantedName: mayBeBare ? `${camelCase(field.parent.name, "wrapper")}Of` : readerName(field),
      parameterType: mayBeBare ? scope.use("FieldValue") : types.ofMessageWith(field),
      resultType: field.message
        ? scope.use("FieldValue")
        : `${scalarTypes().join(" | ")} | undefined`,
      body,
      isNested: false,
    };
  }

  private nameOf(reader: Reader): string {
    const { scope } = this;
    const { wantedName, parameterType, resultType, body, isNested } = reader;
    return scope.share(reader, wantedName, (name) => {
      const parameters = [
        `message${scope.typed(isNested ? `${parameterType} | null | undefined` : parameterType)}`,
        ...(this.requests.mayBeBytes ? [`fieldNumber${scope.typed("number")}`] : []),
      ];
      return [
        functionHead(name, parameters, scope.typed(resultType)),
        // One test is faster than a `?.` before each spelling.
        ...(isNested ? ["  if (!message) return undefined;"] : []),
        ...body,
        "}",
      ];
    });
  }
}

/** A path reads as `nameOf(bookIn(request))`. A member of a oneof has a reader like `isbnCaseOf`. */
function readerName({ name, oneof, message }: DescField): string {
  return `${camelCase(name, "field")}${oneof ? "Case" : ""}${message ? "In" : "Of"}`;
}
