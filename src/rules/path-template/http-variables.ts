import { Problem } from "../../support/diagnostic.js";

export interface HttpVariable {
  /** The variable with its braces, and its index in the URL pattern. */
  text: string;
  index: number;
  fieldPath: string;
}

/** The variables of a `google.api.http` URL pattern. The rest of the pattern may be anything. */
export function parseHttpVariables(pattern: string): (HttpVariable | Problem)[] {
  const closers = pairBraces(pattern);
  const found: (HttpVariable | Problem)[] = [];
  for (let index = 0; index < pattern.length; index++) {
    if (pattern[index] !== "{" && pattern[index] !== "}") continue;
    const close = closers.get(index);
    const text = pattern.slice(index, (close ?? index) + 1);
    if (close === undefined || text.includes("{", 1)) {
      found.push(
        new Problem(
          close === undefined ? "unbalanced brace" : "nested braces",
          'Write each variable as "{field}" or "{field=pattern}".',
          { text: pattern, index },
        ),
      );
    } else {
      const equals = text.indexOf("=");
      found.push({ text, index, fieldPath: text.slice(1, equals < 0 ? -1 : equals) });
    }
    index = close ?? index;
  }
  return found;
}

/** What follows the `=` of a variable with its braces, or nothing. */
export function patternOf(variable: string): string {
  return variable.includes("=") ? variable.slice(variable.indexOf("=") + 1, -1) : "";
}

/** From the index of each opening brace that is closed to the index of its closing brace. */
function pairBraces(pattern: string): Map<number, number> {
  const closers = new Map<number, number>();
  const open: number[] = [];
  for (let index = 0; index < pattern.length; index++) {
    if (pattern[index] === "{") open.push(index);
    const opener = pattern[index] === "}" ? open.pop() : undefined;
    if (opener !== undefined) closers.set(opener, index);
  }
  return closers;
}
