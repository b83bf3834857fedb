import { create, ScalarType } from "@bufbuild/protobuf";
import { reflect } from "@bufbuild/protobuf/reflect";
import fc from "fast-check";

const int32 = fc.integer();
const uint32 = fc.integer({ min: 0, max: 2 ** 32 - 1 });
const int64 = fc.bigInt({ min: -(2n ** 63n), max: 2n ** 63n - 1n });
const uint64 = fc.bigInt({ min: 0n, max: 2n ** 64n - 1n });
// Some libraries take -0 for 0, which has a test of its own.
const withoutMinusZero = (numbers) => numbers.map((number) => number + 0);

const scalars = {
  [ScalarType.BOOL]: fc.boolean(),
  [ScalarType.STRING]: fc.string({ unit: "grapheme", maxLength: 4 }),
  [ScalarType.BYTES]: fc.uint8Array({ maxLength: 4 }),
  [ScalarType.DOUBLE]: withoutMinusZero(fc.double()),
  [ScalarType.FLOAT]: withoutMinusZero(fc.float()),
  [ScalarType.INT32]: int32,
  [ScalarType.UINT32]: uint32,
  [ScalarType.INT64]: int64,
  [ScalarType.UINT64]: uint64,
};

const nanos = fc.nat(999_999_999);
/** Those whose fields have a narrower range than their types. */
const wellKnown = {
  "google.protobuf.Timestamp": fc.record({
    seconds: fc.bigInt({ min: -62_135_596_800n, max: 253_402_300_799n }),
    nanos,
  }),
  "google.protobuf.Duration": fc.record({
    seconds: fc.bigInt({ min: 0n, max: 10n ** 11n }),
    nanos,
  }),
};

/** Valid messages of a type, with about half of their fields set. */
export function randomMessages(type, seed, count) {
  const pools = new Map();
  const draw = (arbitrary) => {
    const pool = pools.get(arbitrary) ?? { values: [], refills: 0 };
    pools.set(arbitrary, pool);
    if (pool.values.length === 0) {
      pool.values = fc.sample(arbitrary, { seed: seed + pool.refills++, numRuns: 200 });
    }
    return pool.values.pop();
  };
  const below = (limit) => Math.abs(draw(unbiased)) % limit;
  const pick = (list) => list[below(list.length)];

  function value(field, depth) {
    if (field.message) return messageOf(field.message, depth + 1);
    return field.enum ? pick(field.enum.values).number : draw(scalars[field.scalar]);
  }

  function messageOf(desc, depth) {
    if (desc.typeName in wellKnown)
      return reflect(desc, create(desc, draw(wellKnown[desc.typeName])));
    const message = reflect(desc);
    for (const member of desc.members) {
      // A `Value` without a kind is an error.
      const isRequired = desc.typeName === "google.protobuf.Value";
      if (!isRequired && (depth > 5 || below(2) === 0)) continue;
      const field = member.kind === "oneof" ? pick(member.fields) : member;
      if (field.fieldKind !== "list" && field.fieldKind !== "map") {
        message.set(field, value(field, depth));
        continue;
      }
      for (let left = 1 + below(2); left > 0; left--) {
        if (field.fieldKind === "list") message.get(field).add(value(field, depth));
        else message.get(field).set(draw(scalars[field.mapKey]), value(field, depth));
      }
    }
    return message;
  }

  return Array.from({ length: count }, () => messageOf(type, 0).message);
}

const unbiased = fc.noBias(fc.nat());
