import fc from "fast-check";
import { expect, test } from "vitest";
import { encode } from "../../templates/encode.js";
import { pair, pathPair } from "../../templates/pairs.js";
import { readSegment } from "../../templates/segments.js";
import { oddText } from "../support/arbitraries.js";
import { percentEncode } from "../support/oracle.js";

test("every UTF-16 code unit is encoded as its UTF-8 bytes, by every way in", () => {
  const wrong = [];
  for (let code = 0; code <= 0xffff; code++) {
    const text = `a${String.fromCharCode(code)}b`;
    const results = [encode(text), pair("", text), pathPair("", text)];
    if (text !== "a/b") results.push(readSegment(`${text}/c`, 0).text);
    if (results.some((result) => result !== percentEncode(text))) wrong.push(code);
  }
  expect(wrong).toEqual([]);
});

test("surrogate pairs survive next to lone surrogates", () => {
  const agrees = fc.property(oddText, oddText, (a, b) => encode(a + b) === percentEncode(a + b));
  fc.assert(agrees, { seed: 1, numRuns: 5000 });
  expect(encode("\udc00😀\ud800!")).toBe("%EF%BF%BD%F0%9F%98%80%EF%BF%BD%21");
});
