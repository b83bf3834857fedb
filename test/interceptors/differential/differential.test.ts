import { execFile } from "node:child_process";
import { join } from "node:path";
import { promisify } from "node:util";
import { expect, test } from "vitest";
import { forms, generateExample } from "../services.js";
import { stacks } from "../stacks.js";

const { SCRIPTS = "100", SEED = "1" } = process.env;

const cases = stacks.flatMap(({ name }) => forms.map(({ form }, index) => ({ name, form, index })));

test.concurrent.each(cases)(
  "$name, $form: random calls end the same with and without the interceptor",
  async ({ name, index }) => {
    const program = ["--import=tsx", join(import.meta.dirname, "compare.ts")];
    const { stdout } = await promisify(execFile)(
      process.execPath,
      [...program, name, generateExample(name, ["Shop"]), Number(SEED) + index, SCRIPTS, index],
      { maxBuffer: 2 ** 28 },
    );
    const { statuses, differences } = JSON.parse(stdout);
    expect(differences.slice(0, 5)).toEqual([]);
    expect(statuses.OK).toBeGreaterThan(SCRIPTS / 25);
    expect(Object.keys(statuses).length).toBeGreaterThan(5);
  },
  SCRIPTS * 2000,
);
