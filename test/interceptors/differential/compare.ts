// Plays scripts with and without the interceptor, and prints what differs as JSON. It has a process
// of its own, so that every uncaught error and timer belongs to the script that is running.
// Arguments: the stack, a generated example, the seed, and the number of scripts.
import { isDeepStrictEqual } from "node:util";
import { loadInterceptor } from "../services.js";
import { stacks } from "../stacks.js";
import { play } from "./play.js";
import { methods, sampleScripts, waitShows } from "./scripts.js";
import { startScriptedServer } from "./server.js";

const [name, dir, seed, count] = process.argv.slice(2);
const stack = stacks.find((stack) => stack.name === name);
const interceptor = loadInterceptor(dir, "Shop");
const server = await startScriptedServer();
const shared = stack.open(dir, server.address);
const connect = (isOwn) => (isOwn ? stack.open(dir, server.address) : shared);

let runs = 0;
async function outcome(script, ours, patience) {
  const run = String(runs++);
  const result = await play(script, { stack, connect, ours, run, patience });
  return { ...result, headers: server.headers.get(run) ?? [] };
}

function hasRightHeaders({ method, ownHeader, messages }, { headers }) {
  const holds = messages[0]?.holds;
  if (holds === "number" || holds === "object") return !String(headers).includes("&");
  const computed = holds === "match" ? [`${methods[method].key}=shelves%2Fa`] : [];
  return headers.every((sent) => isDeepStrictEqual(sent, ownHeader ? ["my=1"] : computed));
}

function agree(script, plain, routed) {
  if (routed.faults.some((fault) => !plain.faults.includes(fault))) return false;
  // Where the library itself goes wrong, doing better is no difference.
  if (plain.faults.length > 0) return true;
  if (waitShows(name, script)) {
    // Closing a Connect client ends only the calls that have begun.
    const mayOutlive = name === "connect" && script.close === "at once";
    return mayOutlive || plain.status === "OK" || routed.status !== "OK";
  }
  return plain.status === routed.status && isDeepStrictEqual(plain.responses, routed.responses);
}

const statuses = {};
const differences = [];
for (const script of sampleScripts(Number(seed), Number(count))) {
  const plain = [];
  const routed = [];
  let isSame = false;
  // Sockets and timers race, so a difference counts if it shows between any two of several runs.
  // The first try is impatient, since the libraries have hangs of their own.
  while (!isSame && plain.length < 4) {
    const patience = plain.length === 0 ? 150 : undefined;
    plain.push(await outcome(script, undefined, patience));
    routed.push(await outcome(script, interceptor, patience));
    isSame = plain.some((one) => routed.some((other) => agree(script, one, other)));
  }
  const isUncaught = ({ faults }) => faults.some((fault) => fault.startsWith("un"));
  const isOnlyOurs = routed.some(isUncaught) && !plain.some(isUncaught);
  if (!isSame || isOnlyOurs || !routed.every((one) => hasRightHeaders(script, one))) {
    differences.push({ script, plain: plain.at(-1), routed: routed.find(isUncaught) ?? routed[0] });
  }
  statuses[routed[0].status] = (statuses[routed[0].status] ?? 0) + 1;
}
process.stdout.write(JSON.stringify({ statuses, differences }), () => process.exit());
