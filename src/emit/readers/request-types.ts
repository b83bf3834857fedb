import type { DescField } from "@bufbuild/protobuf";
import { fieldsOn, parametersOf, type Rule } from "../../rules/rule.js";
import { quote } from "../../support/escape.js";
import { fitsAsParameter, type Type, typeAlias, typeText } from "../layout.js";
import { onlyBytes, type Requests } from "../messages/convention.js";
import { type Forms, formsOf, onlyUnion, type Union } from "../messages/forms.js";
import { heldTypes } from "../messages/values.js";
import { pascalCase } from "../names.js";
import type { Scope } from "../scope.js";
import { propertyKey } from "../syntax.js";

/** The fields of a message that a rule reads, each with those that it reads below them. */
interface FieldTree extends Map<DescField, FieldTree> {}

/** TypeScript gives up on generic types that are nested much more deeply (error TS2589). */
const maxTypedDepth = 8;

/** Writes the types of a module's messages, as far as they are read. */
export class RequestTypes {
  private readonly forms = new Map<DescField, Forms>();

  constructor(
    private readonly requests: Requests,
    private readonly scope: Scope,
  ) {}

  /** There are dozens of conventions to ask, so it is done once for a field. */
  formsOf(field: DescField): Forms {
    const forms = this.forms.get(field) ?? formsOf(field, this.requests.conventions);
    this.forms.set(field, forms);
    return forms;
  }

  /** The property of a field that has no other form, not even bytes, and so is read in place. */
  plainProperty(field: DescField): string | undefined {
    if (this.requests.mayBeBytes) return undefined;
    const { properties, unions, methods } = this.formsOf(field);
    return properties.length === 1 && unions.length + methods.length === 0
      ? properties[0]
      : undefined;
  }

  /** The parameter of a header function. If it is too long for a line, it gets a name. */
  ofRequest(rule: Rule): string {
    const { scope } = this;
    if (rule.keys.length === 0) return "object";
    if (onlyBytes(this.requests)) return scope.use("Encoded");
    const type = this.messageType(treeOf(rule), 0);
    const text = typeText(type);
    if (fitsAsParameter("request", this.orBytes(text))) return this.orBytes(text);
    const wanted = `${pascalCase(rule.method.name)}Fields`;
    return this.orBytes(scope.shareType(wanted + text, wanted, (name) => typeAlias(name, type)));
  }

  /** The parameter of a field's reader. */
  ofMessageWith(field: DescField): string {
    const forms = this.formsOf(field);
    const oneof = onlyUnion(forms)?.property;
    const anyValue = (): string => this.scope.use("FieldValue");
    const type =
      oneof === undefined
        ? this.fieldType(forms, field.message ? anyValue() : undefined)
        : this.messageWith([[oneof, anyValue()]]);
    return this.orBytes(typeText(type));
  }

  private orBytes(type: string): string {
    return this.requests.mayBeBytes ? `${this.scope.use("MessageOrBytes")}<${type}>` : type;
  }

  /** A field with one form is a member of an object type, and any other has a type of its own. */
  private messageType(tree: FieldTree, depth: number): Type {
    const members = new Map<string, Type>();
    const others: Type[] = [];
    for (const [field, below] of tree) {
      const forms = this.formsOf(field);
      const union = onlyUnion(forms);
      const property = this.plainProperty(field);
      if (union !== undefined) {
        if (members.has(union.property)) continue;
        members.set(union.property, this.anyOf(this.caseTypes(field, union, tree, depth), forms));
      } else if (property !== undefined) {
        members.set(property, this.anyOf(this.valueTypes(field, below, depth), forms));
      } else if (field.message === undefined) {
        others.push(this.fieldType(forms, undefined));
      } else {
        const isTyped = depth < maxTypedDepth;
        const parts = isTyped
          ? this.valueTypes(field, below, depth)
          : [this.scope.use("FieldValue")];
        others.push(this.fieldType(forms, { operator: "|", parts }));
      }
    }
    const parts = members.size > 0 ? [this.messageWith([...members]), ...others] : others;
    return { operator: "&", parts };
  }

  private valueTypes(field: DescField, below: FieldTree, depth: number): Type[] {
    const { conventions } = this.requests;
    const [inner] = below.keys();
    if (inner === undefined) return heldTypes(field, conventions, this.scope);
    const isBare = conventions.map(({ unwraps }) => unwraps(field));
    return [
      ...(isBare.includes(true) ? heldTypes(inner, conventions, this.scope) : []),
      ...(isBare.includes(false) ? [this.messageType(below, depth + 1)] : []),
    ];
  }

  /** One alternative for each member of the field's oneof that is read, and one for the rest. */
  private caseTypes(field: DescField, own: Union, tree: FieldTree, depth: number): Type[] {
    const types: Type[] = [];
    const unread: string[] = [];
    for (const member of field.oneof?.fields ?? []) {
      const below = tree.get(member);
      const { unions } = this.formsOf(member);
      const union = unions.length === 1 ? unions[0] : undefined;
      if (below === undefined || union === undefined) {
        unread.push(...unions.map((one) => quote(one.case)));
        continue;
      }
      const value: Type = { operator: "|", parts: this.valueTypes(member, below, depth) };
      const tag: [string, Type] = [union.discriminator, quote(union.case)];
      types.push(this.messageWith([tag, [union.value, value]]));
    }
    // The other cases are listed, or a case that is read could pass as one with a wrong value.
    const parts = unread.length > 0 ? unread : ["undefined"];
    return [...types, this.messageWith([[own.discriminator, { operator: "|", parts }]])];
  }

  /**
   * A message with this field under any of its names: `WithTitle`, or for a field that holds the
   * message `inner`, `InBook<inner>`. The tagged union of a oneof passes as any other property does.
   */
  private fieldType(forms: Forms, inner: Type | undefined): Type {
    const { scope } = this;
    const { field, properties, unions, methods, impostor } = forms;
    const names = new Set([...properties, ...unions.map((union) => union.case)]);
    const values = inner ? ["Value"] : heldTypes(field, this.requests.conventions, scope);
    const getters = impostor === "member" ? [] : methods.map(({ name }) => quote(name));
    const type: Type = {
      generic: scope.use("Field"),
      parts: [
        { operator: "|", parts: Array.from(names, quote) },
        this.anyOf(values, forms),
        ...getters,
      ],
    };
    const wanted = `${inner ? "In" : "With"}${pascalCase(field.name) || "Field"}`;
    const alias = scope.shareType(typeText(type), wanted, (name) =>
      typeAlias(inner ? `${name}<Value>` : name, type),
    );
    return inner ? { generic: alias, parts: [inner] } : alias;
  }

  /** TypeScript checks an inherited method against the type when an object lacks the field. */
  private anyOf(types: Type[], { impostor }: Forms): Type {
    const parts = impostor === "member" ? [...types, this.scope.use("Inherited")] : types;
    return { operator: "|", parts };
  }

  private messageWith(members: [name: string, type: Type][]): Type {
    return {
      generic: this.scope.use("MessageWith"),
      members: members.map(([name, type]) => [propertyKey(name), type]),
    };
  }
}

function treeOf(rule: Rule): FieldTree {
  const root: FieldTree = new Map();
  for (const { field: path } of parametersOf(rule)) {
    let tree = root;
    for (const field of fieldsOn(path)) {
      const below: FieldTree = tree.get(field) ?? new Map();
      tree.set(field, below);
      tree = below;
    }
  }
  return root;
}
