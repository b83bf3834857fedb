import type { DescService } from "@bufbuild/protobuf";
import type { Schema, Target } from "@bufbuild/protoplugin";
import type { ServiceRules } from "../rules/read-rules.js";
import { lowerFirst } from "../support/casing.js";
import { quote } from "../support/escape.js";
import { moduleName } from "./file-names.js";
import { headerFunction } from "./header-function.js";
import { type InterceptorName, interceptorFactory, interceptorType } from "./interceptor.js";
import { list } from "./layout.js";
import { Matchers } from "./matchers/matcher.js";
import { onlyBytes, type Requests } from "./messages/convention.js";
import { OutputFile } from "./output-file.js";
import { type Optimize, Pairs } from "./pair.js";
import { Readers } from "./readers/readers.js";
import { RequestTypes } from "./readers/request-types.js";
import { functionComment } from "./rule-comments.js";
import { Scope } from "./scope.js";
import { docComment } from "./syntax.js";
import type { UsedFragments } from "./used-fragments.js";

export interface EmitOptions extends Requests {
  interceptor: InterceptorName | undefined;
  optimize: Optimize;
  index: boolean;
  google: boolean;
}

/** What the index needs to know of a module. */
export interface ModuleSummary {
  service: DescService;
  /** The name of its table of header functions. */
  table: string;
  /** The quoted paths of its RPCs that never have a header. */
  unrouted: string[];
}

/**
 * Writes one service's module: its exports first, then what they are made of. With a `runtime`, it
 * imports its fragments from there.
 */
export function emitModule(
  schema: Schema,
  target: Target,
  { service, rules }: ServiceRules,
  options: EmitOptions,
  runtime: UsedFragments | undefined,
): ModuleSummary {
  const { interceptor } = options;
  const file = new OutputFile(schema, target, moduleName(service), service.file);
  const scope = new Scope(target, runtime);
  // Claimed before any private name, so that those give way.
  const table = scope.names.claim(`${service.name}Routing`);
  const interceptorName = scope.names.claim(`${table}Interceptor`);
  const routes = rules.map((rule) => ({
    rule,
    path: quote(`/${service.typeName}/${rule.method.name}`),
    name: scope.names.claim(`${lowerFirst(rule.method.name)}RoutingHeader`, "$"),
  }));
  const unrouted = routes.filter(({ rule }) => rule.keys.length === 0).map(({ path }) => path);

  const types = new RequestTypes(options, scope);
  const readers = new Readers(rules, options, types, scope);
  const pairs = new Pairs(readers, new Matchers(rules, scope), options, scope);
  for (const { rule, name } of routes) {
    const code = headerFunction(rule, name, { types, readers, pairs, scope });
    file.addExport(functionComment(rule), "function", name, [code]);
  }

  // The type is written out, as `isolatedDeclarations` demands.
  let type = `{\n${routes.map(({ path, name }) => `  ${path}: typeof ${name};\n`).join("")}}`;
  const isChecked = runtime !== undefined && target === "ts";
  if (isChecked) type = `Indexed<${quote(service.typeName)}, ${type}>`;
  const rows = routes.map(({ path, name }) => `  ${path}: ${name},\n`).join("");
  file.addExport(
    docComment("The header functions of this service, by gRPC path."),
    "const",
    table,
    [scope.typed(type), target === "dts" ? ";" : ` = {\n${rows}};`],
  );

  if (interceptor !== undefined) {
    const value = (): string => {
      const factory = interceptorFactory(interceptor, onlyBytes(options), scope);
      const paths = unrouted.length > 0 ? `, ${list("[", unrouted, "]", "  ")}` : "";
      const router = `/* @__PURE__ */ ${scope.use("serviceRouter")}(${table}${paths})`;
      return ` = /* @__PURE__ */ ${factory}(\n  ${router},\n);`;
    };
    file.addExport(
      docComment(`Sets the routing header on ${interceptor} calls to \`${service.name}\`.`),
      "const",
      interceptorName,
      [...interceptorType(interceptor, target), target === "dts" ? ";" : value()],
    );
  }

  file.addPrivate(scope, isChecked ? [{ name: "Indexed", typeOnly: true }] : []);
  file.print();
  return { service, table, unrouted };
}
