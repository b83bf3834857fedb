import { valueEnd, varintEnd } from "../../../templates/wire.js";
import { uint32At } from "../../../templates/wire-scalars.js";

/**
 * Steps through the fields of an encoded message without decoding or copying them. A compiler sends
 * millions, and most are only passed over.
 */
export class FieldCursor {
  number = 0;
  /** Where the field's tag begins. */
  start = 0;
  /** Where its value begins, which is after the length if it has one. */
  valueStart = 0;

  constructor(
    readonly bytes: Buffer,
    /** Where the field ends, and so the next one begins. */
    public end = 0,
    private readonly limit = bytes.length,
  ) {}

  /** Moves to the next field, if there is one. Throws if that is not whole. */
  next(): boolean {
    if (this.nextIfWhole()) return true;
    if (this.end < this.limit) throw new Error("a field is cut short or damaged");
    return false;
  }

  nextIfWhole(): boolean {
    const { bytes, end: start, limit } = this;
    if (start >= limit) return false;
    const tag = uint32At(bytes, start);
    const afterTag = varintEnd(bytes, start);
    const end = valueEnd(bytes, afterTag, tag & 7, limit);
    if (end > limit) return false;
    this.number = tag >>> 3;
    this.start = start;
    this.valueStart = (tag & 7) === 2 ? varintEnd(bytes, afterTag) : afterTag;
    this.end = end;
    return true;
  }

  /** The field with its tag, which is also a message that has only this field. */
  field(): Buffer {
    return this.bytes.subarray(this.start, this.end);
  }

  /** A cursor on the fields of this one's message. */
  inside(): FieldCursor {
    return new FieldCursor(this.bytes, this.valueStart, this.end);
  }
}

/**
 * Calls `take` at each field of a message that comes in chunks. One buffer is used again and again,
 * so `take` must copy what it keeps, and a chunk may be overwritten once the next is asked for.
 */
export async function streamFields(
  chunks: AsyncIterable<Uint8Array>,
  take: (field: FieldCursor) => void,
): Promise<void> {
  let buffer = Buffer.alloc(0);
  let length = 0;
  for await (const chunk of chunks) {
    if (length + chunk.length > buffer.length) {
      const larger = Buffer.allocUnsafeSlow(2 * (length + chunk.length));
      buffer.copy(larger, 0, 0, length);
      buffer = larger;
    }
    buffer.set(chunk, length);
    length += chunk.length;
    const cursor = new FieldCursor(buffer, 0, length);
    while (cursor.nextIfWhole()) take(cursor);
    if (cursor.end > 0) length = buffer.copy(buffer, 0, cursor.end, length);
  }
  new FieldCursor(buffer, 0, length).next();
}
