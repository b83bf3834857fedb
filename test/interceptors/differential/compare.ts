// Plays scripts with and without the interceptor, and prints what differs as JSON. It has a process
// of its own, so that every uncaught error and timer belongs to the script that is running.
// Arguments: the stack, a generated example, the seed, the number of scripts, and the form.
import { forms, loadInterceptor } from "../../support/example-services.js";
import { stacks } from "../stacks.js";
import { compareRuns, hasRightHeaders } from "./agree.js";
import { judge } from "./judge.js";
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
  const compare = (plain, routed) => compareRuns(name, script, plain, routed);
  const verdict = await judge(
    (isRouted, patience) => outcome(script, isRouted ? interceptor : undefined, patience),
    compare,
  );
  const { plain, routed, stray } = verdict;
  for (const excuse of verdict.excuses) tally(excuses, excuse);

  const isUncaught = ({ faults }) => faults.some((fault) => fault.startsWith("un"));
  const uncaught = plain.some(isUncaught) ? undefined : routed.find(isUncaught);
  const wrong = stray ?? uncaught ?? routed.find((one) => !hasRightHeaders(script, one));
  if (wrong) {
    const what = compare(plain.at(-1), wrong).difference ?? "header";
    differences.push({ what, script, plain: plain.at(-1), routed: wrong });
  }
  tally(statuses, routed[0].caller.status);
}
process.stdout.write(JSON.stringify({ statuses, excuses, differences }), () => process.exit());
