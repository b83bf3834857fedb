// After any history of changes to protos, output and configuration, with buf on a copy as the oracle:
//
// 1. `check --all` passes only if `buf generate`, with the same arguments, would succeed and would
//    change no generated file. A run on some protos leaves alone the files of those that it left out.
// 2. If it prints commands, it passes after them, unless nothing is left to compare.
import fc from "fast-check";
import { afterAll, expect, test } from "vitest";
import { stringify } from "yaml";
import {
  protoOf,
  repository,
  repositoryAfter,
  withMessagePlugins,
} from "../../support/repository.js";
import { readFiles } from "../../support/workspace.js";

const rounds = Number(process.env.ROUNDS ?? 4);
const seed = Number(process.env.SEED ?? 150);

const firstConfig = {
  version: "v2",
  clean: true,
  plugins: [
    { local: "protoc-gen-es", out: "gen", strategy: "all", opt: ["target=ts"] },
    {
      local: "protoc-gen-ts_proto",
      out: "ts",
      strategy: "all",
      opt: ["outputIndex=true", "onlyTypes=true"],
    },
    { local: "protoc-gen-routing", out: "gen", strategy: "all", opt: ["index=true", "target=ts"] },
  ],
};
/** Cleaning deletes this too, but it is the user's, so `check` and its fix must leave it alone. */
const notes = "gen/notes.txt";

/** Each is a plugin's place in the list, an option's place in its `opt`, and the option's values. */
const options = [
  [2, 0, "index=true", "index=false"],
  [2, 1, "target=ts", "target=js+dts"],
  [0, 0, "target=ts", "target=js"],
  [1, 0, "outputIndex=true", "outputIndex=false"],
];

function toggleOption({ plugins }, [plugin, index, one, other]) {
  const { opt } = plugins[plugin];
  opt[index] = opt[index] === one ? other : one;
}

const withFilter = (filter) => ({ inputs: [{ directory: "proto", ...filter }] });

/** Each takes a proto and a generated file that exist, and a number that no other step has. */
const onFiles = {
  "add a service": ({ repo, id }) => repo.write({ [`proto/n${id}/n.proto`]: protoOf(`n${id}`) }),
  "add messages": ({ repo, id }) =>
    repo.write({ [`proto/m${id}.proto`]: protoOf(`m${id}`, "", "") }),
  "rename a proto": ({ repo, proto, id }) =>
    repo.shell(`mv ${proto} $(dirname ${proto})/r${id}.proto`),
  "move a proto": ({ repo, proto, id }) =>
    repo.shell(`mkdir proto/d${id}; mv ${proto} proto/d${id}`),
  "import a service": ({ edit, proto }) =>
    edit(proto, (text) =>
      text.includes("c/e.proto") || proto.endsWith("/e.proto")
        ? text
        : `${text}\nimport "c/e.proto";`,
    ),
  "drop the imports of services": ({ edit, proto }) =>
    edit(proto, (text) => text.replace(/import "[a-c]\/\w\.proto";/g, "")),
  "delete a proto": ({ repo, proto }) => repo.remove(proto),
  "rename a service": ({ edit, proto, id }) =>
    edit(proto, (text) => text.replace("Shop", `Shop${id}`)),
  "delete a service": ({ edit, proto }) =>
    edit(proto, (text) => text.replace(/service .*\}(?=\s*message)/s, "")),
  "change a rule": ({ edit, proto, id }) =>
    edit(proto, (text) => text.replace("{k=", `{k=t${id}/`)),
  "add a comment that no plugin copies": ({ edit, proto }) =>
    edit(proto, (text) => `${text}\n\n// End.`),
  "edit output": ({ edit, output }) => edit(output, (text) => `${text}// Edited.\n`),
  "remove output": ({ repo, output }) => repo.remove(output),
  "generate some protos": ({ generate, proto }) => generate(`--clean=false --path ${proto}`),
};

