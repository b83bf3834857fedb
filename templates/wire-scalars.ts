/** How a type of field is encoded. */
export type Scalar<Value> = {
  wireType: number;
  decode(bytes: Uint8Array, start: number, end: number): Value;
};

export const STRING: Scalar<string> = {
  wireType: 2,
  decode: (bytes, start, end) =>
    UTF8_SLICE?.call(bytes, start, end) ?? UTF8.decode(bytes.subarray(start, end)),
};

export const BOOL: Scalar<boolean> = {
  wireType: 0,
  decode: (bytes, start) => Boolean(uint64At(bytes, start)),
};

export const INT32: Scalar<number> = {
  wireType: 0,
  decode: (bytes, start) => uint32At(bytes, start) | 0,
};

export const UINT32: Scalar<number> = { wireType: 0, decode: uint32At };

export const SINT32: Scalar<number> = {
  wireType: 0,
  decode(bytes, start) {
    const zigzag = uint32At(bytes, start);
    return (zigzag >>> 1) ^ -(zigzag & 1);
  },
};

export const INT64: Scalar<bigint> = {
  wireType: 0,
  decode: (bytes, start) => BigInt.asIntN(64, uint64At(bytes, start)),
};

export const UINT64: Scalar<bigint> = { wireType: 0, decode: uint64At };

export const SINT64: Scalar<bigint> = {
  wireType: 0,
  decode(bytes, start) {
    const zigzag = uint64At(bytes, start);
    return (zigzag >> BigInt(1)) ^ -(zigzag & BigInt(1));
  },
};

export const FIXED32: Scalar<number> = {
  wireType: 5,
  decode: (bytes, start) => viewOf(bytes).getUint32(start, true),
};

export const SFIXED32: Scalar<number> = {
  wireType: 5,
  decode: (bytes, start) => viewOf(bytes).getInt32(start, true),
};

export const FLOAT: Scalar<number> = {
  wireType: 5,
  decode: (bytes, start) => viewOf(bytes).getFloat32(start, true),
};

export const FIXED64: Scalar<bigint> = {
  wireType: 1,
  decode: (bytes, start) => viewOf(bytes).getBigUint64(start, true),
};

export const SFIXED64: Scalar<bigint> = {
  wireType: 1,
  decode: (bytes, start) => viewOf(bytes).getBigInt64(start, true),
};

export const DOUBLE: Scalar<number> = {
  wireType: 1,
  decode: (bytes, start) => viewOf(bytes).getFloat64(start, true),
};

/** Every runtime has it, but its type is only in those of the DOM and of Node.js. */
declare const TextDecoder: new (
  label: string,
  options: { ignoreBOM: boolean },
) => { decode(bytes: Uint8Array): string };

export const UTF8 = /* @__PURE__ */ new TextDecoder("utf-8", { ignoreBOM: true });

export type WithBuffer = {
  Buffer?: { prototype: { utf8Slice?(start: number, end: number): string } };
};

/** The decoder of Node.js takes any Uint8Array, and is faster since it needs no subarray. */
export const UTF8_SLICE = /* @__PURE__ */ (() =>
  (globalThis as WithBuffer).Buffer?.prototype.utf8Slice)();

/** The low 32 bits of a varint. */
export function uint32At(bytes: Uint8Array, start: number): number {
  let value = 0;
  for (let at = start, shift = 0; shift < 32; at++, shift += 7) {
    const byte = bytes[at] ?? 0;
    value |= (byte & 0x7f) << shift;
    if (byte < 0x80) break;
  }
  return value >>> 0;
}

export function uint64At(bytes: Uint8Array, start: number): bigint {
  let value = BigInt(0);
  for (let at = start, shift = 0; shift < 64; at++, shift += 7) {
    const byte = bytes[at] ?? 0;
    value |= BigInt(byte & 0x7f) << BigInt(shift);
    if (byte < 0x80) break;
  }
  return BigInt.asUintN(64, value);
}

export function viewOf(bytes: Uint8Array): DataView {
  return new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
}
