import type { DescService } from "@bufbuild/protobuf";
import { hostOf, scopesOf } from "../rules/endpoint.js";
import { quote } from "../support/escape.js";
import { indexName } from "./file-names.js";
import type { Import } from "./fragment.js";
import { exportStatements } from "./imports.js";
import type { InterceptorName } from "./interceptor.js";
import { list } from "./layout.js";
import type { OutputFile } from "./output-file.js";
import { Scope } from "./scope.js";
import { docComment } from "./syntax.js";

/** Writes the file of `google=true`: one function, the table that it reads, and its helpers. */
export function emitGoogleFile(
  file: OutputFile,
  services: DescService[],
  interceptor: InterceptorName,
): void {
  const { target } = file;
  // It keeps its helpers to itself, so that no other file imports google-auth-library.
  const scope = new Scope(target, undefined);
  // nice-grpc may have a copy of grpc-js of its own, which refuses the credentials of another.
  if (interceptor === "nice-grpc") {
    file.packageOf.set("ChannelCredentials", "nice-grpc").set("ChannelOptions", "nice-grpc");
  }
  if (interceptor === "connect") addCreateGoogleTransport(file, scope);
  else addGoogleChannel(file, scope);
  if (target !== "dts") {
    const type = scope.typed(`${scope.use("GoogleService")}[]`);
    file.add([
      "// The `google.api.default_host` and `google.api.oauth_scopes` of each service.\n",
      `const googleServices${type} = ${list("[", services.map(tableRow), "]")};`,
    ]);
  }
  file.addPrivate(scope);
  file.print();
}

function addCreateGoogleTransport(file: OutputFile, scope: Scope): void {
  if (file.target !== "dts") file.addImports([{ name: "RoutingInterceptor" }], indexName);
  addFunction(file, {
    comment: "A connection to the host of a Google service, with a token and the routing header.",
    name: "createGoogleTransport",
    parameter: "service",
    parameterType: { name: "DescService", from: "@bufbuild/protobuf", typeOnly: true },
    optionsType: scope.use("GoogleTransportOptions"),
    resultType: { name: "Transport", from: "@connectrpc/connect", typeOnly: true },
    result: `${scope.use("transportTo")}(googleServices, service.typeName, RoutingInterceptor, options)`,
  });
}

function addGoogleChannel(file: OutputFile, scope: Scope): void {
  addFunction(file, {
    comment:
      "The address and credentials of a Google service. Its client needs the interceptor too.",
    name: "googleChannel",
    parameter: "serviceFullName",
    parameterType: "string",
    optionsType: scope.use("GoogleOptions"),
    resultType: scope.use("GoogleChannel"),
    result: `${scope.use("channelTo")}(googleServices, serviceFullName, options)`,
  });
}

/** A function of one parameter and its options. */
interface ExportedFunction {
  comment: string;
  name: string;
  parameter: string;
  parameterType: string | Import;
  optionsType: string;
  resultType: string | Import;
  result: string;
}

/** Exports the function, and those of its types that this file declares. */
function addFunction(file: OutputFile, exported: ExportedFunction): void {
  const { comment, name, parameter, parameterType, optionsType, resultType, result } = exported;
  const signature =
    file.target === "js"
      ? [`(${parameter}, options)`]
      : [`(\n  ${parameter}: `, parameterType, `,\n  options?: ${optionsType},\n): `, resultType];
  const body = file.target === "dts" ? ";" : ` {\n  return ${result};\n}`;
  file.addExport(docComment(comment), "function", name, [...signature, body]);
  if (file.target === "js") return;
  const ownTypes = [optionsType, resultType].filter((type) => typeof type === "string");
  const names = ownTypes.map((type) => ({ name: type, typeOnly: true }));
  file.add(exportStatements(names, file.generated));
}

function tableRow(service: DescService): string {
  const properties = [
    `name: ${quote(service.typeName)}`,
    `host: ${quote(hostOf(service))}`,
    `scopes: ${list("[", scopesOf(service).map(quote), "]", "    ")}`,
  ];
  return list("{", properties, "}", "  ");
}
