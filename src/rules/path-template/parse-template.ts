import { Fault } from "../../support/fault.js";
import type { Segment, Tail, Template } from "./template.js";

const maxLength = 4096;

/** A part of the template, with its position for the caret of a diagnostic. */
interface Piece {
  text: string;
  index: number;
}

type Problem = [index: number, cause: string, fix: string];

export function parseTemplate(text: string): Template | Fault {
  const result = findLengthProblem(text) ?? findCharacterProblem(text) ?? parseSegments(text);
  if (!Array.isArray(result)) return result;
  const [index, cause, fix] = result;
  return new Fault(`path_template ${cause}`, fix, { text, index });
}

function findLengthProblem(text: string): Problem | undefined {
  if (text.length <= maxLength) return undefined;
  let index = 0;
  let characters = 0;
  for (const character of text) {
    if (++characters > maxLength) {
      return [
        index,
        "is over the limit of 4,096 characters",
        'Shorten it: "*" stands for any segment, and a final "/**" for any remainder.',
      ];
    }
    index += character.length;
  }
  return undefined;
}

function findCharacterProblem(text: string): Problem | undefined {
  const blank = text.search(/[\p{Zs}\p{Cc}]/u);
  if (blank >= 0) {
    return [blank, "has white space or a control character", "Remove it; nothing is trimmed."];
  }
  let open = -1;
  for (let index = 0; index < text.length; index++) {
    if (text[index] === "{") {
      if (open >= 0) {
        return [index, "has nested braces", 'Write one variable, as in "{key=projects/*}".'];
      }
      open = index;
    } else if (text[index] === "}") {
      if (open < 0) {
        return [index, "has an unbalanced brace", 'Remove it, or open the variable with "{".'];
      }
      open = -1;
    }
  }
  return open < 0 ? undefined : [open, "has an unbalanced brace", 'Close the variable with "}".'];
}

function parseSegments(text: string): Template | Problem {
  const outer = splitAtSlashes({ text: text.replace(/\/$/, ""), index: 0 });
  const variables = outer.filter((piece) => piece.text.includes("{"));
  for (const { text, index } of variables) {
    const afterBrace = text.indexOf("}") + 1;
    if (!text.startsWith("{")) return mixedSegment(index + text.indexOf("{"));
    if (afterBrace < text.length) return mixedSegment(index + afterBrace);
  }
  const [variable, second] = variables;
  if (variable === undefined) {
    return [0, "has no variable", 'Put the part to send in braces, as in "{key=projects/*}/**".'];
  }
  if (second !== undefined) {
    return [
      second.index,
      "has more than one variable",
      'Keep one and write "*" for the others. Each key needs its own routing_parameters entry.',
    ];
  }
  const parsed = parseVariable(variable);
  if (Array.isArray(parsed)) return parsed;

  const start = outer.indexOf(variable);
  const pieces = [...outer.slice(0, start), ...parsed.pattern, ...outer.slice(start + 1)];
  const segments: Segment[] = [];
  for (const piece of pieces) {
    if (piece.text === "**" && piece === pieces.at(-1)) break;
    const segment = parseSegment(piece);
    if (Array.isArray(segment)) return segment;
    segments.push(segment);
  }
  const end = start + parsed.pattern.length;
  let tail: Tail;
  if (segments.length === pieces.length) tail = "none";
  else if (end < pieces.length) tail = "ignored";
  else tail = parsed.pattern.length === 1 ? "value" : "captured";
  const capture = { start, end: Math.min(end, segments.length) };
  return { text, key: parsed.key, segments, capture, tail };
}

function parseVariable({ text, index }: Piece): { key: string; pattern: Piece[] } | Problem {
  const equals = text.indexOf("=");
  const key = text.slice(1, equals < 0 ? -1 : equals);
  if (key === "") {
    return [index + 1, "has an empty key", 'Name the variable, as in "{key=projects/*}".'];
  }
  const reserved = key.search(/[/*]/);
  if (reserved >= 0) {
    return [
      index + 1 + reserved,
      "has a pattern in place of a key",
      'Write the key first and the pattern after "=", as in "{key=projects/*}".',
    ];
  }
  if (equals < 0) return { key, pattern: [{ text: "*", index }] };
  const pattern = { text: text.slice(equals + 1, -1), index: index + equals + 1 };
  if (pattern.text === "") {
    return [
      pattern.index,
      "has an empty pattern",
      'Write "{key}" for one segment, or "{key=**}" for all that is left.',
    ];
  }
  return { key, pattern: splitAtSlashes(pattern) };
}

function parseSegment({ text, index }: Piece): Segment | Problem {
  if (text === "*") return { kind: "wildcard" };
  if (text === "") return [index, "has an empty segment", 'Remove the extra "/".'];
  if (text === "**") {
    return [index, 'has "**" before its end', 'Move it to the end, or write "*" for each segment.'];
  }
  if (text.includes("*")) return mixedSegment(index + text.indexOf("*"));
  if (text.includes("=")) {
    return [
      index + text.indexOf("="),
      'has "=" in a literal',
      'Remove it; "=" only follows the key, as in "{key=projects/*}".',
    ];
  }
  return { kind: "literal", text };
}

function mixedSegment(index: number): Problem {
  return [
    index,
    "has a segment that mixes kinds",
    'Between two slashes write only one of: a literal, "*", "**" or a variable.',
  ];
}

/** Splits at the slashes outside braces, which must be balanced and not nested. */
function splitAtSlashes({ text, index }: Piece): Piece[] {
  const pieces: Piece[] = [];
  let start = 0;
  for (let at = 0; at <= text.length; at++) {
    if (text[at] === "{") {
      at = text.indexOf("}", at);
    } else if (at === text.length || text[at] === "/") {
      pieces.push({ text: text.slice(start, at), index: index + start });
      start = at + 1;
    }
  }
  return pieces;
}
