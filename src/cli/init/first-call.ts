import { type DescField, ScalarType } from "@bufbuild/protobuf";
import { protoCamelCase } from "@bufbuild/protobuf/reflect";
import { singular } from "../../emit/names.js";
import type { Parameter, Rule } from "../../rules/rule.js";
import { lowerFirst } from "../../support/casing.js";
import { quote } from "../../support/escape.js";
import { type Api, mainHost } from "./api.js";
import { importLine, type Project } from "./project.js";

/** The first words of RPCs that only read, with those that make the best first call first. */
const readingVerbs = ["Get", "List", "Read", "BatchGet", "Lookup", "Search", "Fetch", "Query"];

export const regionalHint =
  "// A regional resource may need its region's endpoint, which you pass as the option baseUrl.";

/** A program that makes one call. People run it as it stands, so it must only read. */
export function firstCall(api: Api, project: Project): string[] | undefined {
  const rule = chooseRule(api.own.flatMap(({ rules }) => rules));
  if (rule === undefined) return undefined;
  const { parent, localName, proto } = rule.method;
  const client = lowerFirst(parent.name);
  const call = `${client}.${localName}(${exampleRequest(rule, api)})`;
  const statement = proto.serverStreaming
    ? `for await (const response of ${call}) console.log(response);`
    : `console.log(await ${call});`;
  return [
    importLine(["createClients"], "./client", project),
    "",
    regionalHint,
    `const { ${client} } = createClients(${mainHost(api) ? "" : '{ baseUrl: "https://HOST" }'});`,
    ...(project.hasTopLevelAwait ? [statement] : ["(async () => {", `  ${statement}`, "})();"]),
  ];
}

/** A routed RPC shows the header at work, so it comes before the other reading ones. */
function chooseRule(rules: Rule[]): Rule | undefined {
  const reading = readingVerbs.flatMap((verb) => rules.filter((rule) => onlyReads(rule, verb)));
  return reading.find(({ keys }) => keys.length > 0) ?? reading[0];
}

function onlyReads({ method: { name, proto } }: Rule, verb: string): boolean {
  const beginsWithVerb = new RegExp(`^${verb}(?![a-z])`).test(name);
  // ReadModifyWriteRow and GetOrCreate begin with such a verb, and write.
  const hasSecondVerb = /(Modify|Or|And)[A-Z]/.test(name);
  return beginsWithVerb && !hasSecondVerb && !proto.clientStreaming;
}

function exampleRequest({ parameters }: Rule, api: Api): string {
  const fields: string[] = [];
  for (const [index, parameter] of parameters.entries()) {
    // A URL needs all its variables, while routing parameters are mostly alternatives.
    if (index > 0 && parameter.urlVariable === undefined) continue;
    const { parents, leaf } = parameter.field;
    if (parents.length > 0 || leaf.scalar !== ScalarType.STRING || leaf.oneof) continue;
    fields.push(`${leaf.localName}: ${quote(exampleValue(parameter, api))}`);
  }
  return fields.length > 0 ? `{ ${fields.join(", ")} }` : "{}";
}

/** A made-up resource name that fits the parameter, such as `projects/my-project/topics/my-topic`. */
function exampleValue({ field: { leaf }, urlVariable }: Parameter, api: Api): string {
  const resources = resourcesOf(api);
  const pattern = (urlVariable?.patterns[0] || resourcePattern(leaf, resources, api) || "*")
    // Where a pattern takes any kind of parent, the example has a project.
    .replace(/^\*\/\*(?=\/|$)/, "projects/*")
    // An example can do without the further segments that `**` allows.
    .replace(/(?<=\*)\/\*\*$/, "");
  const segments = pattern.split("/");
  const name = segments.map((segment, index) => {
    if (!isPlaceholder(segment)) return segment;
    const collection = segments[index - 1];
    const hasCollection = collection !== undefined && !isPlaceholder(collection);
    return `my-${hasCollection ? memberOf(collection, resources) : leaf.localName}`;
  });
  // Storage's bucket names are global, so it takes no project.
  if (api.folder.startsWith("google/storage/") && name[2] === "buckets") name[1] = "_";
  return name.join("/");
}

function isPlaceholder(segment: string): boolean {
  return /^[*{]/.test(segment);
}

/** The singular of a collection. The API's own patterns know irregular plurals, as in `corpora/{corpus}`. */
function memberOf(collection: string, resources: Resource[]): string {
  for (const pattern of resources.flatMap((resource) => resource.pattern)) {
    const variable = `/${pattern}`.split(`/${collection}/{`)[1]?.match(/^\w+(?=\})/)?.[0];
    if (variable !== undefined) return protoCamelCase(variable.replace(/_id$/, ""));
  }
  return singular(collection);
}

interface Resource {
  type: string;
  pattern: string[];
}

function resourcesOf(api: Api): Resource[] {
  return api.allFiles.flatMap((file) => [
    ...file.messages.flatMap(
      (message) => api.option<Resource>(message, "google.api.resource") ?? [],
    ),
    ...(api.option<Resource[]>(file, "google.api.resource_definition") ?? []),
  ]);
}

function resourcePattern(field: DescField, resources: Resource[], api: Api): string | undefined {
  const type = api.option<Resource>(field, "google.api.resource_reference")?.type;
  if (!type) return undefined;
  return resources.find((resource) => resource.type === type)?.pattern[0];
}
