import { gzipSync } from "node:zlib";
import { buildSync } from "esbuild";
import { bigtable, generate, type Service } from "./generate.js";
import { printTable } from "./measure.js";

const services: Service[] = [
  { proto: "google/bigtable/admin/v2/bigtable_table_admin.proto", name: "BigtableTableAdmin" },
  { proto: "google/cloud/compute/v1/compute.proto", name: "Instances" },
  bigtable,
];

function sizes(service: Service, optimize: string, options: string): Record<string, number> {
  const { outputFiles } = buildSync({
    entryPoints: [generate(service, [`optimize=${optimize}`, options].filter(Boolean).join())],
    bundle: true,
    minify: true,
    format: "esm",
    write: false,
  });
  const minified = Buffer.concat(outputFiles.map(({ contents }) => contents));
  return {
    [`\`${optimize}\`, minified`]: minified.length,
    [`\`${optimize}\`, gzipped`]: gzipSync(minified).length,
  };
}

export async function benchSize(): Promise<void> {
  printTable(
    "Bytes of a whole module",
    services.flatMap((service) =>
      ["", "messages=protobuf-es"].map((options) => ({
        Service: service.name,
        Options: options || "none",
        ...sizes(service, "speed", options),
        ...sizes(service, "size", options),
      })),
    ),
  );
}
