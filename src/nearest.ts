import { distance } from "fastest-levenshtein";

/** How many slips apart two names are. The usual one is the JSON name, which counts for none. */
export function slipsBetween(a: string, b: string): number {
  const fold = (text: string): string => text.slice(0, 200).toLowerCase().replaceAll("_", "");
  return distance(fold(a), fold(b));
}

/** The name that was most likely meant. */
export function nearest(wanted: string, names: string[]): string | undefined {
  const slips = names.map((name) => slipsBetween(wanted, name));
  return names[slips.indexOf(slips.reduce((a, b) => Math.min(a, b), Infinity))];
}
