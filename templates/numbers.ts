export type Int64 = number | bigint | string;

/** A `Long` from the npm package `long`. */
export type LongBits = { readonly low: number; readonly high: number };

/** The exact value of a 64-bit field, unless it is unset or holds no integer. */
export function toBigInt(value: Int64 | null | undefined): bigint | undefined {
  if (value === undefined || value === null || value === "") return undefined;
  try {
    return BigInt(value);
  } catch {
    return undefined;
  }
}

/** Like `toBigInt`, and also takes a Long. The field's type decides the sign. */
export function longToBigInt(
  value: Int64 | LongBits | null | undefined,
  type: "signed" | "unsigned",
): bigint | undefined {
  // The cast is for projects without `strictNullChecks`, where the test does not narrow the type.
  if (typeof value !== "object" || value === null) return toBigInt(value as Int64);
  const high = type === "signed" ? value.high | 0 : value.high >>> 0;
  return (BigInt(high) << BigInt(32)) + BigInt(value.low >>> 0);
}

/** Treats a float of 0 as unset. `||` would do that to NaN too. */
export function nonZero<Value>(value: Value): Value | undefined {
  return Number(value) === 0 ? undefined : value;
}
