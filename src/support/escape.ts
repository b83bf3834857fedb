// Characters that end a comment's line, or hide or reorder what a reviewer sees.
const invisible = /[\p{Cc}\u2028\u2029\u061c\u200e\u200f\u202a-\u202e\u2066-\u2069\ufeff]/gu;

/** Makes text from a proto safe on one line of a comment or a terminal. */
export function oneLine(text: string): string {
  return text.replace(invisible, unicodeEscape);
}

/** The escape sequence of one UTF-16 code unit. */
function unicodeEscape(unit: string): string {
  return `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`;
}

/** Text from a proto as a JavaScript string literal. */
export function quote(text: string): string {
  return oneLine(JSON.stringify(text));
}
