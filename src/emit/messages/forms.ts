import { type DescField, ScalarType } from "@bufbuild/protobuf";
import type { Convention } from "./convention.js";
import { mayBeSpelt } from "./shared-spelling.js";

/** Each different way in which the conventions hold one field in an object. */
export interface Forms {
  field: DescField;
  /** Also the accessors, which are read like properties unless there is an `impostor`. */
  properties: string[];
  unions: Union[];
  methods: ClassMember[];
  accessors: ClassMember[];
  /**
   * What a message may have under those names that must not pass for the field's value: its default,
   * or a member that is there for another purpose.
   */
  impostor: "default" | "member" | undefined;
}

/** A tagged union under `property`, one of whose cases is the field. */
export interface Union {
  property: string;
  discriminator: string;
  case: string;
  value: string;
}

export interface ClassMember {
  name: string;
  /** What tells whether the field is set, if its default would be sent otherwise. */
  has: string | undefined;
}

// Listed, since the output must not depend on the engine that runs the plugin.
const inheritedMethods = new Set([
  "constructor",
  "hasOwnProperty",
  "isPrototypeOf",
  "propertyIsEnumerable",
  "toJSON",
  "toLocaleString",
  "toString",
  "valueOf",
  "__defineGetter__",
  "__defineSetter__",
  "__lookupGetter__",
  "__lookupSetter__",
  "__proto__",
]);

export function formsOf(field: DescField, conventions: Convention[]): Forms {
  const properties = new Set<string>();
  const unions = new Map<string, Union>();
  const members = {
    method: new Map<string, ClassMember>(),
    accessor: new Map<string, ClassMember>(),
  };
  const defaultWouldBeSent =
    field.message === undefined &&
    (field.scalar !== ScalarType.STRING || field.proto.defaultValue !== "");
  let inheritsDefault = false;
  for (const convention of conventions) {
    const union = unionOf(field, convention);
    if (union !== undefined) {
      unions.set(JSON.stringify(union), union);
      continue;
    }
    const { heldBy } = convention;
    const name = convention.name(field);
    const inherits = defaultWouldBeSent && convention.inheritsDefault(field);
    inheritsDefault ||= inherits;
    if (heldBy !== "method") properties.add(name);
    // No class can have an accessor of its own by the name of the prototype.
    if (heldBy === "property" || name === "__proto__") continue;
    const has = inherits ? convention.has?.(field) : undefined;
    members[heldBy].set(`${name} ${has}`, { name, has });
  }
  const forms: Forms = {
    field,
    properties: [...properties],
    unions: [...unions.values()],
    methods: [...members.method.values()],
    accessors: [...members.accessor.values()],
    impostor: inheritsDefault ? "default" : undefined,
  };
  return isShadowed(forms, conventions) ? { ...forms, impostor: "member" } : forms;
}

/** The field's union, if it is held in one and in no other way. */
export function onlyUnion({ properties, unions }: Forms): Union | undefined {
  return properties.length === 0 && unions.length === 1 ? unions[0] : undefined;
}

function unionOf(field: DescField, { union, name }: Convention): Union | undefined {
  if (field.oneof === undefined || union === undefined) return undefined;
  return {
    property: union.property(field.oneof),
    discriminator: union.discriminator,
    case: name(field),
    value: union.value ?? name(field),
  };
}

/** Whether the messages of some convention have something else under one of the field's names. */
function isShadowed(forms: Forms, conventions: Convention[]): boolean {
  const { field, properties, unions, methods } = forms;
  const isTaken = (name: string): boolean =>
    inheritedMethods.has(name) || conventions.some(({ reserves }) => reserves?.(name));
  if (properties.some(isTaken) || unions.some(({ property }) => isTaken(property))) return true;
  // The getter of `name` is spelt like a field or oneof `get_name`, and that of `type` like a method
  // of protobuf-es 1.
  const neighbours = [...field.parent.fields, ...field.parent.oneofs];
  return methods.some(
    ({ name }) =>
      neighbours.some(mayBeSpelt(name)) ||
      conventions.some(({ heldBy, reserves }) => heldBy !== "method" && reserves?.(name)),
  );
}
