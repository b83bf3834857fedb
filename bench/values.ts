export type NextId = () => string;

/** A string in one piece, as a decoder makes it. V8 keeps a joined one as a tree. */
export function flat(text: string): string {
  return Buffer.from(text).toString();
}

/** Seeded, so that every run measures the same values. */
export function picker(): <Item>(items: ArrayLike<Item>) => Item {
  let state = 4222;
  return <Item>(items: ArrayLike<Item>) => {
    state = (state * 48271) % 2147483647;
    return items[state % items.length] as Item;
  };
}

const words = "audit billing eu events ledger metrics orders prod search staging us users".split(
  " ",
);
const numbers = Array.from({ length: 100 }, (_, number) => number);

function wordIds(separator: string): NextId {
  const pick = picker();
  return () => `${pick(words)}${separator}${pick(numbers)}`;
}

function randomIds(): NextId {
  const pick = picker();
  return () =>
    Array.from({ length: pick([6, 8, 10, 12]) }, () =>
      pick("abcdefghijklmnopqrstuvwxyz0123456789"),
    ).join("");
}

/** From a short word to a UUID. */
export function mixedIds(): NextId {
  const pick = picker();
  return () =>
    Array.from({ length: pick([4, 6, 8, 12, 16, 20, 36]) }, () =>
      pick("abcdefghijklmnopqrstuvwxyz0123456789-"),
    ).join("");
}

export interface ValueKind {
  title: string;
  ids(): NextId;
  /** One ID of each name, where it is not like the others. */
  oddId?: string;
  /** Goes before a literal of the name, so that no template matches. */
  mismatch?: string;
}

export const plainIds = (): NextId => wordIds("-");

export const valueKinds: ValueKind[] = [
  { title: "plain", ids: plainIds },
  { title: "random", ids: randomIds },
  { title: "brackets", ids: plainIds, oddId: "(default)" },
  { title: "escaped", ids: () => wordIds(" é") },
  { title: "no match", ids: plainIds, mismatch: "x-" },
];

export function mutateRowRequests(): { tableName: string; appProfileId: string }[] {
  return Array.from({ length: 1024 }, (_, index) => ({
    tableName: flat(`projects/acme-${index}/instances/prod-${index % 7}/tables/orders`),
    appProfileId: "batch",
  }));
}
