import type { DescFile } from "@bufbuild/protobuf";
import type { CodeGeneratorResponse_File } from "@bufbuild/protobuf/wkt";
import type { Schema, Target } from "@bufbuild/protoplugin";
import { quote } from "../support/escape.js";
import {
  extensions,
  googleName,
  indexFileNames,
  indexName,
  indexPreambleLine,
  moduleName,
  runtimeName,
} from "./file-names.js";
import { emitGoogleFile } from "./google-file.js";
import { exportStatements } from "./imports.js";
import { type InterceptorName, interceptorFactory, interceptorType } from "./interceptor.js";
import { list } from "./layout.js";
import { onlyBytes } from "./messages/convention.js";
import type { EmitOptions, ModuleSummary } from "./module.js";
import { OutputFile } from "./output-file.js";
import { Scope } from "./scope.js";
import { docComment } from "./syntax.js";
import type { UsedFragments } from "./used-fragments.js";

const optionTypes = ["RoutingInterceptorOptions", "MissingHeader", "MissingHeaderReason"] as const;

/** Writes the files of `index=true`, once `runtime` has the fragments of every module. */
export function emitIndexFiles(
  schema: Schema,
  target: Target,
  summaries: ModuleSummary[],
  options: EmitOptions,
  runtime: UsedFragments,
): void {
  const modules = summaries.toSorted((a, b) =>
    moduleName(a.service) < moduleName(b.service) ? -1 : 1,
  );
  const anyProto: DescFile | undefined = modules[0]?.service.file;
  if (anyProto === undefined) return;
  emitIndex(new OutputFile(schema, target, indexName, anyProto), modules, options, runtime);
  emitRuntime(new OutputFile(schema, target, runtimeName, anyProto), modules, runtime);
  if (options.google && options.interceptor) {
    const services = modules.map(({ service }) => service);
    emitGoogleFile(
      new OutputFile(schema, target, googleName, anyProto),
      services,
      options.interceptor,
    );
  }
}

/** protoplugin writes a preamble only for one proto, and these files come from all of them. */
export function correctIndexPreambles(files: CodeGeneratorResponse_File[]): void {
  const names = indexFileNames.flatMap((name) =>
    Object.values(extensions).map((extension) => `${name}.${extension}`),
  );
  for (const file of files.filter(({ name }) => names.includes(name))) {
    const lines = /^\/\/ @generated from file .*(\n\/\/ option .*)*/m;
    if (!lines.test(file.content)) throw new Error(`${file.name} has an unknown preamble`);
    file.content = file.content.replace(lines, indexPreambleLine);
  }
}

function emitIndex(
  file: OutputFile,
  modules: ModuleSummary[],
  options: EmitOptions,
  runtime: UsedFragments,
): void {
  const { target } = file;
  const scope = new Scope(target, runtime);
  const tables = modules.map(({ service, table }) => {
    // Services of different packages may have the same name.
    const alias = scope.names.claim(table);
    file.addImports([{ name: table, alias, typeOnly: target === "dts" }], moduleName(service));
    return alias;
  });

  const request = onlyBytes(options) ? `<${scope.use("Encoded")}>` : "";
  const types = [`${scope.use("ByPath")}${request}`, ...tables.map((name) => `typeof ${name}`)];
  const value = ` = /* @__PURE__ */ ${scope.use("mergeTables")}${list("(", tables, ")")};`;
  file.addExport(
    docComment("The header functions of every service, by gRPC path."),
    "const",
    "Routing",
    [scope.typed(types.join(" &\n  ")), target === "dts" ? ";" : value],
  );
  if (options.interceptor) addInterceptor(file, options.interceptor, modules, options, scope);
  file.addPrivate(scope);
  file.print();
}

function addInterceptor(
  file: OutputFile,
  interceptor: InterceptorName,
  modules: ModuleSummary[],
  options: EmitOptions,
  scope: Scope,
): void {
  const { target } = file;
  const type = interceptorType(interceptor, target);
  const unrouted = modules.flatMap((module) => module.unrouted);
  const body = [" {"];
  if (unrouted.length > 0) {
    body.push(
      "  // These RPCs have no routing header, so their calls are passed on untouched.",
      `  const unrouted${scope.typed("string[]")} = ${list("[", unrouted, "]", "  ")};`,
    );
  }
  const factory = interceptorFactory(interceptor, onlyBytes(options), scope);
  const routerArguments = `Routing, ${unrouted.length > 0 ? "unrouted" : "[]"}, options`;
  body.push(`  return ${factory}(${scope.use("indexRouter")}(${routerArguments}));`, "}");
  file.addExport(
    docComment(`Makes an interceptor that sets the routing header on ${interceptor} calls.`),
    "function",
    "createRoutingInterceptor",
    [
      `(options${target === "js" ? "" : "?: RoutingInterceptorOptions"})`,
      ...type,
      target === "dts" ? ";" : body.join("\n"),
    ],
  );
  file.addExport(
    docComment(`Sets the routing header on ${interceptor} calls to every service.`),
    "const",
    "RoutingInterceptor",
    [...type, target === "dts" ? ";" : " = /* @__PURE__ */ createRoutingInterceptor();"],
  );
  if (target === "js") return;
  const names = optionTypes.map((name) => ({ name: scope.use(name), typeOnly: true }));
  file.add(exportStatements(names, file.generated));
}

function emitRuntime(file: OutputFile, modules: ModuleSummary[], runtime: UsedFragments): void {
  file.add([
    "// The code that the generated modules share. Do not import it: its names may change.",
  ]);
  if (file.target === "ts") file.add([indexedType(modules)]);
  for (const declaration of runtime.declarations()) file.add(declaration);
  file.add([exportStatements(runtime.names(), file.generated).join("\n")]);
  file.print();
}

/** The type through which a module from another run fails to type-check, with the fix. */
function indexedType(modules: ModuleSummary[]): string {
  const fix =
    "routing.ts lacks this service. Generate all services in one run: with buf, use strategy: all and one input.";
  return [
    "type IndexedService =",
    `${modules.map(({ service }) => `  | ${quote(service.typeName)}`).join("\n")};`,
    "",
    docComment("`Table`, or an error if the calls to this service would go without their header."),
    "export type Indexed<Service, Table> = Service extends IndexedService",
    "  ? Table",
    `  : ${quote(fix)};`,
  ].join("\n");
}
