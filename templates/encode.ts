/** Percent-encodes all but `A-Z a-z 0-9 - . _ ~`, as RFC 6570 asks. */
export function encode(text: string): string {
  let encoded: string;
  try {
    encoded = encodeURIComponent(text);
  } catch {
    // A lone surrogate has no UTF-8 form.
    encoded = encodeURIComponent(text.replace(/[\ud800-\udfff]/gu, "\ufffd"));
  }
  // encodeURIComponent leaves these five alone. Five searches are faster than one RegExp.
  const isIncomplete =
    text.includes("!") ||
    text.includes("'") ||
    text.includes("(") ||
    text.includes(")") ||
    text.includes("*");
  return isIncomplete
    ? encoded.replace(/[!'()*]/g, (char) => `%${char.charCodeAt(0).toString(16).toUpperCase()}`)
    : encoded;
}

/** 1 for each character code that needs no encoding. A lookup is faster than range checks. */
export const UNRESERVED = /* @__PURE__ */ Uint8Array.from({ length: 128 }, (_, code) =>
  encode(String.fromCharCode(code)).length === 1 ? 1 : 0,
);

/** The index of the first character from `start` on that needs encoding, or else the length. */
export function skipUnreserved(text: string, start: number): number {
  let index = start;
  while (index < text.length && UNRESERVED[text.charCodeAt(index)] === 1) index++;
  return index;
}
