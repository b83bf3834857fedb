import { readFileSync } from "node:fs";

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
