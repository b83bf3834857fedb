/** Percent-encodes all but `A-Z a-z 0-9 - . _ ~` (RFC 6570), so `a/(b)` gives `a%2F%28b%29`. */
export function encode(value: string): string {
  // A JavaScript caller may pass a value of any type, and its text must be encoded too.
  const text = typeof value === "string" ? value : `${value}`;
  // V8 keeps a concatenated string as a tree of its parts, and huge trees slow garbage collection.
  // So long text is encoded in pieces, and `trim` makes V8 store each piece as one string.
  if (text.length > 4096) return text.replace(/[\s\S]{1,2048}/gu, (piece) => encode(piece).trim());
  // encodeURIComponent does not encode these five. Five searches are faster than one RegExp.
  const hasMark =
    text.includes("(") ||
    text.includes(")") ||
    text.includes("!") ||
    text.includes("'") ||
    text.includes("*");
  if (!hasMark) return encodeNatively(text);
  return encodeByTable(text) ?? encodeNatively(text).replace(/[!'()*]/g, encode);
}

/**
 * Encodes ASCII in one pass, which is faster than a second pass after `encodeURIComponent`. It
 * returns `undefined` for any other text.
 */
export function encodeByTable(text: string): string | undefined {
  let encoded = "";
  let start = 0;
  for (let at = 0; at < text.length; at++) {
    const code = text.charCodeAt(at);
    if (UNRESERVED[code] === 1) continue;
    if (code > 0x7f) return undefined;
    encoded += text.slice(start, at) + ESCAPES[code];
    start = at + 1;
  }
  return encoded + text.slice(start);
}

/** `encodeURIComponent`, but it never throws. */
export function encodeNatively(text: string): string {
  try {
    return encodeURIComponent(text);
  } catch {
    // A lone surrogate has no UTF-8 form.
    return encodeURIComponent(text.replace(/[\ud800-\udfff]/gu, "\ufffd"));
  }
}

/** 1 for each character code that needs no encoding. A lookup is faster than range checks. */
export const UNRESERVED = /* @__PURE__ */ Uint8Array.from({ length: 128 }, (_, code) => {
  const unreserved = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789-._~";
  return unreserved.includes(String.fromCharCode(code)) ? 1 : 0;
});

/** `%XX` for each ASCII character code. */
export const ESCAPES = /* @__PURE__ */ Array.from(
  { length: 128 },
  (_, code) => `%${code.toString(16).toUpperCase().padStart(2, "0")}`,
);

/** Like `encode`, but faster for text that seldom needs it. */
export function encodeId(text: string): string {
  if (typeof text !== "string") return encode(String(text));
  for (let index = 0; index < text.length; index++) {
    if (UNRESERVED[text.charCodeAt(index)] !== 1) return encode(text);
  }
  return text;
}
