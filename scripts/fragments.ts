import { Node, Project, type SourceFile, type Statement, SyntaxKind } from "ts-morph";
import type { Code, Fragment, Import } from "../src/emit/fragment.js";
import { toJavaScript } from "./to-javascript.js";

/** Callers before what they call, so that a module reads from the top down. Other files go first. */
const helperOrder = [
  "grpc-js-call",
  "grpc-js-start",
  "nice-grpc-abort",
  "protobuf-ts-call",
  "protobuf-ts-responses",
  "index-router",
  "routes",
  "first-message",
  "limits",
  "fields",
  "pairs",
  "names",
  "numbers",
  "segments",
  "encode",
  "wire",
  "wire-scalars",
  "resend",
  "timeout",
  "sessions",
  "connection",
  "timer",
  "response",
  "dialling",
  "http2-types",
  "endpoint",
  "emulators",
  "environment",
];

/** The text of a module that holds each top-level declaration of `templates/` as a fragment. */
export function fragmentsModule(): string {
  const project = new Project({ skipFileDependencyResolution: true, skipLoadingLibFiles: true });
  const rank = (file: SourceFile): number =>
    helperOrder.indexOf(file.getBaseNameWithoutExtension());
  const files = project
    .addSourceFilesAtPaths("templates/**/*.ts")
    .sort((a, b) => rank(a) - rank(b) || (a.getFilePath() < b.getFilePath() ? -1 : 1));
  const names = files.flatMap((file) => [...declarationsOf(file).keys()]);
  const repeated = names.find((name, index) => names.indexOf(name) < index);
  if (repeated) throw new Error(`templates/ declares ${repeated} twice, and names must be unique`);

  const fragments = Object.fromEntries(files.flatMap((file) => fragmentsOf(file, project)));
  const inModules = files.filter((file) => file.getDirectory().getBaseName() !== "google");
  const helperNames = inModules.flatMap((file) => [...declarationsOf(file).keys()]);
  return [
    "// Made from templates/ by `npm run build`.",
    'import type { Fragment } from "./fragment.js";',
    `export type FragmentName = ${names.map((name) => JSON.stringify(name)).join(" | ")};`,
    "/** Those that a module or the index may have, so that their own names must differ. */",
    `export const helperNames: FragmentName[] = ${JSON.stringify(helperNames)};`,
    `export const fragments: Record<FragmentName, Fragment> = ${JSON.stringify(fragments, null, 2)};`,
    "",
  ].join("\n");
}

function fragmentsOf(file: SourceFile, project: Project): [string, Fragment][] {
  const declarations = declarationsOf(file);
  const javaScript = declarationsOf(
    project.createSourceFile(`${file.getFilePath()}.js`, toJavaScript(file.getFullText())),
  );
  const imports = new Map<string, Import>();
  const inScope = new Set(declarations.keys());
  for (const declaration of file.getImportDeclarations()) {
    const from = declaration.getModuleSpecifierValue();
    for (const specifier of declaration.getNamedImports()) {
      const name = specifier.getName();
      const typeOnly = declaration.isTypeOnly() || specifier.isTypeOnly();
      if (from.startsWith(".")) inScope.add(name);
      else imports.set(name, { name, from, typeOnly });
    }
  }

  return Array.from(declarations, ([name, statement]) => {
    const inJavaScript = javaScript.get(name);
    const code = codeOf(statement, imports);
    const forms = inJavaScript
      ? { ts: code, js: codeOf(inJavaScript, imports) }
      : { ts: code, dts: code };
    const mentioned = new Set(referencesIn(statement).map((node) => node.getText()));
    const needs = [...mentioned].filter((other) => other !== name && inScope.has(other));
    const returnType = statement.asKind(SyntaxKind.FunctionDeclaration)?.getReturnTypeNode();
    return [name, { forms, needs, ...(returnType && { returns: codeOf(returnType, imports) }) }];
  });
}

function declarationsOf(file: SourceFile): Map<string, Statement> {
  const declarations = new Map<string, Statement>();
  for (const statement of file.getStatements()) {
    const named = Node.isVariableStatement(statement) ? statement.getDeclarations()[0] : statement;
    if (named && Node.hasName(named)) declarations.set(named.getName(), statement);
  }
  return declarations;
}

/** The identifiers that refer to a declaration, which `join` in `list.join()` does not. */
function referencesIn(node: Node): Node[] {
  return node.getDescendantsOfKind(SyntaxKind.Identifier).filter((identifier) => {
    const parent = identifier.getParent();
    if (Node.isShorthandPropertyAssignment(parent)) return true;
    return !(Node.hasName(parent) && parent.getNameNode() === identifier);
  });
}

/** A node's text with its doc comment, cut at each imported name. */
function codeOf(node: Node, imports: Map<string, Import>): Code {
  const text = node.getSourceFile().getFullText();
  const code: Code = [];
  let position = node.getStart(true);
  for (const reference of referencesIn(node)) {
    const imported = imports.get(reference.getText());
    if (imported === undefined) continue;
    code.push(text.slice(position, reference.getStart()), imported);
    position = reference.getEnd();
  }
  code.push(text.slice(position, node.getEnd()));
  return code.map((part) =>
    typeof part === "string" ? part.replace(/^export |^ *\/\/ biome-ignore .*\n/gm, "") : part,
  );
}
