import { readdirSync, realpathSync, type Stats, statSync } from "node:fs";
import { dirname, isAbsolute, join, relative, resolve, sep } from "node:path";

export function statOf(path: string): Stats | undefined {
  try {
    return statSync(path);
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    if (code === "ENOENT" || code === "ENOTDIR" || code === "ELOOP") return undefined;
    throw error;
  }
}

export function filesUnder(folder: string, skipped: string[]): string[] {
  if (!statOf(folder)?.isDirectory()) return [];
  return readdirSync(folder, { withFileTypes: true }).flatMap((entry) => {
    const path = join(folder, entry.name);
    if (entry.isFile()) return [path];
    return entry.isDirectory() && !skipped.includes(entry.name) ? filesUnder(path, skipped) : [];
  });
}

/** The protos at or below a path. This follows symbolic links, as the compilers do. */
export function protosAt(path: string, visited = new Set<string>()): string[] {
  const stats = statOf(path);
  if (!stats?.isDirectory()) return stats && path.endsWith(".proto") ? [path] : [];
  const folder = realpathSync(path);
  if (visited.has(folder)) return [];
  visited.add(folder);
  const names = readdirSync(path).filter((name) => name !== ".git");
  return names.flatMap((name) => protosAt(join(path, name), visited));
}

/** The nearest folder that has `name`, from `start` upwards. */
export function folderWith(name: string, start = "."): string | undefined {
  for (let folder = resolve(start); ; folder = dirname(folder)) {
    if (statOf(join(folder, name))) return folder;
    if (folder === dirname(folder)) return undefined;
  }
}

/** Whether `path` is `folder`, or lies below it. */
export function isWithin(folder: string, path: string): boolean {
  const way = relative(folder, path);
  return way.split(sep)[0] !== ".." && !isAbsolute(way);
}

/** A path for a message: relative, and with forward slashes on every platform. */
export function shownPath(path: string, base = "."): string {
  return relative(base, path).replaceAll(sep, "/");
}
