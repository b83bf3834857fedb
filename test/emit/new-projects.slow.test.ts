import { ts } from "ts-morph";
import { expect, test } from "vitest";
import { generate } from "../support/compile.js";
import { serviceOf, templates } from "../support/proto-text.js";
import { typeErrorsInProject } from "../support/type-check.js";

// The options that bear on type-checking, as each tool writes them for a new project.
const shared = { strict: true, skipLibCheck: true, isolatedModules: true };
const projects = {
  "Next.js 16": {
    ...shared,
    target: "ES2017",
    lib: ["dom", "dom.iterable", "esnext"],
    types: ["node"],
    module: "esnext",
    moduleResolution: "bundler",
    esModuleInterop: true,
  },
  "Vite 8": {
    ...shared,
    target: "es2023",
    lib: ["ES2023", "DOM"],
    types: [],
    module: "esnext",
    moduleResolution: "bundler",
    verbatimModuleSyntax: true,
    moduleDetection: "force",
    noUnusedLocals: true,
    noUnusedParameters: true,
    erasableSyntaxOnly: true,
    noFallthroughCasesInSwitch: true,
  },
  "NestJS 12": {
    ...shared,
    target: "ES2023",
    types: ["node"],
    module: "nodenext",
    declaration: true,
    emitDecoratorMetadata: true,
    experimentalDecorators: true,
  },
  "tsc --init": {
    ...shared,
    target: "esnext",
    types: [],
    module: "nodenext",
    declaration: true,
    noUncheckedIndexedAccess: true,
    exactOptionalPropertyTypes: true,
    verbatimModuleSyntax: true,
    noUncheckedSideEffectImports: true,
    moduleDetection: "force",
  },
};

// Between them, these rules need every helper.
const proto = serviceOf([
  templates("{k=a/*}/**", "{k=a/*}/b/**", "a/{other=**}"),
  { http: ["/{table_name=a/*/b/*}/{isbn}/{id}/{page}/{kind}/{draft}/{book.author_name}"] },
]);
const libraries = ["protobuf-es", "ts-proto", "protobuf-ts", "protobufjs", "binary"];
const combinations = [
  "interceptor=connect",
  "interceptor=protobuf-ts",
  ...["none", "grpc-js", "nice-grpc"].flatMap((interceptor) =>
    libraries.map((messages) => `interceptor=${interceptor},messages=${messages}`),
  ),
];
const flags = combinations.flatMap((options, at) =>
  [true, false].map(
    (index) => `--routing_out=${options},index=${index},import_extension=js:gen/${at}-${index}`,
  ),
);
const folders = flags.map((flag) => flag.split(":")[1]);
const { dir } = generate(proto, { flags, folders });

test.each(Object.entries(projects))(
  "every interceptor and message library compiles in a new project of %s",
  (_, settings) => {
    const { options, errors } = ts.convertCompilerOptionsFromJson(settings, dir);
    expect(errors).toEqual([]);
    expect(typeErrorsInProject(dir, options)).toEqual([]);
  },
);
