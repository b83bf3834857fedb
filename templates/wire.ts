import { type Scalar, uint32At } from "./wire-scalars.js";

/** An encoded request, or a message of google-protobuf. */
export type Encoded = Uint8Array | { serializeBinary(): Uint8Array };

/** The range of a field's value in the encoded bytes, without its tag and its length prefix. */
export type Span = { start: number; end: number };

/** An encoded message. If its field occurs more than once, protobuf merges all these spans. */
export type WireMessage = { bytes: Uint8Array; spans: Span[] };

/** What else decides whether a field counts as set. */
export type FieldRules = {
  /** The numbers of the other fields of its oneof. If one comes later, it clears this field. */
  rivals?: number[];
  /** The valid values of each closed enum among these fields. Any other value is ignored. */
  closed?: { [field: number]: number[] };
};

export function assertEncoded(request: unknown): void {
  if (ArrayBuffer.isView(request)) return;
  if (typeof Object(request).serializeBinary === "function") return;
  throw new TypeError("messages=binary needs a Uint8Array, or a message with serializeBinary()");
}

export function wireMessage(request: Encoded): WireMessage {
  assertEncoded(request);
  const bytes = ArrayBuffer.isView(request) ? request : request.serializeBinary();
  return { bytes, spans: [{ start: 0, end: bytes.length }] };
}

export function messageField(
  message: WireMessage | undefined,
  field: number,
  rules?: FieldRules,
): WireMessage | undefined {
  const spans = message && findField(message, field, 2, rules);
  return spans && { bytes: message.bytes, spans };
}

export function groupField(
  message: WireMessage | undefined,
  field: number,
  rules?: FieldRules,
): WireMessage | undefined {
  const spans = message && findField(message, field, 3, rules);
  return spans && { bytes: message.bytes, spans };
}

/** Decodes a scalar field by its number. If it occurs more than once, the last value wins. */
export function scalarField<Value>(
  message: WireMessage | undefined,
  field: number,
  type: Scalar<Value>,
  rules?: FieldRules,
): Value | undefined {
  const last = message && findField(message, field, type.wireType, rules)?.pop();
  return last && type.decode(message.bytes, last.start, last.end);
}

/** The occurrences of a field, if it has any. Reading stops at malformed bytes. */
export function findField(
  { bytes, spans }: WireMessage,
  field: number,
  wireType: number,
  rules: FieldRules | undefined,
): Span[] | undefined {
  let found: Span[] | undefined;
  for (const span of spans) {
    for (let end = span.start; end < span.end; ) {
      // Most tags and lengths are one byte, and those are read without a call.
      const first = bytes[end] ?? 0;
      const tag = first < 0x80 ? first : uint32At(bytes, end);
      const start = first < 0x80 ? end + 1 : varintEnd(bytes, end);
      const length = (tag & 7) === 2 ? (bytes[start] ?? 0) : 0x80;
      end = length < 0x80 ? start + 1 + length : valueEnd(bytes, start, tag & 7, span.end);
      if (end > span.end) break;
      const number = tag >>> 3;
      if (number !== field && rules === undefined) continue;
      if (rules?.closed?.[number]?.includes(uint32At(bytes, start) | 0) === false) continue;
      if (rules?.rivals?.includes(number)) found = undefined;
      if (number !== field || (tag & 7) !== wireType) continue;
      const value = { start: wireType === 2 ? varintEnd(bytes, start) : start, end };
      if (found) found.push(value);
      else found = [value];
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
