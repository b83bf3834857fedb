import { HEADER, MAX_HEADER_LENGTH } from "../../../templates/routes.js";
import type { Origin } from "../../rules/declared.js";
import {
  describeParameter,
  type Parameter,
  parametersOf,
  type Rule,
  rpcName,
} from "../../rules/rule.js";
import { formatPlace, withCaret } from "../../support/diagnostic.js";
import { oneLine } from "../../support/escape.js";
import type { Evaluation, Result } from "./evaluate.js";
import type { Rpc } from "./rpcs.js";

/** Lists the RPCs with their keys, one to a line. */
export function describeRpcs(rpcs: Rpc[], style: Style): string[] {
  const width = rpcs.reduce((most, { rule }) => Math.max(most, rpcName(rule.method).length), 0);
  const lines = rpcs.map(({ rule }) => {
    const keys = rule.keys.length > 0 ? style("plain", keysOf(rule)) : style("yellow", "no header");
    const sources = originsOf(rule).map(nameOf).join(" and ") || "no rule";
    return `${rpcName(rule.method).padEnd(width)}  ${keys}  ${style("dim", `(${sources})`)}`;
  });
  const without = rpcs.filter(({ rule }) => rule.keys.length === 0).length;
  const all = rpcs.length === 1 ? "1 RPC" : `${rpcs.length} RPCs`;
  return [...lines, "", `${all}, ${without} without a header.`];
}

export function describeRule(rpc: Rpc, style: Style): string[] {
  const { rule } = rpc;
  const canWin = new Set(parametersOf(rule));
  const parameters = rule.parameters.map(
    (parameter) =>
      titleOf(parameter, rule, style) +
      (canWin.has(parameter) ? "" : style("dim", " (never wins)")),
  );
  const hasRivals = rule.parameters.length > rule.keys.length;
  const keys = `keys: ${keysOf(rule)}${hasRivals ? "; the last match for a key wins" : ""}`;
  return report(rpc, parameters, rule.keys.length > 0 ? keys : undefined, style);
}

export function describeEvaluation(rpc: Rpc, evaluation: Evaluation, style: Style): string[] {
  const { header, results } = evaluation;
  const parameters = results.flatMap((result) => [
    titleOf(result.parameter, rpc.rule, style),
    ...describeResult(result, rpc.rule, style).map((line) => `   ${line}`),
  ]);
  return [
    ...report(rpc, parameters, header && `${HEADER}: ${header}`, style),
    ...describeTooLong(evaluation).map((line) => style("red", line)),
  ];
}

/** A line for a header that the function gives, but that no interceptor sends. */
export function describeTooLong({ header = "" }: Evaluation): string[] {
  if (header.length <= MAX_HEADER_LENGTH) return [];
  const [length, limit] = [header.length, MAX_HEADER_LENGTH].map((n) => n.toLocaleString("en-US"));
  return [
    `too-long, so not sent: the header has ${length} characters, and an interceptor drops one over ${limit}`,
  ];
}

function report(
  { rule, locate }: Rpc,
  parameters: string[],
  last: string | undefined,
  style: Style,
): string[] {
  const sources = originsOf(rule).map((origin) => {
    if (origin.source === "builtin") return "by a built-in rule";
    const kind = origin.source === "file" ? "a rules file" : nameOf(origin);
    const selector = origin.wildcard === undefined ? "" : `the rule for ${origin.wildcard} in `;
    return `by ${selector}${kind}, at ${formatPlace(locate(origin.place))}`;
  });
  if (sources.length === 0) {
    sources.push("has no rule; a rules file (rules=FILE) can give it one");
  } else if (rule.parameters.length === 0) {
    sources.push("which gives no key");
  } else if (rule.method.proto.clientStreaming) {
    sources.push("from the first message of the stream");
  }
  return [
    style("bold", rpcName(rule.method)),
    ...sources.map((line) => style("dim", line)),
    ...(parameters.length > 0 ? ["", ...parameters] : []),
    "",
    style("bold", last ?? "no header"),
  ];
}

function describeResult({ reading, outcome, winner }: Result, rule: Rule, style: Style): string[] {
  // The value is put in quotes, which show a space at either end.
  const index = reading.kind === "no match" ? reading.mismatch.index : 0;
  const [value, caret] = withCaret(`"${reading.value}"`, index + 1);
  const shown = reading.value === undefined ? [] : [value];
  if (reading.kind === "empty") return [...shown, style("dim", `empty: ${reading.reason}`)];
  if (reading.kind === "no match") {
    return [value, style("red", `${caret} no match: expected ${reading.mismatch.expected}`)];
  }
  if (outcome === "won" || !winner) return [value, style("green", `won: ${reading.pair}`)];
  return [value, style("yellow", `overridden by ${numberOf(winner, rule)}: ${reading.pair}`)];
}

function titleOf(parameter: Parameter, rule: Rule, style: Style): string {
  const note = parameter.origin.source === "builtin" ? style("dim", " (built in)") : "";
  return `${numberOf(parameter, rule)}. ${style("plain", describeParameter(parameter))}${note}`;
}

function numberOf(parameter: Parameter, { parameters }: Rule): number {
  return parameters.indexOf(parameter) + 1;
}

function keysOf({ keys }: Rule): string {
  return keys.map(({ name }) => name).join(", ");
}

function originsOf({ origin, parameters }: Rule): Origin[] {
  const builtin = parameters.find((parameter) => parameter.origin.source === "builtin");
  return [origin, builtin?.origin].filter((one) => one !== undefined);
}

function nameOf({ source, place, wildcard }: Origin): string {
  if (source === "builtin") return "built in";
  if (wildcard !== undefined) return `${wildcard} in ${place.file}`;
  return source === "file" ? place.file : `google.api.${source}`;
}

const codes = { plain: 0, bold: 1, dim: 2, red: 31, green: 32, yellow: 33 };

/** Makes text safe for a terminal, and then colours it. */
export type Style = (look: keyof typeof codes, text: string) => string;

export function styleFor({ isTTY }: { isTTY?: boolean }): Style {
  const hasColour = isTTY && process.env.NO_COLOR === undefined && process.env.TERM !== "dumb";
  return (look, text) =>
    hasColour && look !== "plain" ? `\x1b[${codes[look]}m${oneLine(text)}\x1b[0m` : oneLine(text);
}
