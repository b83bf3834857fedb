import { rpcName } from "../../rules/rule.js";
import { oneLine } from "../../support/escape.js";
import { booleanFlag, positionals, withoutFlag, wordsOf } from "../toolchain/arguments.js";
import { refuseBufGenYaml } from "../toolchain/buf-gen-yaml.js";
import { choosePlan, splitCommand } from "../toolchain/choose-plan.js";
import { withSandbox } from "../toolchain/sandbox.js";
import { describeWarning, findWarnings } from "../warnings/find-warnings.js";
import { evaluate } from "./evaluate.js";
import { findRpc } from "./find-rpc.js";
import { indexNotes } from "./index-notes.js";
import { parseRequest, readRequestText, refuseExtraArgument } from "./request.js";
import { type Rpc, rpcsOf } from "./rpcs.js";
import {
  describeEvaluation,
  describeRpcs,
  describeRule,
  describeTooLong,
  styleFor,
} from "./text-report.js";

/** Gives the lines to print. Throws when it could not explain. */
export async function explain(args: string[], warn: (text: string) => void): Promise<string[]> {
  const { own, command } = splitCommand(args);
  const json = booleanFlag(own, "--json");
  const positional = positionals(own);
  const [name, ...request] = wordsOf(positional);
  const [source] = request;
  refuseExtraArgument(request);
  refuseBufGenYaml(name);
  // Before the compiler starts, which would share standard input.
  const text = source === undefined ? undefined : await readRequestText(source);

  const forBuf = withoutFlag(own, "--json").filter((arg) => !positional.includes(arg));
  // The rules come from what the user's compiler would send to the plugin.
  const { rpcs, plan } = await withSandbox(async (sandbox) => {
    const plan = choosePlan(forBuf, command, "explain [RPC [REQUEST]]", sandbox);
    const rpcs = await rpcsOf(await plan.record({ showErrors: true }), plan.entries, warn);
    if (rpcs.length === 0)
      throw new Error("there is nothing to explain, since no input has an RPC");
    for (const line of (await findWarnings(plan)).flatMap(describeWarning)) warn(line);
    return { rpcs, plan };
  });
  const found = name === undefined ? rpcs : findRpc(name, rpcs);
  for (const line of indexNotes(plan, [found].flat(), rpcs).flatMap(describeWarning)) warn(line);

  const style = styleFor(process.stdout);
  if (Array.isArray(found)) {
    if (text !== undefined) {
      throw new Error(`${name} is a service; name one of its RPCs before the request`);
    }
    return json ? keysAsJson(found) : describeRpcs(found, style);
  }
  const rpc = found;
  if (rpc.differsElsewhere) {
    warn("note: entries give this RPC different rules; this is the first's");
  }
  if (text === undefined) return json ? keysAsJson([rpc]) : describeRule(rpc, style);

  const evaluation = evaluate(rpc.rule, parseRequest(text, rpc), rpc.library);
  if (!json) return describeEvaluation(rpc, evaluation, style);
  for (const line of describeTooLong(evaluation)) warn(`note: ${line}`);
  return asJson({
    rpc: rpcName(rpc.rule.method),
    header: evaluation.header ?? null,
    parameters: evaluation.results.map(({ parameter, outcome }) => ({
      field: parameter.field.text,
      key: parameter.template.key,
      source: parameter.origin.source,
      outcome,
    })),
  });
}

function keysAsJson(rpcs: Rpc[]): string[] {
  return asJson(
    rpcs.map(({ rule }) => ({
      rpc: rpcName(rule.method),
      keys: rule.keys.map(({ name }) => name),
    })),
  );
}

function asJson(value: unknown): string[] {
  return JSON.stringify(value, null, 2).split("\n").map(oneLine);
}
