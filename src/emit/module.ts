import type { GeneratedFile, Printable, Schema, Target } from "@bufbuild/protoplugin";
import type { MessageLibrary } from "../messages/library.js";
import type { ServiceRules } from "../rule/read-rules.js";
import { lowerFirst, quote } from "../text.js";
import type { Code } from "./fragment.js";
import { headerFunction } from "./header-function.js";
import { type InterceptorName, interceptorDeclaration } from "./interceptor.js";
import { Matchers } from "./matcher.js";
import { objectReader } from "./object-reader.js";
import { type Optimize, Pairs } from "./pair.js";
import { functionComment } from "./rule-comments.js";
import { Scope } from "./scope.js";
import { docComment } from "./syntax.js";
import { wireReader } from "./wire-reader.js";

export interface EmitOptions {
  library: MessageLibrary | "binary";
  interceptor: InterceptorName | undefined;
  optimize: Optimize;
}

const extensions = { ts: "ts", js: "js", dts: "d.ts" };

/** Writes one service's module: its exports first, then what they are made of. */
export function emitModule(
  schema: Schema,
  target: Target,
  { service, rules }: ServiceRules,
  { library, interceptor, optimize }: EmitOptions,
): void {
  const f = schema.generateFile(
    `${service.file.name}-${service.name}_routing.${extensions[target]}`,
  );
  const scope = new Scope(target);
  const isBinary = library === "binary";
  const reader = isBinary ? wireReader(scope) : objectReader(library, scope);
  const pairs = new Pairs(new Matchers(rules, scope), optimize, scope);
  const declare = target === "dts" ? "declare " : "";
  // Claimed before any private name, so that those give way.
  const table = scope.names.claim(`${service.name}Routing`);
  const interceptorName = scope.names.claim(`${table}Interceptor`);
  const routes = rules.map((rule) => ({
    rule,
    path: quote(`/${service.typeName}/${rule.method.name}`),
    name: scope.names.claim(`${lowerFirst(rule.method.name)}RoutingHeader`, "$"),
  }));

  f.preamble(service.file);
  for (const { rule, name } of routes) {
    f.print(functionComment(rule));
    f.print(f.export(`${declare}function`, name), headerFunction(rule, name, reader, pairs, scope));
    f.print();
  }

  f.print(docComment(`The header function of each RPC of \`${service.typeName}\`, by gRPC path.`));
  f.print(f.export(`${declare}const`, table), tableDeclaration(routes, target));

  if (interceptor !== undefined) {
    const unrouted = routes.filter(({ rule }) => rule.keys.length === 0).map(({ path }) => path);
    const declaration = interceptorDeclaration(interceptor, isBinary, table, unrouted, scope);
    f.print();
    f.print(docComment(`Sets the routing header on ${interceptor} calls to \`${service.name}\`.`));
    f.print(f.export(`${declare}const`, interceptorName), printable(f, declaration));
  }

  const declarations = scope.declarations();
  for (const declaration of declarations) {
    f.print();
    f.print(printable(f, declaration));
  }
  if (target === "dts" && declarations.length > 0) {
    // Without this, a declaration file exports its private types too.
    f.print();
    f.print("export {};");
  }
}

/** What follows the table's name. Its type is written out, as `isolatedDeclarations` demands. */
function tableDeclaration(routes: { path: string; name: string }[], target: Target): string {
  const type = routes.map(({ path, name }) => `  ${path}: typeof ${name};\n`).join("");
  const rows = routes.map(({ path, name }) => `  ${path}: ${name},\n`).join("");
  return `${target === "js" ? "" : `: {\n${type}}`}${target === "dts" ? "" : ` = {\n${rows}}`};`;
}

function printable(f: GeneratedFile, code: Code): Printable {
  return code.map((part) =>
    typeof part === "string" ? part : f.import(part.name, part.from, part.typeOnly),
  );
}
