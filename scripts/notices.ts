import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";

/** The packages that a library has built into its own files. We install them for their licences. */
const inlinedIn: Record<string, string[]> = {
  "get-tsconfig": ["is-fs-case-sensitive", "jsonc-parser", "slash"],
};

/** The licences of the packages that the bundled files come from. */
export function noticesFor(bundledFiles: string[]): string {
  const filesByPackage = new Map<string, string[]>();
  for (const file of bundledFiles.toSorted()) {
    const folder = /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(file)?.[0];
    if (folder) filesByPackage.set(folder, [...(filesByPackage.get(folder) ?? []), file]);
  }
  const notices = [...filesByPackage].flatMap(([folder, files]) => {
    const { name, version, license } = manifestIn(folder);
    const inlined = (inlinedIn[name] ?? []).map((other) => {
      const itsFolder = join("node_modules", other);
      return `${other}, inside ${name}: ${manifestIn(itsFolder).license}\n\n${licenceOf(itsFolder, [])}`;
    });
    return [`${name} ${version}: ${license}\n\n${licenceOf(folder, files)}`, ...inlined];
  });
  return `${["This package bundles these libraries.", ...notices].join(`\n\n${"=".repeat(78)}\n\n`)}\n`;
}

function manifestIn(folder: string): { name: string; version: string; license: string } {
  return JSON.parse(readFileSync(join(folder, "package.json"), "utf8"));
}

function licenceOf(folder: string, files: string[]): string {
  const name = readdirSync(folder).find((name) => /^licen[cs]e/i.test(name));
  if (name !== undefined) return readFileSync(join(folder, name), "utf8").trim();

  // Buf's packages have a notice at the top of each file. Another comment may follow it directly.
  const notice = /^\/\/ Copyright.*\n(\/\/.*\n)*?\/\/.* (under the License|above license)\.\n/;
  const notices = files.flatMap((file) => notice.exec(readFileSync(file, "utf8"))?.[0] ?? []);
  if (notices.length === 0) throw new Error(`found no licence in ${folder}`);
  const text = [...new Set(notices)].join("\n");
  return text.replace(/^\/\/ ?/gm, "").trim();
}
