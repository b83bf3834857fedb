// What the two interceptors.*.ts files share.
import { beforeAll, beforeEach } from "vitest";
import { forms, generateExample, loadInterceptor } from "../support/example-services.js";
import { startServer } from "../support/grpc-server.js";
import { book, streamOf } from "./requests.js";
import { stacks } from "./stacks.js";

export const cases = stacks.flatMap((stack) => forms.map((form) => ({ ...stack, ...form })));

export const kinds = [
  { method: "GetBook", input: (shelf) => book(shelf), key: "shelf" },
  { method: "ListBooks", input: (shelf) => ({ parent: `shelves/${shelf}` }), key: "parent" },
  { method: "ImportBooks", input: (shelf) => streamOf(book(shelf), book("later")), key: "shelf" },
  { method: "SyncBooks", input: (shelf) => streamOf(book(shelf), book("later")), key: "shelf" },
];

/** Registers the hooks of a server whose record starts empty in each test. */
export function useServer() {
  const server = { headers: () => server.calls.map((call) => call.headers) };
  beforeAll(async () => (await startServer(undefined, server)).stop);
  beforeEach(() => {
    Object.assign(server, { calls: [], stalls: false, delay: 0 });
  });
  return server;
}

/** Generates a case's code for these services, and opens its client. */
export function connect(stack, server, services) {
  const dir = generateExample(stack.name, services);
  const connection = stack.open(dir, server.address);
  const interceptors = Object.fromEntries(
    services.map((name) => [name, loadInterceptor(dir, name, stack)]),
  );
  return { dir, connection, interceptors, shop: connection.client("Shop", [interceptors.Shop]) };
}
