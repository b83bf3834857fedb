import { create, fromBinary } from "@bufbuild/protobuf";
import {
  type DescriptorProto,
  DescriptorProtoSchema,
  EnumDescriptorProtoSchema,
  type FieldDescriptorProto,
  FieldDescriptorProtoSchema,
  MessageOptionsSchema,
  OneofDescriptorProtoSchema,
} from "@bufbuild/protobuf/wkt";
import { FieldCursor } from "./wire-fields.js";

/** Messages, enums and fields all have their name in this field. */
const nameField = DescriptorProtoSchema.field.name.number;
const messageFields = DescriptorProtoSchema.field;

export function nameIn(descriptor: FieldCursor): string {
  return descriptor.seek(nameField) ? descriptor.text() : "";
}

/** Custom options, such as `google.api.resource`, are common and have no bearing on a header. */
function hasStandardOption(options: FieldCursor): boolean {
  const firstCustomNumber = 1000;
  while (options.next()) if (options.number < firstCustomNumber) return true;
  return false;
}

function decodeField(at: FieldCursor): FieldDescriptorProto {
  const options = at.inside();
  const isCut =
    options.seek(FieldDescriptorProtoSchema.field.options.number) &&
    !hasStandardOption(options.inside());
  return fromBinary(FieldDescriptorProtoSchema, isCut ? at.valueWithout(options) : at.value());
}

/** A file or a message, with the types directly inside it that are to be decoded. */
export class TypeScope {
  readonly kept: EncodedType[] = [];

  decodeTypes(): Pick<DescriptorProto, "nestedType" | "enumType"> {
    return {
      nestedType: this.kept.filter(({ isEnum }) => !isEnum).map((type) => type.decodeMessage()),
      enumType: this.kept.filter(({ isEnum }) => isEnum).map((type) => type.decodeEnum()),
    };
  }
}

/** A message or enum that is still encoded, and the fields that have been asked of it. */
export class EncodedType extends TypeScope {
  private isKept = false;
  private readonly start: number;
  private readonly end: number;
  private readonly bytes: Buffer;
  /** By their position, which gives their order. */
  private readonly fields = new Map<number, FieldDescriptorProto>();

  constructor(
    at: FieldCursor,
    readonly isEnum: boolean,
    private readonly scope: TypeScope,
  ) {
    super();
    ({ bytes: this.bytes, valueStart: this.start, end: this.end } = at);
  }

  /** Has the type decoded, so far without fields. */
  keep(): void {
    if (this.isKept) return;
    this.isKept = true;
    this.scope.kept.push(this);
    if (this.scope instanceof EncodedType) this.scope.keep();
  }

  /** Keeps the fields of a message that `wants` picks, and gives them. */
  keepFields(wants: (field: FieldCursor) => boolean): FieldDescriptorProto[] {
    this.keep();
    const found: FieldDescriptorProto[] = [];
    for (const at = this.cursor(); !this.isEnum && at.seek(messageFields.field.number); ) {
      if (!wants(at.inside())) continue;
      const field = this.fields.get(at.start) ?? decodeField(at);
      this.fields.set(at.start, field);
      found.push(field);
    }
    return found;
  }

  *nestedTypes(): Generator<[name: string, type: EncodedType]> {
    for (const at = this.cursor(); !this.isEnum && at.next(); ) {
      const isEnum = at.number === messageFields.enumType.number;
      if (isEnum || at.number === messageFields.nestedType.number) {
        yield [nameIn(at.inside()), new EncodedType(at, isEnum, this)];
      }
    }
  }

  decodeEnum(): DescriptorProto["enumType"][number] {
    return fromBinary(EnumDescriptorProtoSchema, this.bytes.subarray(this.start, this.end));
  }

  decodeMessage(): DescriptorProto {
    const message = Object.assign(create(DescriptorProtoSchema), this.decodeTypes());
    message.field = [...this.fields].sort(([a], [b]) => a - b).map(([, field]) => field);
    for (const at = this.cursor(); at.next(); ) {
      if (at.number === nameField) message.name = at.text();
      if (at.number === messageFields.options.number && hasStandardOption(at.inside())) {
        message.options = fromBinary(MessageOptionsSchema, at.value());
      }
      if (at.number === messageFields.oneofDecl.number) {
        message.oneofDecl.push(fromBinary(OneofDescriptorProtoSchema, at.value()));
      }
    }
    return message;
  }

  private cursor(): FieldCursor {
    return new FieldCursor(this.bytes, this.start, this.end);
  }
}
