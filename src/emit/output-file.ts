import type { DescFile } from "@bufbuild/protobuf";
import type { GeneratedFile, Printable, Schema, Target } from "@bufbuild/protoplugin";
import { extensions, runtimeName } from "./file-names.js";
import type { Code } from "./fragment.js";
import { type ImportedName, importStatements } from "./imports.js";
import type { Scope } from "./scope.js";

/** A generated file, as blocks with an empty line between them. Imports can be added last. */
export class OutputFile {
  readonly generated: GeneratedFile;
  /** The package from which to import a name, in place of the one that a template uses. */
  readonly packageOf = new Map<string, string>();
  private readonly imports: string[] = [];
  private readonly blocks: Printable[] = [];

  constructor(
    private readonly schema: Schema,
    readonly target: Target,
    private readonly name: string,
    proto: DescFile,
  ) {
    this.generated = schema.generateFile(`${name}.${extensions[target]}`);
    this.generated.preamble(proto);
  }

  add(code: Code): void {
    this.blocks.push(this.printable(code));
  }

  /** `rest` is what follows the name. */
  addExport(comment: string, kind: "function" | "const", name: string, rest: Code): void {
    const keyword = this.target === "dts" ? `declare ${kind}` : kind;
    this.blocks.push([comment, "\n", this.generated.export(keyword, name), this.printable(rest)]);
  }

  addImports(names: ImportedName[], from: string): void {
    const paths = { from, into: this.name };
    this.imports.push(...importStatements(names, paths, this.generated, this.schema));
  }

  /** Adds what the code so far has asked of `scope`: as declarations, or as imports. */
  addPrivate(scope: Scope, alsoImported: ImportedName[] = []): void {
    this.addImports([...scope.imports(), ...alsoImported], runtimeName);
    const declarations = scope.declarations();
    for (const declaration of declarations) this.add(declaration);
    // Without this, a declaration file exports its private types too.
    if (this.target === "dts" && declarations.length > 0) this.add(["export {};"]);
  }

  print(): void {
    const imports = this.imports.length > 0 ? [this.imports.join("\n")] : [];
    for (const [index, block] of [...imports, ...this.blocks].entries()) {
      this.generated.print(index > 0 ? "\n" : "", block);
    }
  }

  private printable(code: Code): Printable {
    return code.map((part) => {
      if (typeof part === "string") return part;
      const from = this.packageOf.get(part.name) ?? part.from;
      return this.generated.import(part.name, from, part.typeOnly);
    });
  }
}
