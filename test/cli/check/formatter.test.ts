import { join } from "node:path";
import { expect, test } from "vitest";
import { moduleA, moduleB } from "../../support/repository.js";
import { changedA, generated, licence } from "./formatted.js";

test("it runs only for files that differ, with the real path as one more argument", () => {
  const repo = generated();
  repo.write({ [moduleB]: licence + repo.read(moduleB) });
  const script = `console.error(process.argv.slice(2).join("|")); process.stdin.pipe(process.stdout)`;
  repo.write({ "log.cjs": script });
  const { stderr, drift } = repo.check(["--formatter", 'node log.cjs "$a b"']);
  expect([stderr, drift]).toEqual([`$a b|${join(repo.dir, moduleB)}\n`, [`stale: ${moduleB}`]]);
});

test("a missing formatter is reported even if no file differs", () => {
  expect(generated().check(["--formatter", "not-installed"]).status).toBe(2);
});

test("a header that the command adds is accepted, and a change below it is not", () => {
  const repo = generated();
  const check = () => repo.check(["--formatter", "/bin/sh 'my tools/licence.sh'"]);
  repo.write({ [moduleA]: licence + repo.read(moduleA) });
  expect(check().status).toBe(0);
  repo.write(changedA);
  expect(check().drift).toEqual([`stale: ${moduleA}`]);
});

test("a formatter may print CRLF, and one that is given is not advised", () => {
  const repo = generated();
  const check = () => repo.check(["--formatter", "/bin/sh -c \"/bin/sed 's/;$//; s/$/\\r/'\""]);
  repo.write({ [moduleA]: repo.read(moduleA).replace(/;$/gm, "") });
  expect(check().status).toBe(0);
  repo.write({ [moduleA]: repo.read(moduleA).replaceAll('"a/"', "'a/'") });
  expect(check()).toMatchObject({ status: 1, stdout: expect.not.stringContaining("--formatter") });
});
