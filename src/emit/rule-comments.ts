import type { Origin } from "../rules/declared.js";
import { describeParameter, isBuiltin, type Key, parametersOf, type Rule } from "../rules/rule.js";
import { comment, docComment } from "./syntax.js";

export function functionComment(rule: Rule): string {
  const { method, origin, keys } = rule;
  const rpc = `\`${method.name}\``;
  if (keys.length === 0) {
    const reason = origin === undefined ? "" : `: ${nameOf(origin)} gives no key`;
    return docComment(`${rpc} has no routing header${reason}.`);
  }
  const winners = parametersOf(rule);
  const origins = [
    ...winners.filter((parameter) => !isBuiltin(parameter)),
    ...winners.filter(isBuiltin),
  ].map((parameter) => nameOf(parameter.origin));
  const streams = method.proto.clientStreaming ? " Takes the first message." : "";
  const by = [...new Set(origins)].join(" and ");
  return docComment(`The routing header of ${rpc}, by ${by}.${streams}`);
}

/** The parameters of a key, in the order in which the code below them tries them. */
export function keyComments({ candidates }: Key): string[] {
  const builtin = candidates.filter(isBuiltin).length;
  const hasRivals = builtin > 1 || candidates.length - builtin > 1;
  return [
    ...(hasRivals ? ["The last match wins, so the last is tried first."] : []),
    ...candidates.map((parameter) => describeParameter(parameter) + noteOn(parameter.origin)),
  ].map(comment);
}

function nameOf({ source, place, wildcard }: Origin): string {
  if (source === "builtin") return "a built-in rule";
  if (wildcard !== undefined) return `the rule for \`${wildcard}\` in ${place.file}`;
  return source === "file" ? `its rule in ${place.file}` : `its \`google.api.${source}\``;
}

function noteOn({ source, place }: Origin): string {
  if (source === "builtin") return " (built in)";
  return source === "file" ? ` (from ${place.file})` : "";
}
