/** Percent-encodes all but `A-Z a-z 0-9 - . _ ~`, as RFC 6570 asks. */
export function encode(text: string): string {
  // In pieces, each flattened by `trim`, or many live fragments make garbage collection crawl.
  if (text.length > 4096) return text.replace(/.{1,2048}/gsu, (piece) => encode(piece).trim());
  let encoded: string;
  try {
    encoded = encodeURIComponent(text);
  } catch {
    // A lone surrogate has no UTF-8 form.
    encoded = encodeURIComponent(text.replace(/[\ud800-\udfff]/gu, "\ufffd"));
  }
  // encodeURIComponent leaves five marks alone. Five searches are faster than one RegExp.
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
    // They are 0x21 to 0x2a, where all else but "%" is already encoded.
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
  // JavaScript may put anything in a field, and its text must not go out unencoded.
  if (typeof text !== "string") return encode(String(text));
  for (let index = 0; index < text.length; index++) {
    if (UNRESERVED[text.charCodeAt(index)] !== 1) return encode(text);
  }
  return text;
}
