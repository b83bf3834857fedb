import { posix } from "node:path";
import { quote } from "../../support/escape.js";
import { editDistance } from "../../support/nearest.js";
import { filesUnder, shownPath } from "../files-under.js";
import { servicesIn } from "../services.js";

const version = /\/v\d[^/]*$/;

/** The protos of each API, by its folder below the root of Google's protos. */
type Apis = Map<string, string[]>;

/** The folder, below `root`, of the one API that `typed` names. */
export function findApi(typed: string, root: string): string {
  const wanted = folderNameIn(typed);
  const apis = listApis(root);
  const fitting = [...apis.keys()].filter(
    (folder) => endsWith(folder, wanted) || endsWith(withoutVersion(folder), wanted),
  );
  const found = newestOfEach(withServices(fitting, apis));
  if (found.length > 1) {
    throw new Error(`${quote(typed)} fits several APIs; name one:${asList(found)}`);
  }
  if (found[0] !== undefined) return found[0];

  const all = withServices([...apis.keys()], apis);
  const hasVersion = version.test(`/${wanted}`);
  const nearest = nearestApis(wanted, hasVersion ? all : newestOfEach(all));
  throw new Error(
    `google-proto-files has no API ${quote(typed)}; the nearest are:${asList(nearest)}`,
  );
}

/** A user may type a whole path, with backslashes or a slash at its end. */
function folderNameIn(typed: string): string {
  const path = typed.replaceAll("\\", "/").replace(/\/$/, "");
  return apiFolderOf(path.replace(/^.*google-proto-files\//, "").toLowerCase());
}

function listApis(root: string): Apis {
  const apis: Apis = new Map();
  for (const path of filesUnder(root, ["node_modules"])) {
    if (!path.endsWith(".proto")) continue;
    const folder = apiFolderOf(posix.dirname(shownPath(path, root)));
    const protos = apis.get(folder) ?? [];
    protos.push(path);
    apis.set(folder, protos);
  }
  return apis;
}

/** This reads the protos of the folders, which for all of them takes longer than a small run. */
function withServices(folders: string[], apis: Apis): string[] {
  return folders.filter((folder) => apis.get(folder)?.some((path) => servicesIn(path).length > 0));
}

function endsWith(folder: string, lastNames: string): boolean {
  return `/${folder}`.endsWith(`/${lastNames}`);
}

function asList(folders: string[]): string {
  return folders.map((folder) => `\n  ${folder}`).join("");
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
