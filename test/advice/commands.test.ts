import { join } from "node:path";
import { expect, test } from "vitest";
import { repository, repositoryAfter } from "../support/repository.js";
import { buf, nodeModules, pluginPath, protoc } from "../support/tools.js";
import { linkPackages, readFiles, run } from "../support/workspace.js";
import { commandCases } from "./command-cases.js";

const tools = {
  buf,
  protoc,
  "protoc-gen-ts_proto": join(nodeModules, ".bin/protoc-gen-ts_proto"),
  prettier: join(nodeModules, ".bin/prettier"),
};

function usersFiles({ dir }) {
  const isGenerated = (text) => /^\/\/ (@generated|Code generated) by /.test(text);
  return Object.fromEntries(
    Object.entries(readFiles(dir)).filter(([, text]) => !isGenerated(text)),
  );
}

test.each(Object.entries(commandCases))("the advice on %s works, and harms no file", (_, one) => {
  const repo = one.script
    ? repositoryAfter(one.script, one.files, tools)
    : repository(one.files, tools);
  linkPackages(repo.dir, ["@protobuf-ts"]);
  repo.write({ "gen/mine.ts": "// written by hand", "gen/a/notes.md": "mine too" });
  if (typeof one.change === "function") one.change(repo);
  else repo.write(one.change ?? {});
  const before = usersFiles(repo);
  const ask = ({ args = ["check"], folder = ".", fileSizeLimit = "unlimited" }) => {
    const limited = ["/bin/sh", "-c", `ulimit -f ${fileSizeLimit}; exec "$@"`, "sh"];
    const command = [...limited, process.execPath, pluginPath, ...args];
    const { status, stdout, stderr } = run(join(repo.dir, folder), command, { env: repo.env });
    return { status, output: stdout + stderr, fix: stdout.split("To fix, run:\n")[1] };
  };

  const first = ask(one);
  for (const advice of [one.says].flat()) expect(first.output).toContain(advice);
  const step = typeof one.follow === "function" ? one.follow(first.output) : one.follow;
  repo.write(step?.write ?? {});
  if (step?.remove) repo.remove(step.remove);
  step?.act?.(repo);
  let last = step ? ask({ ...one, ...step }) : first;
  if (last.fix) {
    repo.shell(last.fix);
    last = ask({ ...one, ...step });
  }

  expect(last.status, last.output).toBe(0);
  expect(last.output).not.toMatch(/^(warning|note): |has no rule/m);
  const { [step?.remove]: __, ...kept } = before;
  expect(usersFiles(repo)).toEqual({ ...kept, ...step?.write });
});
