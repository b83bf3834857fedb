// `check --all` must pass exactly when `buf generate`, run on a copy, changes no generated file.
import fc from "fast-check";
import { expect, test } from "vitest";
import { readFiles } from "../../support/workspace.js";
import { protoOf, repository, repositoryAfter, withMessagePlugins } from "./repository.js";

const rounds = Number(process.env.ROUNDS ?? 4);
const seed = Number(process.env.SEED ?? 150);

const config = `version: v2
clean: true
plugins:
  - { local: protoc-gen-es, out: gen, strategy: all, opt: target=ts }
  - { local: protoc-gen-ts_proto, out: ts, strategy: all, opt: "outputIndex=true,onlyTypes=true" }
  - { local: protoc-gen-routing, out: gen, strategy: all, opt: "index=true,target=ts" }
`;
/** Cleaning deletes this too, but it is the user's, so `check` and its fix must leave it alone. */
const notes = "gen/notes.txt";

const toggled = (text, [one, other]) =>
  text.includes(one) ? text.replace(one, other) : text.replace(other, one);
const options = [
  ["index=true", "index=false"],
  [',target=ts"', ',target=js+dts"'],
  ["opt: target=ts }", "opt: target=js }"],
  ["outputIndex=true", "outputIndex=false"],
];

/** Each takes a proto and a generated file that exist, and a number that no other step has. */
const steps = {
  "add a service": ({ repo, id }) => repo.write({ [`proto/n${id}/n.proto`]: protoOf(`n${id}`) }),
  "add messages": ({ repo, id }) =>
    repo.write({ [`proto/m${id}.proto`]: protoOf(`m${id}`, "", "") }),
  "rename a proto": ({ repo, proto, id }) =>
    repo.shell(`mv ${proto} $(dirname ${proto})/r${id}.proto`),
  "move a proto": ({ repo, proto, id }) =>
    repo.shell(`mkdir proto/d${id}; mv ${proto} proto/d${id}`),
  "delete a proto": ({ repo, proto }) => repo.remove(proto),
  "rename a service": ({ edit, proto, id }) =>
    edit(proto, (text) => text.replace("Shop", `Shop${id}`)),
  "delete a service": ({ edit, proto }) =>
    edit(proto, (text) => text.replace(/service .*\}(?=\s*message)/s, "")),
  "change a rule": ({ edit, proto, id }) =>
    edit(proto, (text) => text.replace("{k=", `{k=t${id}/`)),
  "add a comment that no plugin copies": ({ edit, proto }) =>
    edit(proto, (text) => `${text}\n\n// End.`),
  "change an option": ({ edit, pick }) =>
    edit("buf.gen.yaml", (text) => toggled(text, pick(options))),
  "edit output": ({ edit, output }) => edit(output, (text) => `${text}// Edited.\n`),
  "remove output": ({ repo, output }) => repo.remove(output),
  "generate some protos": ({ repo, proto }) =>
    repo.shell(`buf generate --clean=false --path ${proto}`),
  "generate without cleaning": ({ repo }) => repo.shell("buf generate --clean=false"),
};

function generatedIn({ dir }) {
  const files = Object.entries(readFiles(dir));
  return Object.fromEntries(files.filter(([name]) => /^(gen|ts)\//.test(name) && name !== notes));
}

function apply(repo, [name, choice], id) {
  const pick = (list) => list[choice % list.length];
  // proto/a stays, so that there is always a service to generate.
  const protos = Object.keys(readFiles(repo.dir)).filter((path) =>
    /^proto\/(?!a\/|google\/)/.test(path),
  );
  const edit = (path, change) => repo.write({ [path]: change(repo.read(path)) });
  const output = pick(Object.keys(generatedIn(repo)));
  steps[name]({ repo, id, pick, edit, output, proto: pick(protos) });
}

const step = fc.tuple(fc.constantFrom(...Object.keys(steps)), fc.nat(1000));
const histories = fc.sample(fc.noBias(fc.array(step, { minLength: 1, maxLength: 3 })), {
  seed,
  numRuns: rounds,
});
const start = {
  "buf.gen.yaml": config,
  "proto/c/c.proto": protoOf("c", "", ""),
  "proto/c/d.proto": protoOf("d"),
};

test.each(histories.map((history) => [history]))(
  "check --all agrees with buf after %j",
  (history) => {
    const repo = repositoryAfter("buf generate", start, withMessagePlugins);
    repo.write({ [notes]: "Mine." });
    for (const [id, one] of history.entries()) apply(repo, one, id);

    const copy = repository({}, withMessagePlugins);
    copy.remove("proto");
    copy.write(readFiles(repo.dir));
    copy.shell("buf generate");
    const [before, after] = [generatedIn(repo), generatedIn(copy)];
    const names = new Set([...Object.keys(before), ...Object.keys(after)]);
    const changed = [...names].filter((name) => before[name] !== after[name]).sort();

    const { status, drift, fix } = repo.check(["--all"]);
    expect(drift.map((line) => line.split(": ")[1])).toEqual(changed);
    expect(status).toBe(changed.length === 0 ? 0 : 1);
    if (status === 0) return;
    repo.shell(fix);
    expect(generatedIn(repo)).toEqual(after);
    expect([repo.check(["--all"]).status, repo.read(notes)]).toEqual([0, "Mine."]);
  },
);
