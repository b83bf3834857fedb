import fc from "fast-check";
import { expect, test } from "vitest";
import { encode } from "../../templates/encode.js";
import { pair, pathPair } from "../../templates/pairs.js";
import { plainId } from "../../templates/segments.js";
import { oddText } from "../support/arbitraries.js";
import { percentEncode } from "../support/oracle.js";

test("every UTF-16 code unit is encoded as its UTF-8 bytes, by every way in", () => {
  const wrong = [];
  for (let code = 0; code <= 0xffff; code++) {
    const text = `a${String.fromCharCode(code)}b`;
    const results = [encode(text), pair("", text), pathPair("", text)];
    // This finds text that is sent as it is.
    if (text !== "a/b") results.push(plainId(`${text}/c`, 0) || encode(text));
    if (results.some((result) => result !== percentEncode(text))) wrong.push(code);
  }
  expect(wrong).toEqual([]);
});

test("surrogate pairs survive next to lone surrogates", () => {
  const agrees = fc.property(oddText, oddText, (a, b) => encode(a + b) === percentEncode(a + b));
  fc.assert(agrees, { seed: 1, numRuns: 5000 });
  expect(encode("\udc00😀\ud800!")).toBe("%EF%BF%BD%F0%9F%98%80%EF%BF%BD%21");
});

test("a long text, which is encoded in pieces, loses nothing where they meet", () => {
  for (const unit of ["😀", "a😀", " (\n", "\ud800*\udc00😀", "!'()*%"]) {
    for (const length of [4095, 4096, 4097, 10_001]) {
      for (const text of ["".padEnd(length, unit), "x".padEnd(length, unit)]) {
        expect(encode(text)).toBe(percentEncode(text));
      }
    }
  }
});

test("beside a bracket, which takes another path, every kind of character is encoded too", () => {
  const codes = [...Array(0x100).keys(), 0x7ff, 0x800, 0xd800, 0xdfff, 0xffff];
  for (const character of [...codes.map((code) => String.fromCharCode(code)), "😀"]) {
    for (const text of [`(${character}`, `${character}/a)`, `a*${character}${character}!b`]) {
      expect(encode(text)).toBe(percentEncode(text));
    }
  }
});

test("a value of the wrong type is encoded as its text", () => {
  for (const value of [["(", "a/b"], 1e21, Object("(é)"), Buffer.from("a'"), new URL("x:(a)")]) {
    expect(pathPair("", value)).toBe(percentEncode(String(value)));
  }
});
