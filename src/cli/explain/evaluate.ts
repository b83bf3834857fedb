import { ScalarType } from "@bufbuild/protobuf";
import type { ReflectMessage } from "@bufbuild/protobuf/reflect";
import { encode } from "../../../templates/encode.js";
import { verbatimPair } from "../../../templates/pairs.js";
import { onlyBytes } from "../../emit/messages/convention.js";
import { omitsZero } from "../../emit/messages/values.js";
import type { EmitOptions } from "../../emit/module.js";
import { defaultText, type Parameter, type Rule } from "../../rules/rule.js";
import { type Mismatch, match } from "./match.js";

/** What one parameter makes of a request, regardless of the others. */
export type Reading =
  | { kind: "pair"; value: string; pair: string }
  | { kind: "no match"; value: string; mismatch: Mismatch }
  | { kind: "empty"; value?: string; reason: string };

export interface Result {
  parameter: Parameter;
  reading: Reading;
  outcome: "won" | "overridden" | "no match" | "empty";
  /** The parameter that gives this one's key its value. */
  winner: Parameter | undefined;
}

export interface Evaluation {
  header: string | undefined;
  results: Result[];
}

/** Applies a rule as its generated function does, and keeps the reasons. */
export function evaluate(rule: Rule, request: ReflectMessage, options: EmitOptions): Evaluation {
  const readings = new Map(rule.parameters.map((one) => [one, read(one, request, options)]));
  const winners = rule.keys.flatMap(
    ({ candidates }) => candidates.find((one) => readings.get(one)?.kind === "pair") ?? [],
  );
  const results = Array.from(readings, ([parameter, reading]): Result => {
    const winner = winners.find(({ template }) => template.key === parameter.template.key);
    const rank = winner === parameter ? "won" : "overridden";
    return { parameter, reading, winner, outcome: reading.kind === "pair" ? rank : reading.kind };
  });
  const sent = winners.map((winner) => readings.get(winner));
  const pairs = sent.flatMap((reading) => (reading?.kind === "pair" ? reading.pair : []));
  return { header: pairs.length > 0 ? pairs.join("&") : undefined, results };
}

function read(parameter: Parameter, request: ReflectMessage, options: EmitOptions): Reading {
  const { field, template, sendDefault, verbatim } = parameter;
  const prefix = `${encode(template.key)}=`;
  let message = request;
  for (const parent of field.parents) {
    if (!message.isSet(parent)) return { kind: "empty", reason: `${parent.name} is not set` };
    message = message.get(parent) as ReflectMessage;
  }

  const { leaf } = field;
  const held = message.isSet(leaf) ? message.get(leaf) : undefined;
  const isString = leaf.scalar === ScalarType.STRING;
  const isZeroOmitted = omitsZero(parameter, options.conventions);
  if (held === undefined || held === "" || (isZeroOmitted && Number(held) === 0)) {
    const value = defaultText(leaf);
    if (sendDefault) return { kind: "pair", value, pair: prefix + value };
    if (isString) return { kind: "empty", reason: "the field is unset or empty" };
    return {
      kind: "empty",
      reason: `the field is ${isZeroOmitted ? `unset or ${value}` : "not set"}`,
    };
  }

  // On the wire, a float has only 32 bits.
  const isRounded = onlyBytes(options) && leaf.scalar === ScalarType.FLOAT;
  const value = String(isRounded ? Math.fround(Number(held)) : held);
  const captured = match(template, value);
  if (typeof captured !== "string") return { kind: "no match", value, mismatch: captured };
  if (captured === "") return { kind: "empty", value, reason: "the variable matches nothing" };
  const unencoded = verbatim && isString ? verbatimPair(prefix, captured) : undefined;
  return { kind: "pair", value, pair: unencoded ?? prefix + encode(captured) };
}
