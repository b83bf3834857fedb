import { distance } from "fastest-levenshtein";

/** The usual mistake is the JSON name, so case and underscores make no difference. */
function fold(name: string): string {
  return name.slice(0, 200).toLowerCase().replaceAll("_", "");
}

export function editDistance(a: string, b: string): number {
  return distance(fold(a), fold(b));
}

/** The most similar name, however different it is. */
export function nearest(wanted: string, names: string[]): string | undefined {
  const distances = names.map((name) => editDistance(wanted, name));
  return names[distances.indexOf(distances.reduce((a, b) => Math.min(a, b), Infinity))];
}

/** The name that was probably meant, if there is one. */
export function likelyMeant(typed: string, names: string[]): string | undefined {
  return nearest(
    typed,
    names.filter((name) => resembles(typed, name)),
  );
}

/** Whether `typed` is `name` with a few mistakes at most. */
export function isMisspelling(typed: string, name: string): boolean {
  const [a, b] = [fold(typed), fold(name)];
  return distance(a, b) <= Math.ceil(Math.max(a.length, b.length) / 3);
}

/** Whether `typed` is a misspelling of `name`, or a part of it, or the reverse. */
export function resembles(typed: string, name: string): boolean {
  if (isMisspelling(typed, name)) return true;
  const [a, b] = [fold(typed), fold(name)];
  const [short, long] = a.length < b.length ? [a, b] : [b, a];
  if (short.length < 4) return false;
  return long.includes(short) || distance(short, long.slice(0, short.length + 1)) <= 1;
}