/** Each changes `config`, which is then saved. */
const onConfiguration = {
  "change an option": ({ config, pick }) => toggleOption(config, pick(options)),
  "move this plugin's out": ({ config, pick }) =>
    Object.assign(config.plugins[2], { out: pick(["gen", "gen/routing", "gen/a", "ts", "own"]) }),
  "move another plugin's out": ({ config, pick }) =>
    Object.assign(config.plugins[0], { out: pick(["gen", "gen/es", "own", "."]) }),
  "switch clean": ({ config }) => Object.assign(config, { clean: !config.clean }),
  "name the input": ({ config }) => Object.assign(config, withFilter({})),
  "drop the inputs": ({ config }) => delete config.inputs,
  "have two inputs": ({ config }) =>
    Object.assign(config, {
      inputs: ["a", "b"].flatMap((name) => withFilter({ paths: [`proto/${name}`] }).inputs),
    }),
  "set paths": ({ config, pick }) =>
    Object.assign(
      config,
      withFilter({ paths: ["proto/a", ...pick([[], ["proto/b"], ["proto/c"]])] }),
    ),
  "set exclude_paths": ({ config, pick }) =>
    Object.assign(config, withFilter({ exclude_paths: [pick(["proto/b", "proto/c"])] })),
  "switch include_imports": ({ config: { plugins }, pick }) => {
    const plugin = pick([plugins[0], plugins[0], plugins[2]]);
    plugin.include_imports = !plugin.include_imports;
  },
  "switch the strategy": ({ config: { plugins } }) =>
    Object.assign(plugins[2], { strategy: plugins[2].strategy === "all" ? "directory" : "all" }),
};

const generating = {
  "generate without cleaning": ({ generate }) => generate("--clean=false"),
  "generate with a second template": ({ repo, generate, pick }) => {
    const out = pick(["gen/other", "gen", "ts/other", "other"]);
    const [es, , ours] = firstConfig.plugins.map((plugin) => ({ ...plugin, out }));
    const plugins = pick([[es, ours], [ours], [es]]);
    repo.write({
      "second.yaml": stringify({ version: "v2", ...withFilter({ paths: ["proto/c"] }), plugins }),
    });
    generate("--template second.yaml");
  },
};

const steps = { ...onFiles, ...onConfiguration, ...generating };

function generatedIn({ dir }) {
  const files = Object.entries(readFiles(dir));
  return Object.fromEntries(files.filter(([name]) => /\.[jt]s$/.test(name)));
}

/** Whether buf succeeds. A step may leave a configuration that it refuses. */
function generates(repo, flags = "") {
  return repo.shell(`buf generate ${flags} || echo failed`).stdout === "";
}

function apply(repo, config, [name, choice], id) {
  const pick = (list) => list[choice % list.length];
  // proto/a stays, so that there is always a service to generate.
  const protos = Object.keys(readFiles(repo.dir)).filter((path) =>
    /^proto\/(?!a\/|google\/)/.test(path),
  );
  if (protos.length === 0) return;
  const edit = (path, change) => repo.write({ [path]: change(repo.read(path)) });
  const output = pick(Object.keys(generatedIn(repo)));
  const generate = (flags) => generates(repo, flags);
  steps[name]({ repo, config, id, pick, edit, generate, output, proto: pick(protos) });
  repo.write({ "buf.gen.yaml": stringify(config) });
}

const oneOf = (group) => fc.constantFrom(...Object.keys(group));
const name = fc.oneof(
  { arbitrary: oneOf(onFiles), weight: 2 },
  { arbitrary: oneOf(onConfiguration), weight: 4 },
  { arbitrary: oneOf(generating), weight: 2 },
  { arbitrary: fc.constantFrom("import a service", "drop the imports of services"), weight: 1 },
  { arbitrary: fc.constant("switch clean"), weight: 1 },
  { arbitrary: fc.constant("change an option"), weight: 1 },
);
const history = fc.array(fc.tuple(name, fc.nat(1000)), { minLength: 1, maxLength: 6 });
const anyArguments = fc.constantFrom(
  [],
  [],
  ["proto"],
  ["."],
  ["proto/a/a.proto"],
  ["proto/c/d.proto"],
  ["--path=proto/a"],
  ["--path=proto/a,proto/c"],
  ["--exclude-path=proto/b"],
  ["proto", "--path=proto/c"],
);
const samples = fc.sample(fc.noBias(fc.tuple(anyArguments, history)), { seed, numRuns: rounds });
const start = {
  "buf.gen.yaml": stringify(firstConfig),
  "proto/c/c.proto": protoOf("c", "", ""),
  "proto/c/d.proto": protoOf("d").replace("service", 'import "a/a.proto"; service'),
  "proto/c/e.proto": protoOf("e"),
  "proto/b/b.proto": protoOf("b").replace("service", 'import "c/e.proto"; service'),
};

const outcomes = { passed: 0, fixed: 0, "left to the user": 0, refused: 0 };
afterAll(() => process.env.ROUNDS && console.log(outcomes));

function repositoryWith(history) {
  const repo = repositoryAfter("buf generate", start, withMessagePlugins);
  repo.write({ [notes]: "Mine." });
  const config = structuredClone(firstConfig);
  for (const [id, one] of history.entries()) apply(repo, config, one, id);
  return { repo, config };
}

