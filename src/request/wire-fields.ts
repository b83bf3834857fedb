import { BinaryReader, WireType } from "@bufbuild/protobuf/wire";

/** One encoded field of a message. */
export interface WireField {
  number: number;
  /** With its tag, so it is also a message that has only this field. */
  bytes: Uint8Array;
  /** Without its tag and length. */
  payload: Uint8Array;
}

/** A tag and a varint fit in this many bytes. */
const maxHead = 15;

export function fieldsOf(message: Uint8Array): WireField[] {
  const { fields, rest } = takeFields(message);
  if (rest.length > 0) throw new Error("a field is cut short");
  return fields;
}

/** The fields of a message as they arrive, so that all of it is never in memory at once. */
export async function* streamFields(chunks: AsyncIterable<Uint8Array>): AsyncGenerator<WireField> {
  let pending: Uint8Array[] = [];
  let missing = 0;
  for await (const chunk of chunks) {
    pending.push(chunk);
    missing -= chunk.length;
    if (missing > 0) continue;
    const taken = takeFields(Buffer.concat(pending));
    yield* taken.fields;
    pending = [taken.rest];
    missing = taken.missing;
  }
  yield* fieldsOf(Buffer.concat(pending));
}

/** The complete fields at the start of `bytes`, and how much the next one lacks, if that is known. */
function takeFields(bytes: Uint8Array): { fields: WireField[]; rest: Uint8Array; missing: number } {
  const reader = new BinaryReader(bytes);
  const fields: WireField[] = [];
  for (let start = 0; ; start = reader.pos) {
    const head = start < bytes.length ? readHead(reader) : undefined;
    if (head === undefined || head.end > bytes.length) {
      return { fields, rest: bytes.subarray(start), missing: head ? head.end - bytes.length : 0 };
    }
    const { number, payloadStart, end } = head;
    fields.push({
      number,
      bytes: bytes.subarray(start, end),
      payload: bytes.subarray(payloadStart, end),
    });
    reader.pos = end;
  }
}

function readHead(
  reader: BinaryReader,
): { number: number; payloadStart: number; end: number } | undefined {
  const mayBeCut = reader.len - reader.pos < maxHead;
  try {
    const [number, wireType] = reader.tag();
    if (wireType === WireType.LengthDelimited) {
      const length = reader.uint32();
      return { number, payloadStart: reader.pos, end: reader.pos + length };
    }
    const payloadStart = reader.pos;
    reader.skip(wireType, number);
    return { number, payloadStart, end: reader.pos };
  } catch (error) {
    if (mayBeCut) return undefined;
    throw error;
  }
}
