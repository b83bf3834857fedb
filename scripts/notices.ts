import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";

/** The licences of the packages that the bundled files come from. */
export function noticesFor(bundledFiles: string[]): string {
  const filesByPackage = new Map<string, string[]>();
  for (const file of bundledFiles.toSorted()) {
    const folder = /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(file)?.[0];
    if (folder) filesByPackage.set(folder, [...(filesByPackage.get(folder) ?? []), file]);
  }
  const notices = Array.from(filesByPackage, ([folder, files]) => {
    const { name, version, license } = JSON.parse(
      readFileSync(join(folder, "package.json"), "utf8"),
    );
    return `${name} ${version}: ${license}\n\n${licenceFile(folder) ?? fileHeaders(files)}`;
  });
  return `${["This package bundles these libraries.", ...notices].join(`\n\n${"=".repeat(78)}\n\n`)}\n`;
}

function licenceFile(folder: string): string | undefined {
  const name = readdirSync(folder).find((name) => /^licen[cs]e/i.test(name));
  return name && readFileSync(join(folder, name), "utf8").trim();
}

/** Buf's packages have no licence file, but a notice at the top of each source file. */
function fileHeaders(files: string[]): string {
  const headers = files.flatMap(
    (file) => /^\/\/ Copyright.*\n(\/\/.*\n)*/.exec(readFileSync(file, "utf8"))?.[0] ?? [],
  );
  if (headers.length === 0) throw new Error(`found no licence for ${files[0]}`);
  return [...new Set(headers)]
    .join("\n")
    .replace(/^\/\/ ?/gm, "")
    .trim();
}
