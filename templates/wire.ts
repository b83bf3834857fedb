import { decodeUtf8, type Scalar, UTF8_SLICE, uint32At } from "./wire-scalars.js";

/** An encoded request, or a message of google-protobuf. */
export type Encoded = Uint8Array | { serializeBinary(): Uint8Array };

/** The range of a field's value in the encoded bytes, without its tag and its length prefix. */
export type Span = { start: number; end: number };

/** What else decides whether a field counts as set. */
export type FieldRules = {
  /** The numbers of the fields in its oneof. Each clears those that came before it. */
  oneof?: number[];
  /** The valid values of each closed enum among these fields. Any other value is ignored. */
  closed?: { [field: number]: number[] };
};

/** Unlike `instanceof`, this also knows the bytes of another realm, such as Jest's. */
export function isEncoded(message: unknown): message is Uint8Array {
  return ArrayBuffer.isView(message);
}

export function assertEncoded(request: unknown): void {
  if (isEncoded(request) || typeof Object(request).serializeBinary === "function") return;
  throw new TypeError("messages=binary needs a Uint8Array, or a message with serializeBinary()");
}

export function bytesOf(request: Encoded): Uint8Array {
  assertEncoded(request);
  return isEncoded(request) ? request : request.serializeBinary();
}

/** Decodes a string field by its number. If it occurs more than once, the last value wins. */
export function stringField(
  bytes: Uint8Array | undefined,
  field: number,
  rules?: FieldRules,
): string | undefined {
  const last = bytes && findField(bytes, field, 2, rules).pop();
  if (!last) return undefined;
  return UTF8_SLICE?.call(bytes, last.start, last.end) ?? decodeUtf8(bytes, last.start, last.end);
}

/** Decodes a number, bool or enum by its field number. The last value wins. */
export function scalarField<Value>(
  bytes: Uint8Array | undefined,
  field: number,
  type: Scalar<Value>,
  rules?: FieldRules,
): Value | undefined {
  const last = bytes && findField(bytes, field, type.wireType, rules).pop();
  return last && type.decode(bytes, last.start);
}

/** The bytes of an embedded message, by its field number. */
export function messageField(
  bytes: Uint8Array | undefined,
  field: number,
  rules?: FieldRules,
): Uint8Array | undefined {
  return bytes && joinSpans(bytes, findField(bytes, field, 2, rules));
}

/** The bytes of a group, without the tag that ends it. */
export function groupField(
  bytes: Uint8Array | undefined,
  field: number,
  rules?: FieldRules,
): Uint8Array | undefined {
  if (!bytes) return undefined;
  const spans = findField(bytes, field, 3, rules);
  for (const span of spans) {
    let at = span.start;
    for (let type = (bytes[at] ?? 4) & 7; type !== 4; type = (bytes[at] ?? 4) & 7) {
      at = valueEnd(bytes, varintEnd(bytes, at), type, span.end);
    }
    span.end = at;
  }
  return joinSpans(bytes, spans);
}

/** Protobuf merges the occurrences of a message, and joining their bytes does the same. */
export function joinSpans(bytes: Uint8Array, spans: Span[]): Uint8Array | undefined {
  const parts = spans.map(({ start, end }) => bytes.subarray(start, end));
  if (parts.length < 2) return parts[0];
  const joined = new Uint8Array(parts.reduce((sum, part) => sum + part.length, 0));
  let at = 0;
  for (const part of parts) {
    joined.set(part, at);
    at += part.length;
  }
  return joined;
}

/** The occurrences of a field. Reading stops at malformed bytes. */
export function findField(
  bytes: Uint8Array,
  field: number,
  wireType: number,
  rules: FieldRules | undefined,
): Span[] {
  let found: Span[] = [];
  for (let end = 0; end < bytes.length; ) {
    // Most tags and lengths are one byte, and those are read without a call.
    const first = bytes[end] ?? 0;
    const tag = first < 0x80 ? first : uint32At(bytes, end);
    const start = first < 0x80 ? end + 1 : varintEnd(bytes, end);
    const length = (tag & 7) === 2 ? (bytes[start] ?? 0) : 0x80;
    end = length < 0x80 ? start + 1 + length : valueEnd(bytes, start, tag & 7, bytes.length);
    if (end > bytes.length) break;
    const number = tag >>> 3;
    if (rules?.closed?.[number]?.includes(uint32At(bytes, start) | 0) === false) continue;
    if (number !== field) {
      if (rules?.oneof?.includes(number)) found = [];
    } else if ((tag & 7) === wireType) {
      found.push({ start: wireType === 2 ? varintEnd(bytes, start) : start, end });
    }
  }
  return found;
}

/** The index after a value, or an index beyond `limit` if the value is malformed. */
export function valueEnd(
  bytes: Uint8Array,
  start: number,
  wireType: number,
  limit: number,
): number {
  // Wire types 3 and 4 begin and end a group. Counting them avoids a stack overflow.
  for (let at = start, type = wireType, depth = 0; ; ) {
    if (type === 2) at = varintEnd(bytes, at) + uint32At(bytes, at);
    else if (type === 0) at = varintEnd(bytes, at);
    else if (type === 1) at += 8;
    else if (type === 5) at += 4;
    else if (type === 3) depth++;
    else if (type === 4 && depth > 0) depth--;
    else return limit + 1;
    if (depth === 0 || at > limit) return at;
    type = (bytes[at] ?? 0) & 7;
    at = varintEnd(bytes, at);
  }
}

export function varintEnd(bytes: Uint8Array, start: number): number {
  let at = start;
  while ((bytes[at] ?? 0) > 0x7f) at++;
  return at + 1;
}
