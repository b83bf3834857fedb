import { rpcName } from "../../rules/rule.js";
import { oneLine } from "../../support/escape.js";
import {
  type Argument,
  booleanFlag,
  positionals,
  withoutFlag,
  wordsOf,
} from "../toolchain/arguments.js";
import { refuseBufGenYaml } from "../toolchain/buf-gen-yaml.js";
import { choosePlan, splitCommand } from "../toolchain/choose-plan.js";
import type { Plan } from "../toolchain/plan.js";
import { withSandbox } from "../toolchain/sandbox.js";
import { describeWarning, findWarnings } from "../warnings/find-warnings.js";
import { evaluate } from "./evaluate.js";
import { type Found, findRpc } from "./find-rpc.js";
import { indexNotes } from "./index-notes.js";
import { parseRequest, type RequestText, readRequestText, refuseExtraArgument } from "./request.js";
import { type Rpc, rpcsOf } from "./rpcs.js";
import {
  describeEvaluation,
  describeRpcs,
  describeRule,
  describeTooLong,
  styleFor,
} from "./text-report.js";

type Warn = (text: string) => void;

/** What the command line asks for. */
interface Question {
  /** The RPC or service. Without one, all RPCs are meant. */
  name: string | undefined;
  request: RequestText | undefined;
  json: boolean;
  bufArguments: Argument[];
  command: string[] | undefined;
}

/** Gives the lines to print. Throws when it could not explain. */
export async function explain(args: string[], warn: Warn): Promise<string[]> {
  const question = await readQuestion(args);
  const { name, request, json } = question;
  const { rpcs, plan } = await compileRules(question, warn);
  const found: Found = name === undefined ? { kind: "several", rpcs } : findRpc(name, rpcs, plan);
  const shown = found.kind === "rpc" ? [found.rpc] : found.rpcs;
  for (const line of indexNotes(plan, shown, rpcs).flatMap(describeWarning)) warn(line);

  if (found.kind === "several") {
    if (request !== undefined) {
      throw new Error(`${name} is a service; name one of its RPCs before the request`);
    }
    return json ? keysAsJson(shown) : describeRpcs(shown, styleFor(process.stdout));
  }
  if (found.rpc.differsElsewhere) {
    warn("note: entries give this RPC different rules; this is the first's");
  }
  if (request !== undefined) return explainRequest(found.rpc, request, json, warn);
  return json ? keysAsJson(shown) : describeRule(found.rpc, styleFor(process.stdout));
}

async function readQuestion(args: string[]): Promise<Question> {
  const { own, command } = splitCommand(args);
  const json = booleanFlag(own, "--json") ?? false;
  const positional = positionals(own);
  const [name, ...requestWords] = wordsOf(positional);
  refuseExtraArgument(requestWords);
  refuseBufGenYaml(name);
  // The request is read before the compiler starts, which would share standard input.
  const [source] = requestWords;
  const request = source === undefined ? undefined : await readRequestText(source);
  const bufArguments = withoutFlag(own, "--json").filter((arg) => !positional.includes(arg));
  return { name, request, json, bufArguments, command };
}

/** The rules come from what the user's compiler would send to the plugin. */
function compileRules(question: Question, warn: Warn): Promise<{ rpcs: Rpc[]; plan: Plan }> {
  return withSandbox(async (sandbox) => {
    const usage = "explain [RPC [REQUEST]]";
    const plan = choosePlan(question.bufArguments, question.command, usage, sandbox);
    const codegenRequests = await plan.record({ showErrors: true });
    const rpcs = await rpcsOf(codegenRequests, plan.entries, warn);
    if (rpcs.length === 0) {
      throw new Error("there is nothing to explain, since no input has an RPC");
    }
    for (const line of (await findWarnings(plan, codegenRequests)).flatMap(describeWarning))
      warn(line);
    return { rpcs, plan };
  });
}

function explainRequest(rpc: Rpc, request: RequestText, json: boolean, warn: Warn): string[] {
  const evaluation = evaluate(rpc.rule, parseRequest(request, rpc), rpc.options);
  if (!json) return describeEvaluation(rpc, evaluation, styleFor(process.stdout));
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
