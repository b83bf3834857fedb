import { join } from "node:path";
import { expect, test } from "vitest";
import { generated, licence } from "./formatted.js";
import { moduleB } from "./repository.js";

test("it runs only for files that differ, with the real path as one more argument", () => {
  const repo = generated();
  repo.write({ [moduleB]: licence + repo.read(moduleB) });
  const script = `console.error(process.argv.slice(1).join("|")); process.stdin.pipe(process.stdout)`;
  repo.write({ "log.cjs": script.replace("slice(1)", "slice(2)") });
  const { stderr, drift } = repo.check(["--formatter", 'node log.cjs "$a b"']);
  expect([stderr, drift]).toEqual([`$a b|${join(repo.dir, moduleB)}\n`, [`stale: ${moduleB}`]]);
});

test("a missing formatter is reported even if no file differs", () => {
  expect(generated().check(["--formatter", "not-installed"]).status).toBe(2);
});
