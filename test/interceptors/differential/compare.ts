// Plays scripts with and without the interceptor, and prints what differs as JSON. It has a process
// of its own, so that every uncaught error and timer belongs to the script that is running.
// Arguments: the stack, a generated example, the seed, the number of scripts, and the form.
import { forms, loadInterceptor } from "../../support/example-services.js";
import { stacks } from "../stacks.js";
import { compareRuns, hasRightHeaders } from "./agree.js";
import { play } from "./play.js";
import { sampleScripts } from "./scripts.js";
import { startScriptedServer } from "./server.js";

const [name, dir, seed, count, formIndex] = process.argv.slice(2);
const stack = stacks.find((stack) => stack.name === name);
const form = forms[formIndex];
const interceptor = loadInterceptor(dir, "Shop", form);
const server = await startScriptedServer();
const shared = stack.open(dir, server.address);
const connect = (isOwn) => (isOwn ? stack.open(dir, server.address) : shared);

let runs = 0;
const outcome = (script, ours, patience) =>
  play(script, { stack, server, connect, ours, run: String(runs++), patience });

const statuses = {};
const excuses = {};
const differences = [];
const tally = (counts, key) => {
  counts[key] = (counts[key] ?? 0) + 1;
};
for (const sampled of sampleScripts(Number(seed), Number(count))) {
  const script = { ...sampled, merges: form.merges };
  const plain = [];
  const routed = [];
  let agreed;
  // Sockets and timers race, so a difference counts if it shows between any two of several runs.
  // The first try is impatient, since the libraries have hangs of their own.
  while (!agreed && plain.length < 6) {
    const patience = plain.length === 0 ? 200 : undefined;
    plain.push(await outcome(script, undefined, patience));
    routed.push(await outcome(script, interceptor, patience));
    agreed = plain
      .flatMap((one) => routed.map((other) => compareRuns(name, script, one, other)))
      .find(({ difference }) => difference === undefined);
  }
  if (agreed?.excuse) tally(excuses, agreed.excuse);
  if (agreed && plain.length > 1) tally(excuses, "race");

  const isUncaught = ({ faults }) => faults.some((fault) => fault.startsWith("un"));
  const isOnlyOurs = routed.some(isUncaught) && !plain.some(isUncaught);
  if (!agreed || isOnlyOurs || !routed.every((one) => hasRightHeaders(script, one))) {
    const pair = { plain: plain.at(-1), routed: routed.find(isUncaught) ?? routed.at(-1) };
    const what = compareRuns(name, script, pair.plain, pair.routed).difference ?? "header";
    differences.push({ what, script, ...pair });
  }
  tally(statuses, routed[0].caller.status);
}
process.stdout.write(JSON.stringify({ statuses, excuses, differences }), () => process.exit());
