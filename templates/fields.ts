/** Any message with these fields. Each of them may be unset, and it may have other fields too. */
export type MessageWith<Fields> = {
  readonly [Name in keyof Fields]?: Fields[Name] | null | undefined;
} & {
  // biome-ignore lint/suspicious/noExplicitAny: an interface fits no other index signature
  readonly [other: string]: any;
};

/** The type of a method that every object inherits, for a field with a name like `constructor`. */
// biome-ignore lint/complexity/noBannedTypes: it is the declared type of `constructor`
export type Inherited = Function;

/** Reads a field that is set. It ignores a default value or a method from the prototype. */
export function own<Message extends object, Name extends keyof Message>(
  message: Message | null | undefined,
  name: Name,
): Exclude<Message[Name], Inherited> | undefined {
  // biome-ignore lint/suspicious/noPrototypeBuiltins: Object.hasOwn is newer than ES2020
  if (!message || !Object.prototype.hasOwnProperty.call(message, name)) return undefined;
  // Some libraries copy an inherited method into a message that they make from a plain object.
  const value = message[name];
  return typeof value === "function" ? undefined : (value as Exclude<Message[Name], Inherited>);
}

/** Converts the value of a string field as protobufjs does when it encodes it: `7` gives `"7"`. */
export function textOf(value: unknown): string | undefined {
  if (typeof value === "string") return value;
  return value === undefined || value === null ? undefined : String(value);
}
