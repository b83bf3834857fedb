import { type DescField, ScalarType } from "@bufbuild/protobuf";
import { FieldDescriptorProto_Type } from "@bufbuild/protobuf/wkt";
import type { Convention } from "./convention.js";

/** Each different way in which the conventions hold one field of a message. */
export interface Step {
  field: DescField;
  /** Also the accessors, which are read like properties unless `inherited` forbids that. */
  properties: string[];
  unions: Union[];
  methods: ClassMember[];
  accessors: ClassMember[];
  /** What a message may have under those names that must not pass for a value. */
  inherited: "default" | "method" | undefined;
}

/** A tagged union under `property`, one of whose cases is the field. */
export interface Union {
  property: string;
  discriminator: string;
  case: string;
  value: string;
  /** Those of the other members of the oneof. */
  otherCases: string[];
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

const knownSteps = new WeakMap<Convention[], Map<unknown, Step>>();

/** Thousands of requests have the same few fields, and there are dozens of conventions to ask. */
export function stepTo(field: DescField, conventions: Convention[]): Step {
  const known = knownSteps.get(conventions) ?? new Map<unknown, Step>();
  knownSteps.set(conventions, known);
  const identity = identityOf(field);
  const step = known.get(identity) ?? findStep(field, conventions);
  known.set(identity, step);
  return { ...step, field };
}

/** The same for fields that every convention holds alike. */
function identityOf(field: DescField): unknown {
  const { name, jsonName, presence, proto, parent, oneof } = field;
  const dependsOnContext =
    oneof !== undefined ||
    proto.type === FieldDescriptorProto_Type.GROUP ||
    parent.typeName.startsWith("google.protobuf.") ||
    parent.fields.some(mayBeSpeltLikeGetter);
  if (dependsOnContext) return field;
  return `${name} ${presence} ${proto.proto3Optional} ${defaultWouldBeSent(field)} ${jsonName}`;
}

function mayBeSpeltLikeGetter({ name, jsonName }: DescField): boolean {
  return /^_*get/i.test(name) || jsonName.startsWith("get");
}

function findStep(field: DescField, conventions: Convention[]): Step {
  const properties = new Set<string>();
  const unions = new Map<string, Union>();
  const members = {
    method: new Map<string, ClassMember>(),
    accessor: new Map<string, ClassMember>(),
  };
  let inheritsDefault = false;
  for (const convention of conventions) {
    const union = unionOf(field, convention);
    if (union !== undefined) {
      unions.set(JSON.stringify(union), union);
      continue;
    }
    const { heldBy } = convention;
    const name = convention.name(field);
    const inherits = convention.inheritsDefault(field) && defaultWouldBeSent(field);
    inheritsDefault ||= inherits;
    if (heldBy !== "method") properties.add(name);
    // No class can have an accessor of its own by the name of the prototype.
    if (heldBy === "property" || name === "__proto__") continue;
    const has = inherits ? convention.has?.(field) : undefined;
    members[heldBy].set(`${name} ${has}`, { name, has });
  }
  const step: Step = {
    field,
    properties: [...properties],
    unions: [...unions.values()],
    methods: [...members.method.values()],
    accessors: [...members.accessor.values()],
    inherited: inheritsDefault ? "default" : undefined,
  };
  return isShadowed(step, conventions) ? { ...step, inherited: "method" } : step;
}

/** The field's union, if it is held in one and in no other way. */
export function onlyUnion({ properties, unions }: Step): Union | undefined {
  return properties.length === 0 && unions.length === 1 ? unions[0] : undefined;
}

export function hasOneForm({ properties, unions, methods }: Step): boolean {
  return properties.length + unions.length + methods.length === 1;
}

export function distinct(names: string[]): string[] {
  return [...new Set(names)];
}

function unionOf(field: DescField, { union, name }: Convention): Union | undefined {
  if (field.oneof === undefined || union === undefined) return undefined;
  return {
    property: union.property(field.oneof),
    discriminator: union.discriminator,
    case: name(field),
    value: union.value ?? name(field),
    otherCases: field.oneof.fields.filter((other) => other !== field).map(name),
  };
}

function defaultWouldBeSent(field: DescField): boolean {
  if (field.message !== undefined) return false;
  return field.scalar !== ScalarType.STRING || field.proto.defaultValue !== "";
}

/** Whether the messages of some convention have something else under one of the step's names. */
function isShadowed(step: Step, conventions: Convention[]): boolean {
  const { field, properties, unions, methods } = step;
  const isTaken = (name: string): boolean =>
    inheritedMethods.has(name) || conventions.some(({ reserves }) => reserves?.(name));
  if (properties.some(isTaken) || unions.some(({ property }) => isTaken(property))) return true;
  // The getter of `name` is spelt like a field `get_name`, and that of `type` like a method of
  // protobuf-es 1.
  const neighbours = field.parent.fields.filter(mayBeSpeltLikeGetter);
  return methods.some(({ name }) =>
    conventions.some(
      (convention) =>
        convention.heldBy !== "method" &&
        (convention.reserves?.(name) || neighbours.some((one) => convention.name(one) === name)),
    ),
  );
}
