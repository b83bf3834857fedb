import type { DescEnum } from "@bufbuild/protobuf";
import { encode } from "../../templates/encode.js";
import type { Access, Value } from "../messages/access.js";
import type { Candidate } from "../rule/rule.js";
import { takesWholeValue } from "../template/template.js";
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
export function pairExpression({ candidate, access, field }: Source, scope: Scope): string {
  const { template, expectsSlashes } = candidate;
  const { value, tracksPresence } = access;
  if (!takesWholeValue(template)) return `${matcherFor(template, scope)}(${field})`;
  const prefix = quote(`${encode(template.key)}=`);
  if (value.kind === "string") {
    return `${scope.use(expectsSlashes ? "pathPair" : "pair")}(${prefix}, ${field})`;
  }
  const scalar = toScalar(value, field, scope) + (tracksPresence ? "" : " || undefined");
  return `${scope.use("scalarPair")}(${prefix}, ${scalar})`;
}

/** The call that adds a key to `header`: its function, and its arguments after `header`. */
export function additionCall(sources: Source[], scope: Scope): { helper: string; rest: string[] } {
  const [only] = sources;
  if (only !== undefined && sources.length === 1 && isPlainString(only)) {
    const prefix = quote(`&${encode(only.candidate.template.key)}=`);
    return { helper: scope.use("addPair"), rest: [`${prefix}, ${only.field}`] };
  }
  return {
    helper: scope.use("join"),
    rest: sources.map((source) => pairExpression(source, scope)),
  };
}

function isPlainString({ candidate, access }: Source): boolean {
  const { template, expectsSlashes } = candidate;
  return access.value.kind === "string" && takesWholeValue(template) && !expectsSlashes;
}

function toScalar(value: Value, field: string, scope: Scope): string {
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
