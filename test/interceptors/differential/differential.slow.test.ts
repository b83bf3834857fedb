import { execFile } from "node:child_process";
import { join } from "node:path";
import { promisify } from "node:util";
import { expect, test } from "vitest";
import { forms, generateExample } from "../../support/example-services.js";
import { stacks } from "../stacks.js";

const { SCRIPTS = "100", SEED = "1" } = process.env;

/**
 * The share of scripts that each excuse may cover. Each cap is two or three times the highest share in
 * long runs, so a change that hides a new difference behind an excuse still fails.
 */
const caps = {
  "documented wait": 0.13,
  "fault of the library": 0.04,
  race: 0.03,
  "message before a cancel": 0.01,
  "timer of a refused call": 0.01,
};
/** In a short run, chance alone moves a count by this much. */
const noise = 4;

const cases = stacks.flatMap(({ name }) => forms.map(({ form }, index) => ({ name, form, index })));

test.concurrent.each(cases)(
  "$name, $form: random calls end the same with and without the interceptor",
  async ({ name, form, index }) => {
    const program = ["--import=tsx", join(import.meta.dirname, "compare.ts")];
    const { stdout } = await promisify(execFile)(
      process.execPath,
      [...program, name, generateExample(name, ["Shop"]), Number(SEED) + index, SCRIPTS, index],
      { maxBuffer: 2 ** 28 },
    );
    const { statuses, excuses, differences } = JSON.parse(stdout);
    console.info(`${name}, ${form}: of ${SCRIPTS} scripts, excused`, JSON.stringify(excuses));
    expect(differences.slice(0, 5)).toEqual([]);
    for (const [excuse, count] of Object.entries(excuses)) {
      expect(count, excuse).toBeLessThanOrEqual(caps[excuse] * SCRIPTS + noise);
    }
    expect(statuses.OK).toBeGreaterThan(SCRIPTS / 25);
    expect(Object.keys(statuses).length).toBeGreaterThan(5);
  },
  SCRIPTS * 2000,
);
