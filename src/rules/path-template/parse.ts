import { Problem } from "../../support/diagnostic.js";
import type { PathTemplate, Segment, Tail } from "./path-template.js";

const maxLength = 4096;

/** A part of `template` that begins at `index`. */
interface Piece {
  template: string;
  index: number;
  text: string;
}

export function parsePathTemplate(text: string): PathTemplate | Problem {
  const whole = { template: text, index: 0, text };
  return findLengthProblem(whole) ?? findCharacterProblem(whole) ?? parseSegments(whole);
}

/** A problem whose caret is `offset` characters into a piece. */
function problemAt(
  { template, index }: Piece,
  offset: number,
  cause: string,
  fix: string,
): Problem {
  return new Problem(`path_template ${cause}`, fix, { text: template, index: index + offset });
}

function findLengthProblem(whole: Piece): Problem | undefined {
  if (whole.text.length <= maxLength) return undefined;
  let index = 0;
  let characters = 0;
  for (const character of whole.text) {
    if (++characters > maxLength) {
      const fix = 'Shorten it: "*" stands for any segment, and a final "/**" for any remainder.';
      return problemAt(whole, index, "is over the limit of 4,096 characters", fix);
    }
    index += character.length;
  }
  return undefined;
}

function findCharacterProblem(whole: Piece): Problem | undefined {
  const { text } = whole;
  const blank = text.search(/[\p{Zs}\p{Cc}]/u);
  if (blank >= 0) {
    const fix = "Remove it; nothing is trimmed.";
    return problemAt(whole, blank, "has white space or a control character", fix);
  }
  let open = -1;
  for (let index = 0; index < text.length; index++) {
    if (text[index] === "{") {
      const fix = 'Write one variable, as in "{key=projects/*}".';
      if (open >= 0) return problemAt(whole, index, "has nested braces", fix);
      open = index;
    } else if (text[index] === "}") {
      const fix = 'Remove it, or open the variable with "{".';
      if (open < 0) return problemAt(whole, index, "has an unbalanced brace", fix);
      open = -1;
    }
  }
  if (open < 0) return undefined;
  return problemAt(whole, open, "has an unbalanced brace", 'Close the variable with "}".');
}

function parseSegments(whole: Piece): PathTemplate | Problem {
  const outer = splitAtSlashes({ ...whole, text: whole.text.replace(/\/$/, "") });
  const variables = outer.filter((piece) => piece.text.includes("{"));
  for (const piece of variables) {
    const afterBrace = piece.text.indexOf("}") + 1;
    if (!piece.text.startsWith("{")) return mixedSegment(piece, piece.text.indexOf("{"));
    if (afterBrace < piece.text.length) return mixedSegment(piece, afterBrace);
  }
  const [variable, second] = variables;
  if (variable === undefined) {
    const fix = 'Put the part to send in braces, as in "{key=projects/*}/**".';
    return problemAt(whole, 0, "has no variable", fix);
  }
  if (second !== undefined) {
    const fix =
      'Keep one and write "*" for the others. Each key needs its own routing_parameters entry.';
    return problemAt(second, 0, "has more than one variable", fix);
  }
  const parsed = parseVariable(variable);
  if (parsed instanceof Problem) return parsed;

  const start = outer.indexOf(variable);
  const pieces = [...outer.slice(0, start), ...parsed.pattern, ...outer.slice(start + 1)];
  const segments: Segment[] = [];
  for (const piece of pieces) {
    if (piece.text === "**" && piece === pieces.at(-1)) break;
    const segment = parseSegment(piece);
    if (segment instanceof Problem) return segment;
    segments.push(segment);
  }
  const end = start + parsed.pattern.length;
  let tail: Tail;
  if (segments.length === pieces.length) tail = "none";
  else if (end < pieces.length) tail = "ignored";
  else tail = parsed.pattern.length === 1 ? "value" : "captured";
  const capture = { start, end: Math.min(end, segments.length) };
  return { text: whole.text, key: parsed.key, segments, capture, tail };
}

function parseVariable(variable: Piece): { key: string; pattern: Piece[] } | Problem {
  const { text, index } = variable;
  const equals = text.indexOf("=");
  const key = text.slice(1, equals < 0 ? -1 : equals);
  if (key === "") {
    const fix = 'Name the variable, as in "{key=projects/*}".';
    return problemAt(variable, 1, "has an empty key", fix);
  }
  const reserved = key.search(/[/*]/);
  if (reserved >= 0) {
    const fix = 'Write the key first and the pattern after "=", as in "{key=projects/*}".';
    return problemAt(variable, 1 + reserved, "has a pattern in place of a key", fix);
  }
  if (equals < 0) return { key, pattern: [{ ...variable, text: "*" }] };
  const pattern = { ...variable, index: index + equals + 1, text: text.slice(equals + 1, -1) };
  if (pattern.text === "") {
    const fix = 'Write "{key}" for one segment, or "{key=**}" for all that is left.';
    return problemAt(pattern, 0, "has an empty pattern", fix);
  }
  return { key, pattern: splitAtSlashes(pattern) };
}

function parseSegment(piece: Piece): Segment | Problem {
  const { text } = piece;
  if (text === "*") return { kind: "wildcard" };
  if (text === "") return problemAt(piece, 0, "has an empty segment", 'Remove the extra "/".');
  if (text === "**") {
    const fix = 'Move it to the end, or write "*" for each segment.';
    return problemAt(piece, 0, 'has "**" before its end', fix);
  }
  if (text.includes("*")) return mixedSegment(piece, text.indexOf("*"));
  if (text.includes("=")) {
    const fix = 'Remove it; "=" only follows the key, as in "{key=projects/*}".';
    return problemAt(piece, text.indexOf("="), 'has "=" in a literal', fix);
  }
  return { kind: "literal", text };
}

function mixedSegment(piece: Piece, offset: number): Problem {
  const fix = 'Between two slashes write only one of: a literal, "*", "**" or a variable.';
  return problemAt(piece, offset, "has a segment that mixes kinds", fix);
}

/** Splits at the slashes outside braces, which must be balanced and not nested. */
function splitAtSlashes({ template, index, text }: Piece): Piece[] {
  const pieces: Piece[] = [];
  let start = 0;
  for (let at = 0; at <= text.length; at++) {
    if (text[at] === "{") {
      at = text.indexOf("}", at);
    } else if (at === text.length || text[at] === "/") {
      pieces.push({ template, index: index + start, text: text.slice(start, at) });
      start = at + 1;
    }
  }
  return pieces;
}
