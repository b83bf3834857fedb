import type { DescEnum } from "@bufbuild/protobuf";
import { encode } from "../../templates/encode.js";
import type { Access, Value } from "../messages/access.js";
import type { Candidate } from "../rule/rule.js";
import { takesWholeValue } from "../path-template/template.js";
import { quote } from "../text.js";
import { matcherFor } from "./matcher.js";
import { pascalCase } from "./names.js";
import type { Scope } from "./scope.js";
import { docComment } from "./syntax.js";

/** A candidate, with the expression that reads its field. */
export interface Source {
  candidate: Candidate;
  access: Access;
  field: string;
}

/** The expression that gives a candidate's `key=value`, or `undefined`. */
export function pairExpression(source: Source, scope: Scope): string {
  const { candidate, access, field } = source;
  const helper = pairHelper(source);
  if (helper === undefined) return `${matcherFor(candidate.template, scope)}(${field})`;
  const prefix = quote(`${encode(candidate.template.key)}=`);
  const dropsZero = helper === "scalarPair" && !access.tracksPresence;
  const value = converted(access.value, field, scope) + (dropsZero ? " || undefined" : "");
  return `${scope.use(helper)}(${prefix}, ${value})`;
}

/** The call that adds a key to `header`: its function, and its arguments after `header`. */
export function additionCall(sources: Source[], scope: Scope): { helper: string; rest: string[] } {
  const [only] = sources;
  if (only !== undefined && sources.length === 1 && pairHelper(only) === "pair") {
    const prefix = quote(`&${encode(only.candidate.template.key)}=`);
    return { helper: scope.use("addPair"), rest: [`${prefix}, ${only.field}`] };
  }
  return {
    helper: scope.use("join"),
    rest: sources.map((source) => pairExpression(source, scope)),
  };
}

/** The helper that sends a whole field. There is none where a template must be matched. */
function pairHelper({ candidate, access }: Source): "pair" | "pathPair" | "scalarPair" | undefined {
  if (!takesWholeValue(candidate.template)) return undefined;
  if (access.value.kind !== "string") return "scalarPair";
  return candidate.expectsSlashes ? "pathPair" : "pair";
}

function converted(value: Value, field: string, scope: Scope): string {
  if (value.kind === "enum name") return `${enumConverter(value.enum, scope)}(${field})`;
  if (value.kind !== "int64") return field;
  if (value.held !== "Long") return `${scope.use("toBigInt")}(${field})`;
  return `${scope.use("longToBigInt")}(${field}, ${quote(value.signed ? "signed" : "unsigned")})`;
}

function enumConverter(desc: DescEnum, scope: Scope): string {
  return scope.share(desc, `numberOf${pascalCase(desc.name)}`, (name) => [
    docComment(`The number of a \`${desc.typeName}\`, which a message may hold by name.`),
    `function ${name}(value${scope.typed("number | string | null | undefined")})${scope.typed("number | undefined")} {`,
    ...desc.values.map(({ name, number }) => `  if (value === ${quote(name)}) return ${number};`),
    '  return typeof value === "number" ? value : undefined;',
    "}",
  ]);
}
