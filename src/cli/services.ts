// What the commands know of services that they have not compiled.
import { readFileSync } from "node:fs";

/** The folder of each service that Google's APIs serve without importing its proto. */
export const mixinFolders: Record<string, string> = {
  "google.iam.v1.IAMPolicy": "google/iam/v1",
  "google.longrunning.Operations": "google/longrunning",
  "google.cloud.location.Locations": "google/cloud/location",
};

/** The full names of a proto's services, read from its text, since it need not compile. */
export function servicesIn(path: string): string[] {
  const text = readFileSync(path, "utf8").replace(
    /"(?:[^"\\\n]|\\.)*"|\/\/.*|\/\*[\s\S]*?\*\//g,
    " ",
  );
  const scope = /\bpackage\s+([\w.]+)/.exec(text)?.[1];
  const names = text.match(/(?<=\bservice\s+)\w+(?=\s*\{)/g) ?? [];
  return names.map((name) => (scope === undefined ? name : `${scope}.${name}`));
}
