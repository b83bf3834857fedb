import { isFieldSet } from "@bufbuild/protobuf";
import {
  type FieldDescriptorProto,
  FieldDescriptorProto_Label,
  FieldDescriptorProto_Type,
  FieldDescriptorProtoSchema,
} from "@bufbuild/protobuf/wkt";
import { looseName } from "../../emit/messages/shared-spelling.js";
import { maxDepth } from "../../rules/field-path.js";
import { type EncodedType, nameIn } from "./encoded-types.js";

const { oneofIndex, jsonName } = FieldDescriptorProtoSchema.field;
const { BYTES, GROUP, MESSAGE } = FieldDescriptorProto_Type;

/** The types of all files, by full name with a leading dot, and which parts of them are needed. */
export class NeededTypes {
  private readonly byName = new Map<string, EncodedType>();
  private readonly keptPaths = new Map<string, boolean>();
  private readonly whole = new Set<EncodedType>();

  add(name: string, type: EncodedType): void {
    this.byName.set(name, type);
  }

  /** Keeps a type without any of its fields. */
  keepName(name: string): void {
    this.find(name)?.keep();
  }

  /** Keeps a type with all its fields, and so on for their types. */
  keepWhole(name: string): void {
    const names = [name];
    for (const next of names) {
      const type = this.find(next);
      if (type === undefined || this.whole.has(type)) continue;
      this.whole.add(type);
      for (const { typeName } of type.keepFields(() => true)) names.push(typeName);
    }
  }

  /** Keeps the fields on a dotted path. Says whether they lead to a value that can be sent. */
  keepPath(messageName: string, path: string): boolean {
    // An RPC's bindings mostly have the same variables.
    const key = `${messageName} ${path}`;
    const canBeSent = this.keptPaths.get(key) ?? this.follow(messageName, path);
    this.keptPaths.set(key, canBeSent);
    return canBeSent;
  }

  private follow(messageName: string, path: string): boolean {
    const names = path.split(".");
    if (names.length > maxDepth) return false;
    let typeName = messageName;
    let isMessage = true;
    for (const name of names) {
      const field: FieldDescriptorProto | undefined = isMessage
        ? this.keepField(typeName, name)
        : undefined;
      if (field === undefined || field.label === FieldDescriptorProto_Label.REPEATED) return false;
      if (field.type === BYTES) return false;
      isMessage = field.type === MESSAGE || field.type === GROUP;
      typeName = field.typeName;
    }
    return !isMessage;
  }

  /** With the other members of its oneof, which generated code must tell it apart from. */
  private keepField(messageName: string, name: string): FieldDescriptorProto | undefined {
    const message = this.find(messageName);
    const [field] = message?.keepFields((at) => nameIn(at) === name) ?? [];
    if (message === undefined || field === undefined) return undefined;
    const members = isFieldSet(field, oneofIndex)
      ? message.keepFields((at) => at.seek(oneofIndex.number) && at.uint32() === field.oneofIndex)
      : [field];
    for (const { typeName } of members) this.keepName(typeName);
    // A map cannot be described without the fields of its entries.
    if (field.label === FieldDescriptorProto_Label.REPEATED) this.keepWhole(field.typeName);
    this.keepNamesakes(message, field);
    return field;
  }

  /** The fields that some message library may spell like this one, or like its getter. */
  private keepNamesakes(message: EncodedType, field: FieldDescriptorProto): void {
    const spellings = [field.name, field.jsonName, `get${field.name}`].map(looseName);
    const namesakes = message.keepFields((at) => {
      const name = nameIn(at);
      if (name === field.name) return false;
      if (spellings.includes(looseName(name))) return true;
      return at.seek(jsonName.number) && spellings.includes(looseName(at.text()));
    });
    for (const { typeName } of namesakes) this.keepWhole(typeName);
  }

  /** Nested types are listed only when one of them is first asked for. */
  private find(name: string): EncodedType | undefined {
    if (this.byName.has(name) || !name.includes(".")) return this.byName.get(name);
    const outer = name.slice(0, name.lastIndexOf("."));
    for (const [inner, type] of this.find(outer)?.nestedTypes() ?? []) {
      if (!this.byName.has(`${outer}.${inner}`)) this.add(`${outer}.${inner}`, type);
    }
    return this.byName.get(name);
  }
}
