import { readdirSync, statSync } from "node:fs";
import { join } from "node:path";
import { buildSync } from "esbuild";
import { baselinePlugin } from "./baseline.js";
import { optionsFor } from "./calls.js";
import { generateVertex } from "./generate.js";
import { printTable, times } from "./measure.js";

function sourcesIn(out: string): { files: string[]; bytes: number } {
  const files = readdirSync(out, { recursive: true, encoding: "utf8" }).filter((name) =>
    name.endsWith(".ts"),
  );
  return { files, bytes: files.reduce((sum, name) => sum + statSync(join(out, name)).size, 0) };
}

function sizesOf(options: string): { source: number; bundle: number } {
  const out = generateVertex(`target=ts,${options}`);
  const { files, bytes } = sourcesIn(out);
  // What a client imports to cover every service.
  const exports = files.includes("routing.ts")
    ? ['export { RoutingInterceptor } from "./routing.ts";']
    : files.map(
        (name) =>
          `export { ${/-(\w+)_routing/.exec(name)?.[1]}RoutingInterceptor } from "./${name}";`,
      );
  const { outputFiles } = buildSync({
    stdin: { contents: exports.join("\n"), resolveDir: out },
    bundle: true,
    minify: true,
    format: "esm",
    packages: "external",
    write: false,
  });
  return {
    source: bytes,
    bundle: outputFiles.reduce((sum, { contents }) => sum + contents.length, 0),
  };
}

/** `index=true` beside self-contained modules. */
export async function benchIndex(): Promise<void> {
  const rows = ["connect", "grpc-js"].flatMap((stack) => {
    const alone = sizesOf(optionsFor(stack));
    const indexed = sizesOf(`${optionsFor(stack)},index=true`);
    return (["source", "bundle"] as const).map((what) => ({
      Interceptor: stack,
      "Size of": what,
      "Self-contained, KB": alone[what] / 1000,
      "With the index, KB": indexed[what] / 1000,
      Ratio: times(indexed[what] / alone[what]),
    }));
  });
  printTable("Size of Vertex AI v1 with IAM", rows);

  const baseline = baselinePlugin();
  if (baseline === undefined) return;
  const now = sourcesIn(generateVertex("target=ts,index=true")).bytes;
  const then = sourcesIn(generateVertex("target=ts,index=true", baseline)).bytes;
  printTable("Its source with the index and no other option", [
    { KB: now / 1000, "The baseline's, KB": then / 1000, Ratio: times(now / then) },
  ]);
}