/** What `buf generate` makes of a copy of the repository. Nothing if it fails. */
function generatedBy(args, repo, files = {}) {
  const copy = repository({}, withMessagePlugins);
  copy.remove("proto");
  copy.write({ ...readFiles(repo.dir), ...files });
  return generates(copy, args.join(" ")) ? generatedIn(copy) : undefined;
}

/** The names and texts of what these plugins write, each into an empty folder `fresh/INDEX`. */
function freshFilesOf(entries, args, repo, config) {
  const plugins = entries.map((plugin, index) => ({ ...plugin, out: `fresh/${index}` }));
  const files = generatedBy(args, repo, { "buf.gen.yaml": stringify({ ...config, plugins }) });
  return Object.entries(files).filter(([name]) => name.startsWith("fresh/"));
}

const sourceOf = (text = "") => /(?:from file|source:) (\S+\.proto)/.exec(text)?.[1];
const generatorOf = (text) => /enerated by ([\w-]+)/.exec(text)[1];

/** The files of protos that exist, and that buf does not give to their generator with these arguments. */
function leftOutFiles(args, repo, config) {
  if (args.length === 0) return [];
  // One plugin shows the protos that all get, and the others show what they take beyond those.
  const plugins = [{ local: "protoc-gen-es", strategy: "all" }, ...config.plugins];
  const fresh = freshFilesOf(plugins, args, repo, config);
  const isInRun = (text) =>
    fresh.some(([name, other]) => {
      if (sourceOf(other) !== sourceOf(text)) return false;
      return name.startsWith("fresh/0/") || generatorOf(other) === generatorOf(text);
    });
  const files = readFiles(repo.dir);
  const exists = (proto) => `proto/${proto}` in files || proto?.startsWith("google/protobuf/");
  const generated = Object.keys(generatedIn(repo));
  return generated.filter((name) => exists(sourceOf(files[name])) && !isInRun(files[name]));
}

test.each(samples)("check --all %j agrees with buf after %j", (args, history) => {
  const { repo, config } = repositoryWith(history);
  const [before, after] = [generatedIn(repo), generatedBy(args, repo)];
  const { status, stdout, stderr, fix } = repo.check(["--all", ...args]);
  expect(status === 2, stderr).toBe(after === undefined);
  if (after === undefined) return void outcomes.refused++;

  const leftOut = leftOutFiles(args, repo, config);
  const names = new Set([...Object.keys(before), ...Object.keys(after)]);
  const changed = [...names].filter((name) => before[name] !== after[name]);
  // A file that names no proto is made from all of them, and so from those that were left out.
  const isExcused = (name) =>
    leftOut.includes(name) || (leftOut.length > 0 && name in before && !sourceOf(before[name]));

  const named = (kinds) => stdout.match(new RegExp(`(?<=^(${kinds}): ).*`, "gm")) ?? [];
  // Beyond what buf would change, it finds a partial index, and our orphans where buf does not clean.
  const mayAdd = named(config.clean ? "partial" : "partial|orphan");
  const all = named("stale|missing|orphan|partial|nested|foreign|clash");
  const expected = changed.filter((name) => !isExcused(name) || all.includes(name));
  expect(all, stdout).toEqual([...new Set([...expected, ...mayAdd])].sort());
  expect(status).toBe(all.length === 0 ? 0 : 1);
  if (status === 0) return void outcomes.passed++;

  if (fix === undefined) {
    expect(stdout).toMatch(/^(partial|nested): |use the one that generates them all/m);
    return void outcomes["left to the user"]++;
  }
  repo.shell(fix);
  if (leftOut.length === 0) {
    for (const orphan of named("orphan")) delete after[orphan];
    expect(generatedIn(repo)).toEqual(after);
  } else {
    const inUse = Object.keys(generatedBy([], repo) ?? {});
    expect(named("orphan").filter((name) => inUse.includes(name))).toEqual([]);
  }
  const again = repo.check(["--all", ...args]);
  expect([again.status, repo.read(notes)], stdout + again.stdout).toEqual([0, "Mine."]);
  outcomes.fixed++;
});

/** Whether this plugin writes any file with these arguments. It needs a proto with a service. */
function hasOutput(args, repo, config) {
  return freshFilesOf([config.plugins[2]], args, repo, config).length > 0;
}

test.each(samples)(
  "check %j passes after the commands that it prints, after %j",
  (args, history) => {
    const { repo, config } = repositoryWith(history);
    const { status, stdout, fix } = repo.check(args);
    let expected = status;
    if (fix !== undefined) {
      repo.shell(fix);
      expected = hasOutput(args, repo, config) ? 0 : 2;
    }
    const again = repo.check(args);
    expect(again.status, stdout + again.stdout + again.stderr).toBe(expected);
  },
);
