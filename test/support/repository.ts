import { mkdirSync, readdirSync, rmSync, symlinkSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect } from "vitest";
import { googleApi, inFolder } from "./compile.js";
import { imports, rpc } from "./proto-text.js";
import { buf, nodeModules, pluginPath, protoc } from "./tools.js";
import { emptyFolder, mustRun, readFiles, run, writeFiles } from "./workspace.js";

export function protoOf(name, template = "{k=a/*}", service = "Shop") {
  const get = rpc("Get", { routing: [{ field: "name", path_template: template }] });
  const body = service ? `${imports} service ${service} { ${get} }` : "";
  return `syntax = "proto3"; package ${name}; ${body} message Request { string name = 1; }`;
}

export const perDirectory = "version: v2\nplugins:\n  - local: protoc-gen-routing\n    out: gen\n";
/** Starts the plugin once, where buf's default strategy starts it three times. */
export const template = `${perDirectory}    strategy: all\n`;
export const moduleA = "gen/a/a-Shop_routing.ts";
export const moduleB = "gen/b/b-Shop_routing.ts";

/** The tools of a repository that has other plugins beside this one. */
export const withMessagePlugins = {
  buf,
  protoc,
  "protoc-gen-es": join(nodeModules, ".bin/protoc-gen-es"),
  "protoc-gen-ts_proto": join(nodeModules, ".bin/protoc-gen-ts_proto"),
};

/** A client repository with two protos, whose tools are in its node_modules/.bin alone. */
export function repository(files = {}, tools = { buf, protoc }) {
  const dir = join(emptyFolder(), `my "repo" $HOME's`);
  writeFiles(dir, {
    "buf.yaml": "version: v2\nmodules:\n  - path: proto\n",
    "buf.gen.yaml": template,
    "package.json": "{}",
    ...inFolder("proto", { ...googleApi, "a/a.proto": protoOf("a"), "b/b.proto": protoOf("b") }),
    ...files,
  });
  const bin = join(dir, "node_modules/.bin");
  mkdirSync(bin, { recursive: true });
  for (const [name, target] of Object.entries({
    "protoc-gen-routing": process.env.WARM_PLUGIN,
    ...tools,
  })) {
    symlinkSync(target, join(bin, name));
  }
  const nodeOnly = emptyFolder();
  symlinkSync(process.execPath, join(nodeOnly, "node"));
  const temporary = emptyFolder();
  const env = { PATH: nodeOnly, TMPDIR: temporary, GITHUB_ACTIONS: "" };
  const shellPath = [bin, dirname(process.execPath), "/usr/bin", "/bin"].join(":");

  /** Also asserts that nothing was changed or left behind. */
  function command(args, options) {
    const before = readFiles(dir);
    const result = run(dir, [process.execPath, pluginPath, ...args], {
      ...options,
      env: { ...env, ...options.env },
    });
    expect(readFiles(dir)).toEqual(before);
    expect(readdirSync(temporary)).toEqual([]);
    return result;
  }

  return {
    dir,
    env,
    temporary,
    shellPath,
    write: (files) => writeFiles(dir, files),
    read: (name) => readFiles(dir)[name],
    remove: (name) => rmSync(join(dir, name), { recursive: true }),
    /** The tools are on its PATH, so it spares them the start of npx, but for `command npx`. */
    shell: (script) =>
      mustRun(dir, ["sh", "-ec", `npx() { "$@"; }\n${script}`], { env: { PATH: shellPath } }),
    check(args = [], moreEnv = {}) {
      const result = command(["check", ...args], { env: moreEnv });
      const drift =
        result.stdout.match(/^(stale|missing|orphan|partial|nested|foreign|clash): .*/gm) ?? [];
      const warnings = result.stdout.match(/^warning: .*\n.*/gm) ?? [];
      return { ...result, drift, warnings, fix: result.stdout.split("To fix, run:\n")[1] };
    },
    explain: (args = [], options = {}) => command(["explain", ...args], options),
  };
}

const generations = new Map();

/** A repository after a script has generated its code. Each different one is generated once. */
export function repositoryAfter(script, files = {}, tools = undefined) {
  const key = JSON.stringify([script, files]);
  const repo = repository(files, tools);
  if (generations.has(key)) {
    repo.write(generations.get(key));
  } else {
    repo.shell(script);
    generations.set(key, readFiles(repo.dir));
  }
  return repo;
}
