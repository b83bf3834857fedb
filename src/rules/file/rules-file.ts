import { closeSync, openSync, readSync } from "node:fs";
import { Problem } from "../../support/diagnostic.js";
import { messageOf } from "../../support/errors.js";
import { decodeText } from "../../support/read-text.js";
import type { FileRules } from "../declared.js";
import { httpRules } from "./http-section.js";
import { routingRules } from "./routing-section.js";
import { ShapeReader } from "./shape-reader.js";
import { maxBytes, parseYaml, type Tree } from "./yaml-tree.js";

export function readRulesFiles(paths: string[]): FileRules {
  const files = paths.map(readRulesFile);
  return {
    routing: files.flatMap(({ routing }) => routing),
    http: files.flatMap(({ http }) => http),
    diagnostics: files.flatMap(({ diagnostics }) => diagnostics),
  };
}

function readRulesFile(file: string): FileRules {
  const reader = new ShapeReader();
  const none = { routing: [], http: [], diagnostics: reader.diagnostics };
  const text = readLimited(file);
  if (text instanceof Problem) {
    reader.fail({ file }, text);
    return none;
  }
  const root = parseYaml(text, file, (place, problem) => reader.fail(place, problem));
  if (root === undefined) return none;
  const sections = root.kind === "mapping" ? reader.mapping(root, "", ["routing", "http"]) : {};
  const hasNoSection = sections.routing === undefined && sections.http === undefined;
  if (hasNoSection && reader.diagnostics.length === 0 && !isServiceConfiguration(root)) {
    const problem = new Problem(
      'the file has neither a "routing" nor an "http" section',
      'Begin it with "routing:", and list the rules below that under "rules:".',
    );
    reader.fail(root.place, problem);
  }
  return {
    routing: routingRules(sections.routing, reader),
    http: httpRules(sections.http, reader, isServiceConfiguration(root)),
    diagnostics: reader.diagnostics,
  };
}

/** Nearly half of Google's have no rules, and so neither section. */
function isServiceConfiguration(root: Tree): boolean {
  const textOf = (tree: Tree): string => (tree.kind === "scalar" ? tree.text : "");
  return (
    root.kind === "mapping" &&
    root.entries.some(
      ([key, value]) => textOf(key) === "type" && textOf(value) === "google.api.Service",
    )
  );
}

/** Stops one byte past the limit, since a pipe or a device does not tell its size. */
function readLimited(file: string): string | Problem {
  const buffer = Buffer.alloc(maxBytes + 1);
  let size = 0;
  let descriptor: number | undefined;
  try {
    descriptor = openSync(file, "r");
    for (let count = -1; count !== 0 && size < buffer.length; size += count) {
      count = readSync(descriptor, buffer, size, buffer.length - size, null);
    }
  } catch (error) {
    return new Problem(
      `cannot read the rules file: ${messageOf(error)}`,
      "Give its path from the folder in which buf or protoc runs.",
    );
  } finally {
    if (descriptor !== undefined) closeSync(descriptor);
  }
  if (size <= maxBytes) return decodeText(buffer.subarray(0, size));
  return new Problem(
    "the file is over the limit of 2 MiB",
    "Split it, and give rules= for each part.",
  );
}
