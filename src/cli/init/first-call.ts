import { type DescField, ScalarType } from "@bufbuild/protobuf";
import type { Parameter, Rule } from "../../rules/rule.js";
import { lowerFirst } from "../../support/casing.js";
import { quote } from "../../support/escape.js";
import { type Api, mainHost } from "./api.js";
import { importLine } from "./client-file.js";
import type { Project } from "./project.js";

/** A program that makes one call, and if possible a routed one that only reads. */
export function firstCall(api: Api, project: Project): string[] {
  const [rule] = api.own.flatMap(({ rules }) => rules).toSorted((a, b) => rank(a) - rank(b));
  if (rule === undefined) return [];
  const { parent, localName, proto } = rule.method;
  const client = lowerFirst(parent.name);
  const request = exampleRequest(rule, api);
  const input = proto.clientStreaming ? `(async function* () { yield ${request}; })()` : request;
  const call = `${client}.${localName}(${input})`;
  const statement = proto.serverStreaming
    ? `for await (const response of ${call}) console.log(response);`
    : `console.log(await ${call});`;
  // Without a type, Node.js goes by a file's syntax, and TypeScript assumes CommonJS.
  const isModule = project.type === "module" || (!project.type && !project.isTypeScript);
  return [
    importLine("createClients", "./client.js", project),
    "",
    `const { ${client} } = createClients(${mainHost(api) ? "" : '{ baseUrl: "https://HOST" }'});`,
    ...(isModule ? [statement] : ["(async () => {", `  ${statement}`, "})();"]),
  ];
}

/** Lower is better. */
function rank({ method: { name, proto }, keys }: Rule): number {
  const verb = [/^Get/, /^List/, /^Read/, /^(?!Delete)/, /^/].findIndex((one) => one.test(name));
  return (proto.clientStreaming ? 100 : 0) + (keys.length > 0 ? 0 : 10) + verb;
}

function exampleRequest({ parameters }: Rule, api: Api): string {
  // A URL needs all its variables, while routing parameters are mostly alternatives.
  const fields = parameters
    .filter(({ urlVariable }, index) => urlVariable || index === 0)
    .filter(({ field: { parents, leaf } }) => parents.length === 0 && isPlainString(leaf))
    .map(
      (parameter) => `${parameter.field.leaf.localName}: ${quote(exampleValue(parameter, api))}`,
    );
  return fields.length > 0 ? `{ ${fields.join(", ")} }` : "{}";
}

function isPlainString({ scalar, oneof }: DescField): boolean {
  return scalar === ScalarType.STRING && oneof === undefined;
}

/** Such as `projects/my-project/topics/my-topic`. */
function exampleValue({ field: { leaf }, urlVariable }: Parameter, api: Api): string {
  const pattern = urlVariable?.pattern || resourcePattern(leaf, api) || "*";
  return pattern
    .split("/")
    .map((segment, at, all) => {
      if (!/^[*{]/.test(segment)) return segment;
      return `my-${all[at - 1]?.replace(/ies$/, "y").replace(/s$/, "") ?? leaf.localName}`;
    })
    .join("/");
}

interface Resource {
  type: string;
  pattern: string[];
}

function resourcePattern(field: DescField, api: Api): string | undefined {
  const type = api.option<Resource>(field, "google.api.resource_reference")?.type;
  if (!type) return undefined;
  const resources = api.allFiles.flatMap((file) => [
    ...file.messages.map((message) => api.option<Resource>(message, "google.api.resource")),
    ...(api.option<Resource[]>(file, "google.api.resource_definition") ?? []),
  ]);
  return resources.find((resource) => resource?.type === type)?.pattern[0];
}
