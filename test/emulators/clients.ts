import { once } from "node:events";
import { join } from "node:path";
import { expect, onTestFinished } from "vitest";
import { loadFile } from "../support/compile.js";
import { installed } from "../support/example-project.js";
import { googleProject, setUpOf } from "../support/google-recipes.js";
import { init } from "../support/init-project.js";
import { oncePerRun, writeFiles } from "../support/workspace.js";

/** What `createClients()` gives after `init`. */
export function clientsOfInit(api) {
  const dir = oncePerRun(`init-${api.replaceAll("/", "-")}`, () => {
    const project = installed({});
    expect(init(project, api).status).toBe(0);
    return project;
  });
  return loadFile(join(dir, "client.js")).createClients();
}

/** A recipe's program up to its call, changed to another service. Its client is still `publisher`. */
export function recipeFor(library, api, service) {
  return setUpOf(library).replaceAll("pubsub", api).replaceAll("Publisher", service);
}

export function niceGrpcClient(api, service) {
  const dir = googleProject("nice-grpc");
  const file = `emulated-${service}.ts`;
  writeFiles(dir, {
    [file]: `${recipeFor("nice-grpc", api, service)} export { channel, publisher as client };`,
  });
  const { channel, client } = loadFile(join(dir, file));
  onTestFinished(() => channel.close());
  return client;
}

/** Gives the responses of a bidi call up to the one that `isLast`, and then ends the call. */
export async function converse(method, request, isLast) {
  const caller = new AbortController();
  const isOver = once(caller.signal, "abort");
  async function* requests() {
    yield request;
    await isOver;
  }
  const responses = [];
  try {
    for await (const response of method(requests(), { signal: caller.signal })) {
      responses.push(response);
      if (await isLast(response)) return responses;
    }
    throw new Error("the stream has ended early");
  } finally {
    caller.abort();
  }
}

export async function all(responses) {
  const list = [];
  for await (const response of responses) list.push(response);
  return list;
}
