/** Any message with these fields. Each of them may be unset, and it may have other fields too. */
export type MessageWith<Fields> = {
  readonly [Name in keyof Fields]?: Fields[Name] | null | undefined;
} & {
  // biome-ignore lint/suspicious/noExplicitAny: an interface fits no other index signature
  readonly [other: string]: any;
};

/** A message with one field, under any of the names that message libraries give it. */
export type Field<Name extends string, Value, Getter extends string = never> = MessageWith<
  Record<Name, Value> & Record<Getter, () => Value | null | undefined>
>;

/** A message, or the bytes to which it is encoded. */
export type MessageOrBytes<Message> = Message | Uint8Array;

/** A value whose type is checked where the request is passed in. */
// biome-ignore lint/suspicious/noExplicitAny: it would take overloads for each library to say more
export type FieldValue = any;

/** The type of a method that every object inherits, for a field with a name like `constructor`. */
// biome-ignore lint/complexity/noBannedTypes: it is the declared type of `constructor`
export type Inherited = Function;

/** Reads a field that is set. It ignores a default value or a method from the prototype. */
export function own<Message extends object, Name extends keyof Message>(
  message: Message | null | undefined,
  name: Name,
): Exclude<Message[Name], Inherited> | undefined {
  if (!message || !hasOwn(message, name)) return undefined;
  // Some libraries copy an inherited method into a message that they make from a plain object.
  return onlyValue(message[name]);
}

/** Like `own`, but the properties of a google-protobuf message are all its internals. */
export function ownUnlessInternal(message: FieldValue, name: string): FieldValue {
  return typeof message.getJsPbMessageId === "function" ? undefined : own(message, name);
}

/** Calls a getter of google-protobuf, such as `getPage`, if `hasPage` says that the field is set. */
export function byMethod(message: FieldValue, getter: string, has?: string): FieldValue {
  if (typeof message[getter] !== "function") return undefined;
  return has === undefined || message[has]?.() ? onlyValue(message[getter]()) : undefined;
}

/** Reads an accessor of protoc-gen-ts, such as `page`, if `has_page` says that the field is set. */
export function byAccessor(message: FieldValue, name: string, has?: string): FieldValue {
  // An accessor is inherited, so an own property by one of these names is something else.
  const isSet = has === undefined || (message[has] === true && !hasOwn(message, has));
  return isSet && !hasOwn(message, name) ? onlyValue(message[name]) : undefined;
}

export function hasOwn(message: object, name: PropertyKey): boolean {
  // biome-ignore lint/suspicious/noPrototypeBuiltins: Object.hasOwn is newer than ES2020
  return Object.prototype.hasOwnProperty.call(message, name);
}

/** No field that is sent holds a function or an array, so those belong to the message library. */
export function onlyValue(value: unknown): FieldValue {
  return typeof value === "function" || Array.isArray(value) ? undefined : value;
}

/** The value of a tagged union, if its case has one of these names. */
export function oneofMember(oneof: FieldValue, ...names: string[]): FieldValue {
  // The order matters, since a member may be named like a later tag.
  const tag = oneof?.$case ?? oneof?.oneofKind ?? oneof?.case;
  if (!names.includes(tag)) return undefined;
  const isUnderTag = oneof.$case === undefined ? "oneofKind" in oneof : !("value" in oneof);
  return isUnderTag ? oneof[tag] : oneof.value;
}

/** The value of a wrapper such as `google.protobuf.StringValue`, which some libraries hold bare. */
export function unwrap(held: FieldValue): FieldValue {
  // A Long is the only bare value that is an object.
  if (typeof held !== "object" || held === null || "low" in held) return held;
  return held.value ?? held.getValue?.();
}

/** Converts the value of a string field as protobufjs does when it encodes it: `7` gives `"7"`. */
export function textOf(value: unknown): string | undefined {
  if (typeof value === "string") return value;
  return value === undefined || value === null ? undefined : String(value);
}
