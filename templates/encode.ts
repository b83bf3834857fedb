/** Percent-encodes all but `A-Z a-z 0-9 - . _ ~` (RFC 6570), so `a/(b)` gives `a%2F%28b%29`. */
export function encode(text: string): string {
  // V8 keeps a concatenated string as a tree of its parts, and huge trees slow garbage collection.
  // So long text is encoded in pieces, and `trim` makes V8 store each piece as one string.
  if (text.length > 4096) return text.replace(/.{1,2048}/gsu, (piece) => encode(piece).trim());
  let encoded: string;
  try {
    encoded = encodeURIComponent(text);
  } catch {
    // A lone surrogate has no UTF-8 form.
    encoded = encodeURIComponent(text.replace(/[\ud800-\udfff]/gu, "\ufffd"));
  }
  // encodeURIComponent does not encode these five. Five searches are faster than one RegExp.
  const hasMark =
    encoded.includes("!") ||
    encoded.includes("'") ||
    encoded.includes("(") ||
    encoded.includes(")") ||
    encoded.includes("*");
  if (!hasMark) return encoded;
  let done = "";
  let start = 0;
  for (let at = 0; at < encoded.length; at++) {
    // The five are the only characters up to 0x2a that are left, apart from "%" (0x25).
    const code = encoded.charCodeAt(at);
    if (code > 0x2a || code === 0x25) continue;
    done += `${encoded.slice(start, at)}%2${"0123456789A"[code & 0xf]}`;
    start = at + 1;
  }
  return done + encoded.slice(start);
}

/** 1 for each character code that needs no encoding. A lookup is faster than range checks. */
export const UNRESERVED = /* @__PURE__ */ Uint8Array.from({ length: 128 }, (_, code) =>
  encode(String.fromCharCode(code)).length === 1 ? 1 : 0,
);

/** Like `encode`, but faster for text that seldom needs it. */
export function encodeId(text: string): string {
  // A JavaScript caller may pass a value of any type, and its text must be encoded too.
  if (typeof text !== "string") return encode(String(text));
  for (let index = 0; index < text.length; index++) {
    if (UNRESERVED[text.charCodeAt(index)] !== 1) return encode(text);
  }
  return text;
}
