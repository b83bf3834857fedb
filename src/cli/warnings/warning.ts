import type { Place } from "../../support/diagnostic.js";
import { oneLine } from "../../support/text.js";

/** Something in a user's template or command that loses headers. */
export interface Warning {
  cause: string;
  fix: string;
  place?: Place;
}

export function describeWarning({ cause, fix }: Warning): string[] {
  return [`warning: ${cause}`, `  ${fix}`].map(oneLine);
}
