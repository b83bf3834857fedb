// Finds where `tsc` would take new source files, and with which options.
import { dirname, join, posix, resolve, sep } from "node:path";
import { createFilesMatcher, type TsConfigJson } from "get-tsconfig";
import { filesUnder, isWithin, shownPath, statOf } from "../files-under.js";
import { parseTsconfigStrictly } from "./parse-tsconfig.js";

export interface Tsconfig {
  name: string;
  options: TsConfigJson.CompilerOptions;
  /** The folder for new files, with a slash at its end, or else empty. */
  sourceFolder: string;
  /** Whether tsc compiles new files in that folder. A tsconfig for vite.config.ts alone does not. */
  takesNewFiles: boolean;
  notes: string[];
}

/** Where there is a tsconfig.build.json, as in NestJS, that is the one that the build reads. */
export function readTsconfig(
  name = statOf("tsconfig.build.json") ? "tsconfig.build.json" : "tsconfig.json",
  referrers: string[] = [],
): Tsconfig {
  if (referrers.includes(resolve(name)))
    throw new Error(`the references of ${name} lead back to it`);
  const config = parseTsconfigStrictly(name);
  const base = dirname(resolve(name));
  // Looking for the file system's case sensitivity would write a file.
  const matches = createFilesMatcher({ config, path: resolve(name) }, true);
  const takes = (folder: string): boolean => matches(join(folder, "client.ts")) !== undefined;
  const options = config.compilerOptions ?? {};

  // Without a rootDir, the layout of outDir starts at the folder that all sources share.
  const files =
    options.outDir && !options.rootDir ? filesUnder(base, ["node_modules", ".git"]) : [];
  const sources = files.filter((path) => !/\.d\.[cm]?ts$/.test(path) && matches(path));
  const root = sharedFolder(sources) ?? resolve(base, options.rootDir ?? ".");
  const included = (config.include ?? []).map((glob) => resolve(base, glob.replace(/\*.*/, "")));
  const taken = [base, root, join(base, "src"), ...included].find(takes);

  const references = (config.references ?? []).map(({ path }) => shownPath(resolve(base, path)));
  const hasOnlyReferences = !taken || (!config.include && Object.keys(options).length === 0);
  const [first, ...others] = (hasOnlyReferences ? references : [])
    .map((path) => (path.endsWith(".json") ? path : posix.join(path, "tsconfig.json")))
    .map((path) => readTsconfig(path, [...referrers, resolve(name)]))
    .filter(({ takesNewFiles }) => takesNewFiles);
  if (first !== undefined) {
    const note = `Several references of ${name} have source files, and init followed ${first.name}.`;
    return others.length > 0 ? { ...first, notes: [note] } : first;
  }
  const folder = shownPath(root.startsWith(base + sep) ? root : (taken ?? "."));
  const sourceFolder = folder === "" || folder.startsWith("..") ? "" : `${folder}/`;
  return { name, options, sourceFolder, takesNewFiles: taken !== undefined, notes: [] };
}

function sharedFolder(paths: string[], folder = paths[0] && dirname(paths[0])): string | undefined {
  const isShared = !folder || paths.every((path) => isWithin(folder, path));
  return isShared ? folder : sharedFolder(paths, dirname(folder));
}
