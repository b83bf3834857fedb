import assert from "node:assert/strict";
import { join } from "node:path";
import { stringify } from "node:querystring";
import type { DescField } from "@bufbuild/protobuf";
import { noFileRules } from "../src/rules/declared.js";
import { readRules } from "../src/rules/read-rules.js";
import { fieldsOn, parametersOf, type Rule } from "../src/rules/rule.js";
import { googleServiceFiles } from "../test/support/tools.js";
import { baselinePlugin } from "./baseline.js";
import { describe } from "./descriptors.js";
import { generateAll, importFile } from "./generate.js";
import {
  type HeaderFunction,
  median,
  medians,
  nanosecondsPerCall,
  printTable,
  times,
} from "./measure.js";
import { flat, mixedIds, picker } from "./values.js";

/** An RPC that sends one whole field, and the patterns that its URLs have for that field. */
interface Rpc {
  rule: Rule;
  key: string;
  fields: DescField[];
  patterns: string[];
}

const isExact = (pattern: string): boolean =>
  /\/.*\*|\*.*\//.test(pattern) && !pattern.includes("**");

/** Each gives the patterns from which such a name can be made for an RPC. */
const kinds: Record<string, (rpc: Rpc) => string[]> = {
  "It fits the first URL.": ({ patterns }) => patterns.slice(0, 1).filter(isExact),
  "It fits another URL.": ({ patterns }) => patterns.slice(1).filter(isExact),
  "The pattern ends in `/**`.": ({ patterns }) => patterns.filter((one) => one.endsWith("/**")),
  "It is a document of Firestore's `(default)` database.": ({ rule: { method } }) =>
    `${method.parent.typeName}.${method.name}` === "google.firestore.v1.Firestore.GetDocument"
      ? ["projects/*/databases/(default)/documents/**"]
      : [],
  "It fits no pattern, from its first segment on.": ({ patterns }) =>
    patterns
      .slice(0, 1)
      .filter(isExact)
      .map((pattern) => `tenants/*/${pattern}`),
  "It fits no pattern, since it goes on after one.": ({ patterns }) =>
    patterns
      .slice(0, 1)
      .filter(isExact)
      .map((pattern) => `${pattern}/parts/*`),
};

const rpcsOfEachKind = 41;

function allRpcs(): Rpc[] {
  const files = [...describe(googleServiceFiles()).files];
  const { services } = readRules(files, files, { builtinRules: true }, noFileRules);
  return services
    .flatMap(({ rules }) => rules)
    .flatMap((rule) => {
      const [only, second] = parametersOf(rule);
      if (only?.urlVariable === undefined || second !== undefined) return [];
      const patterns = [...new Set(only.urlVariable.patterns)];
      return { rule, key: only.field.text, fields: fieldsOn(only.field), patterns };
    });
}

/** The statement that Google's generator writes. google-gax's `fromParams` is this `stringify`. */
function googleStatement({ key, fields }: Rpc): HeaderFunction<unknown> {
  const value = `request.${fields.map(({ localName }) => localName).join(".")}`;
  const body = `return (request) => fromParams({ "${key}": ${value} ?? "" });`;
  return new Function("fromParams", body)(stringify);
}

async function generatedFunction(out: string, { rule }: Rpc): Promise<HeaderFunction<unknown>> {
  const { name, parent } = rule.method;
  const module = await importFile<Record<string, HeaderFunction<unknown>>>(
    join(out, `${parent.file.name}-${parent.name}_routing.js`),
  );
  return module[`${parent.name}Routing`]?.[`/${parent.typeName}/${name}`] ?? assert.fail(name);
}

/** How many times as fast as Google's statement the code in each folder is. */
async function speedUps(rpc: Rpc, pattern: string, folders: string[]): Promise<number[]> {
  const id = mixedIds();
  const requests = Array.from({ length: 256 }, () =>
    rpc.fields.reduceRight<unknown>(
      (value, { localName }) => ({ [localName]: value }),
      flat(pattern.replace("**", "*/*").replace(/\*/g, id)),
    ),
  );
  const google = googleStatement(rpc);
  const contenders = { google: nanosecondsPerCall(google, requests, 8) };
  for (const folder of folders) {
    const header = await generatedFunction(folder, rpc);
    for (const request of requests) {
      // Google's client leaves brackets as they are.
      assert.equal(header(request), google(request)?.replace("(default)", "%28default%29"));
    }
    Object.assign(contenders, { [folder]: nanosecondsPerCall(header, requests, 8) });
  }
  const { google: theirs, ...ours } = await medians(41, contenders);
  return Object.values<number>(ours).map((time) => theirs / time);
}

/** Whole fields, on RPCs that are drawn from all of Google's APIs. */
export async function benchNames(): Promise<void> {
  const rpcs = allRpcs();
  const baseline = baselinePlugin();
  const pick = picker();
  const rows = [];
  for (const [kind, patternsOf] of Object.entries(kinds)) {
    const suitable = rpcs.filter((rpc) => patternsOf(rpc).length > 0);
    const drawn = Array.from({ length: rpcsOfEachKind }, () => pick(suitable));
    const protos = [...new Set(drawn.map(({ rule }) => rule.method.parent.file.proto.name))];
    const folders = [
      generateAll(protos, ""),
      ...(baseline ? [generateAll(protos, "", baseline)] : []),
    ];
    const [now, then]: [number[], number[]] = [[], []];
    for (const rpc of drawn) {
      const [ours = 0, released = 0] = await speedUps(rpc, pick(patternsOf(rpc)), folders);
      now.push(ours);
      then.push(released);
    }
    rows.push({
      Name: kind,
      "RPCs of that kind": suitable.length,
      Median: times(median(now)),
      Lowest: times(Math.min(...now)),
      ...(baseline && { "The baseline's median": times(median(then)) }),
    });
  }
  printTable("Speed-up on Google's statement", rows);
}
