import { lowerFirst } from "../../support/casing.js";
import { quote } from "../../support/escape.js";
import { type Api, hostOf, mainHost } from "./api.js";
import type { Project } from "./project.js";

/** Whether the files must be CommonJS. TypeScript has one syntax for both module systems. */
export function needsRequire({ isTypeScript, type }: Project): boolean {
  return !isTypeScript && type === "commonjs";
}

export function importLine(names: string, from: string, project: Project): string {
  return needsRequire(project)
    ? `const { ${names} } = require(${quote(from)});`
    : `import { ${names} } from ${quote(from)};`;
}

/** The text of `client.js` or `client.ts`. The manual shows what this gives for Storage. */
export function clientFile(api: Api, project: Project): string {
  const typed = (text: string): string => (project.isTypeScript ? text : "");
  const own = api.own.map(({ service }) => service);
  const services = [...own, ...api.mixins];
  const main = mainHost(api);
  const hosts = services.map((service) => (own.includes(service) && hostOf(service, api)) || main);
  const distinctHosts = [...new Set([main, ...hosts])];
  const transportTo = (host: string | undefined): string =>
    `transport${host === main ? "" : distinctHosts.indexOf(host) + 1}`;

  const generated = [...new Set(services.map(({ file }) => file))]
    .toSorted((a, b) => (a.name < b.name ? -1 : 1))
    .map((file) => {
      const names = file.services.map(({ name }) => name).sort();
      return importLine(names.join(", "), `./gen/${file.name}_pb.js`, project);
    });
  const transports = distinctHosts.map(
    (host) => `const ${transportTo(host)} = createGrpcTransport({
    baseUrl${host === undefined ? "" : `: baseUrl ?? ${quote(`https://${host}`)}`},
    interceptors: [RoutingInterceptor, addGoogleHeaders],
  });`,
  );
  const noHost =
    'if (!baseUrl) throw new Error("Pass baseUrl: the protos of this API name no host.");';
  const clients = services.map(
    ({ name }, at) => `${lowerFirst(name)}: createClient(${name}, ${transportTo(hosts[at])}),`,
  );

  return `${importLine(`createClient${typed(", type Interceptor")}`, "@connectrpc/connect", project)}
${importLine("createGrpcTransport", "@connectrpc/connect-node", project)}
${importLine("GoogleAuth", "google-auth-library", project)}
${generated.join("\n")}
${importLine("RoutingInterceptor", "./gen/routing.js", project)}
${typed(`
type AuthHeaders = Headers | Record<string, string>;
type Auth = { getRequestHeaders(): AuthHeaders | Promise<AuthHeaders> };
type Options = { baseUrl?: string | undefined; auth?: Auth | undefined };
`)}
${needsRequire(project) ? "" : "export "}function createClients({
  baseUrl,
  auth = new GoogleAuth({ scopes: "https://www.googleapis.com/auth/cloud-platform" }),
}${typed(": Options")} = {}) {
  const addGoogleHeaders${typed(": Interceptor")} = (next) => async (request) => {
    // Google answers Connect's own type, application/grpc+proto, with HTTP 404.
    request.header.set("content-type", "application/grpc");
    // Tokens expire, so this asks on every call. The library renews a token only when it must.
    new Headers(await auth.getRequestHeaders()).forEach((value, name) => {
      request.header.set(name, value);
    });
    return next(request);
  };
  ${[...(main === undefined ? [noHost] : []), ...transports].join("\n  ")}
  return {
    ${clients.join("\n    ")}
  };
}
${needsRequire(project) ? "\nmodule.exports = { createClients };\n" : ""}`;
}
