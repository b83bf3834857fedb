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
  if (text.includes("!")) encoded = encoded.replace(/!/g, "%21");
  if (text.includes("'")) encoded = encoded.replace(/'/g, "%27");
  if (text.includes("(")) encoded = encoded.replace(/\(/g, "%28");
  if (text.includes(")")) encoded = encoded.replace(/\)/g, "%29");
  if (text.includes("*")) encoded = encoded.replace(/\*/g, "%2A");
  return encoded;
}

/** 1 for each character code that needs no encoding. A lookup is faster than range checks. */
export const UNRESERVED = /* @__PURE__ */ Uint8Array.from({ length: 128 }, (_, code) =>
  encode(String.fromCharCode(code)).length === 1 ? 1 : 0,
);

/** Like `encode`, but faster for text that seldom needs it. */
export function encodeId(text: string): string {
  // JavaScript may put anything in a field, and its text must not go out unencoded.
  if (typeof text !== "string") return encode(String(text));
  for (let index = 0; index < text.length; index++) {
    if (UNRESERVED[text.charCodeAt(index)] !== 1) return encode(text);
  }
  return text;
}
