/** The protobuf wire type of a scalar type, and how to decode its value. */
export type Scalar<Value> = {
  wireType: number;
  decode(bytes: Uint8Array, start: number): Value;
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

/**
 * Decodes as `TextDecoder` does, which not every runtime has. Each invalid sequence becomes one
 * U+FFFD, and the byte that broke it is read again.
 */
export function decodeUtf8(bytes: Uint8Array, start: number, end: number): string {
  let text = "";
  for (let at = start; at < end; ) {
    const lead = bytes[at++] ?? 0;
    if (lead < 0xc2 || lead > 0xf4) {
      text += lead < 0x80 ? String.fromCharCode(lead) : "\ufffd";
      continue;
    }
    let missing = lead < 0xe0 ? 1 : lead < 0xf0 ? 2 : 3;
    let code = lead & (0x3f >> missing);
    // The second byte's range rules out overlong forms, surrogates, and codes beyond U+10FFFF.
    let low = lead === 0xe0 ? 0xa0 : lead === 0xf0 ? 0x90 : 0x80;
    let high = lead === 0xed ? 0x9f : lead === 0xf4 ? 0x8f : 0xbf;
    for (; missing > 0 && at < end; missing--, at++, low = 0x80, high = 0xbf) {
      const byte = bytes[at] ?? 0;
      if (byte < low || byte > high) break;
      code = (code << 6) | (byte & 0x3f);
    }
    text += missing === 0 ? String.fromCodePoint(code) : "\ufffd";
  }
  return text;
}

export type WithBuffer = {
  Buffer?: { prototype: { utf8Slice?(start: number, end: number): string } };
};

/** The native decoder of Node.js, where there is one. It works on any Uint8Array. */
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
