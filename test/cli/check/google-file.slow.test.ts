import { expect, test } from "vitest";
import { repositoryAfter, template } from "../../support/repository.js";

const options = "index=true,interceptor=connect,elide_plugin_version=true";
const config = (more) => ({ "buf.gen.yaml": `${template}    opt: ${options}${more}\n` });
const generated = (script = "buf generate") => repositoryAfter(script, config(",google=true"));
const file = "gen/routing_google.ts";

test("the file is compared", () => {
  const repo = generated();
  expect(repo.check().stdout).toBe("5 generated files are current.\n");
  repo.write({ [file]: repo.read(file).replace('host: ""', 'host: "other"') });
  expect(repo.check().drift).toEqual([`stale: ${file}`]);
});

test.each([[[]], [["--path=proto/a"]]])(
  "it is an orphan once the option is gone, with %j",
  (args) => {
    const repo = generated();
    repo.write(config(""));
    const { drift, fix } = repo.check(args);
    expect(drift).toContain(`orphan: ${file}`);
    repo.shell(fix);
    expect(repo.check().status).toBe(0);
  },
);

test("it is partial when the index is, and a narrowed check of a whole one passes", () => {
  expect(generated().check(["--path=proto/a"]).status).toBe(0);
  const repo = generated("buf generate; buf generate --path proto/a");
  const { drift, fix } = repo.check(["--path=proto/a"]);
  expect(drift).toEqual(["partial: gen/routing.ts", `partial: ${file}`]);
  repo.shell(fix);
  expect(repo.check().status).toBe(0);
});

test("a file of the user's in its place is foreign, and not partial, so no fix overwrites it", () => {
  const repo = generated("buf generate; buf generate --path proto/a");
  repo.write({ [file]: "export const mine = 1;" });
  const { stdout, fix } = repo.check();
  expect([stdout, fix]).toEqual([expect.stringContaining(`foreign: ${file}`), undefined]);
});
