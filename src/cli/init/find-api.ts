import { posix } from "node:path";
import { quote } from "../../support/escape.js";
import { editDistance } from "../../support/nearest.js";
import { filesUnder, shownPath } from "../files-under.js";
import { servicesIn } from "../services.js";

const version = /\/v\d[^/]*$/;

/** The folder, below `root`, of the one API that `typed` names. */
export function findApi(typed: string, root: string): string {
  const path = typed.replaceAll("\\", "/").replace(/\/$/, "");
  const wanted = apiFolderOf(path.replace(/^.*google-proto-files\//, "").toLowerCase());
  const protos = filesUnder(root, ["node_modules"])
    .filter((path) => path.endsWith(".proto"))
    .map((path) => ({ path, api: apiFolderOf(posix.dirname(shownPath(path, root))) }));
  // Reading every proto would take longer than the rest of a small run.
  const hasService = (folder: string): boolean =>
    protos.some(({ path, api }) => api === folder && servicesIn(path).length > 0);
  const fits = (name: string): boolean => `/${name}`.endsWith(`/${wanted}`);
  const folders = [...new Set(protos.map(({ api }) => api))];
  const [found, ...others] = newestOfEach(
    folders.filter((folder) => fits(folder) || fits(withoutVersion(folder))).filter(hasService),
  );
  if (found !== undefined && others.length === 0) return found;

  const list = (names: string[]): string => names.map((name) => `\n  ${name}`).join("");
  if (found !== undefined) {
    throw new Error(`${quote(typed)} fits several APIs; name one:${list([found, ...others])}`);
  }
  const apis = folders.filter(hasService);
  const nearest = nearestApis(wanted, version.test(`/${wanted}`) ? apis : newestOfEach(apis));
  throw new Error(
    `google-proto-files has no API ${quote(typed)}; the nearest are:${list(nearest)}`,
  );
}

/** An API such as Google Ads keeps its services in a folder below its version. */
function apiFolderOf(folder: string): string {
  return folder.replace(/(\/v\d[^/]*)\/.*/, "$1");
}

function withoutVersion(folder: string): string {
  return folder.replace(version, "");
}

/** Of each API, the newest stable version, or the newest of all if none is stable. */
function newestOfEach(folders: string[]): string[] {
  const isStable = (folder: string): number => Number(/\/v\d+$/.test(folder));
  const oldestFirst = folders.toSorted(
    (a, b) => isStable(a) - isStable(b) || a.localeCompare(b, "en", { numeric: true }),
  );
  const newest = new Map<string, string>();
  for (const folder of oldestFirst) newest.set(withoutVersion(folder), folder);
  return [...newest.values()].sort();
}

function nearestApis(wanted: string, folders: string[]): string[] {
  const length = wanted.split("/").length;
  const distanceTo = (name: string): number =>
    editDistance(wanted, name.split("/").slice(-length).join("/"));
  const distance = (folder: string): number =>
    Math.min(distanceTo(folder), distanceTo(withoutVersion(folder)));
  return folders.toSorted((a, b) => distance(a) - distance(b)).slice(0, 5);
}
