// Each script is played on the plain library and on our connection, which must not end worse.
import { expect, test } from "vitest";
import { isConnect1 } from "../../../support/client-libraries.js";
import { endsAsScripted } from "./agree.js";
import { judge } from "./judge.js";
import { playerFor } from "./play.js";
import { sampleScripts } from "./scripts.js";

const { SCRIPTS = "8", SEED = "1" } = process.env;

/** The share of scripts that each excuse may cover, at two or three times its share in long runs. */
const caps = {
  "another call is refused": 0.03,
  "an upload crosses a GOAWAY": 0.03,
  "the timer of a deadline": 0.03,
  race: 0.05,
};

test.each(isConnect1 ? ["nice-grpc"] : ["connect", "nice-grpc"])(
  "on %s, no script ends worse than on the plain library",
  async (library) => {
    const play = playerFor(library);
    const waiting = sampleScripts(Number(SEED), Number(SCRIPTS));
    const verdicts = [];
    const work = async () => {
      while (waiting.length > 0) verdicts.push(await judge(library, play, waiting.shift()));
    };
    await Promise.all([work(), work(), work()]);

    const excuses = {};
    for (const { findings, isRace } of verdicts) {
      const names = new Set(findings.flatMap(({ excuse }) => excuse ?? []));
      if (isRace) names.add("race");
      for (const name of names) excuses[name] = (excuses[name] ?? 0) + 1;
    }
    const calls = verdicts.flatMap(({ script }) => script.calls);
    const [ofPlain, ofOurs] = ["plain", "ours"].map((side) => {
      const outcomes = verdicts.flatMap(
        (one) => one[side].calls ?? one.script.calls.map(() => ({})),
      );
      return calls.filter((call, index) => endsAsScripted(call, outcomes[index])).length;
    });
    console.info(
      `${library}: of ${calls.length} calls in ${SCRIPTS} scripts, ${ofPlain} end as scripted on the plain library and ${ofOurs} on ours; excused`,
      JSON.stringify(excuses),
    );

    const worse = verdicts.filter(({ isFault }) => isFault);
    expect(worse.map((verdict) => JSON.stringify(verdict))).toEqual([]);
    for (const [excuse, count] of Object.entries(excuses)) {
      expect(count, excuse).toBeLessThanOrEqual(Math.ceil(caps[excuse] * SCRIPTS));
    }
    expect(ofPlain).toBeGreaterThan(calls.length / 3);
  },
  SCRIPTS * 30_000,
);
