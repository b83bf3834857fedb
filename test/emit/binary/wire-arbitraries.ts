import { create, ScalarType, toBinary } from "@bufbuild/protobuf";
import { reflect } from "@bufbuild/protobuf/reflect";
import { BinaryWriter, WireType } from "@bufbuild/protobuf/wire";
import fc from "fast-check";

const concat = (parts) => Uint8Array.from(Buffer.concat(parts));
const tagged = (number, wireType) => new BinaryWriter().tag(number, wireType);
const group = (number, body) =>
  tagged(number, WireType.StartGroup).raw(body).tag(number, WireType.EndGroup).finish();

const text = fc.oneof(
  fc.constantFrom("", "a/b", "a/b/c", "\ufeffa", "é😀", "a/&=", "x".repeat(200)),
  fc.string({ unit: "binary", maxLength: 4 }),
);

function valuesOf({ scalar }) {
  const type = ScalarType[scalar];
  const isSigned = /^(S|INT)/.test(type);
  const bits = type.endsWith("64") ? 64n : 32n;
  const [min, max] = isSigned ? [-(2n ** (bits - 1n)), 2n ** (bits - 1n)] : [0n, 2n ** bits];
  const integer = fc.oneof(fc.constantFrom(0n, 1n), fc.bigInt({ min, max: max - 1n }));
  const others = {
    STRING: text,
    BOOL: fc.boolean(),
    BYTES: fc.uint8Array({ maxLength: 6 }),
    FLOAT: fc.float(),
    DOUBLE: fc.double(),
  };
  return others[type] ?? (bits === 64n ? integer : integer.map(Number));
}

const unknownNumber = fc.constantFrom(99, 2047, 2048, 2 ** 29 - 1);
const { unknown } = fc.letrec((tie) => ({
  unknown: fc.oneof(
    { maxDepth: 2 },
    fc.tuple(unknownNumber, fc.bigInt({ min: 0n, max: 2n ** 64n - 1n })).map(([number, value]) => {
      const [wireType, write] = [
        [WireType.Varint, "uint64"],
        [WireType.Bit64, "fixed64"],
        [WireType.Bit32, "float"],
      ][value % 3n];
      return tagged(number, wireType)
        [write](write === "float" ? 1.5 : value)
        .finish();
    }),
    // What looks like field 1 must not be read inside another field.
    unknownNumber.map((number) =>
      tagged(number, WireType.LengthDelimited).string("\n\x01z").finish(),
    ),
    unknownNumber.map((number) => group(number, Buffer.from("\n\x01z"))),
    fc.tuple(unknownNumber, tie("unknown")).map(([number, body]) => group(number, body)),
  ),
}));

function occurrenceOf(field, depth) {
  const { number, parent } = field;
  // Also numbers that the enum lacks, which a closed one takes for an unknown field.
  if (field.enum) {
    const values = fc.constantFrom(0, 1, -2, 7);
    return values.map((value) => tagged(number, WireType.Varint).int32(value).finish());
  }
  if (field.message) {
    return encodedMessage(field.message, depth - 1).map((body) =>
      field.delimitedEncoding
        ? group(number, body)
        : tagged(number, WireType.LengthDelimited).bytes(body).finish(),
    );
  }
  return valuesOf(field).map((value) => {
    const message = reflect(parent, create(parent));
    if (field.fieldKind === "list") message.get(field).add(value);
    else message.set(field, value);
    return toBinary(parent, message.message);
  });
}

/** Fields in any order and number, as in messages that were concatenated, at every level. */
export function encodedMessage(schema, depth = 2) {
  const fields = schema.fields.filter((field) => depth > 0 || !field.message);
  const weighted = fields.map((field) => ({
    arbitrary: occurrenceOf(field, depth),
    weight: field.message ? 3 : 1,
  }));
  const occurrence = fc.oneof({ arbitrary: unknown, weight: 2 }, ...weighted);
  return fc.array(occurrence, { maxLength: 7 }).map(concat);
}

/** Cut short, or with bytes changed, dropped or added. */
export function damaged(valid) {
  const edit = fc.tuple(fc.nat(), fc.nat(3), fc.uint8Array({ maxLength: 3 }));
  return fc.tuple(valid, fc.array(edit, { minLength: 1, maxLength: 3 })).map(([bytes, edits]) =>
    edits.reduce((sofar, [place, cut, added]) => {
      const at = place % (sofar.length + 1);
      return concat([
        sofar.subarray(0, at),
        added,
        sofar.subarray(cut === 3 ? sofar.length : at + cut),
      ]);
    }, bytes),
  );
}
