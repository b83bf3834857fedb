// The manual's advice for what Google's SDK does and we do not, followed on each library.
import { readFileSync } from "node:fs";
import { createSecureServer } from "node:http2";
import { join } from "node:path";
import { loadSync } from "@grpc/proto-loader";
import { describe, expect, test } from "vitest";
import { cert, key } from "../support/certificate.js";
import { example, runProgram } from "../support/example-project.js";
import { googleProject, setUpOf } from "../support/google-recipes.js";
import { listen } from "../support/loopback.js";
import { startNetwork } from "../support/network.js";
import { googleProtos, root } from "../support/tools.js";
import { emptyFolder, writeFiles } from "../support/workspace.js";

const types = loadSync(
  ["pubsub/v1/pubsub", "longrunning/operations", "rpc/error_details"].map(
    (name) => `google/${name}.proto`,
  ),
  { includeDirs: [googleProtos] },
);
const encode = (type, message) => Buffer.from(types[`google.${type}`].serialize(message));
const packed = (type, message) => ({
  type_url: `type.googleapis.com/google.${type}`,
  value: encode(type, message),
});
const details = [packed("rpc.ErrorInfo", { reason: "SERVICE_DISABLED" })];
const richStatus = encode("rpc.Status", { code: 7, message: "no", details });
const operations = {
  made: { done: true, response: packed("pubsub.v1.Topic", { name: "topics/new" }) },
  failed: { done: true, error: { code: 9, message: "too late" } },
};

/** Does what the last word of a call's routing header says. */
async function startServer() {
  const server = createSecureServer({ cert, key }).on("stream", (stream, headers) => {
    stream.on("error", () => {}).resume();
    const { session } = stream;
    const { client } = network.links.find(
      ({ server }) => server.localPort === session.socket.remotePort,
    );
    const word = /\w+$/.exec(headers["x-goog-request-params"].replaceAll("%2F", "/"))[0];
    const respond = (message = Buffer.alloc(0), trailers = { "grpc-status": "0" }) => {
      const prefix = Buffer.alloc(5);
      prefix.writeUInt32BE(message.length, 1);
      stream.respond({ "content-type": "application/grpc" }, { waitForTrailers: true });
      stream.on("wantTrailers", () => stream.sendTrailers(trailers));
      stream.end(Buffer.concat([prefix, message]));
    };
    if (word === "ended") client.end();
    else if (word === "reset") client.resetAndDestroy();
    else if (word === "given_up") session.destroy();
    else if (word === "broken") session.on("error", () => {}).destroy(new Error("failed"));
    else if (word in operations) respond(encode("longrunning.Operation", operations[word]));
    else if (word === "denied") {
      respond(undefined, {
        "grpc-status": "7",
        "grpc-status-details-bin": richStatus.toString("base64"),
      });
    } else if (word !== "stalled") respond();
  });
  const network = await startNetwork(await listen(server));
  return network;
}

const trust = { NODE_EXTRA_CA_CERTS: join(emptyFolder({ cert }), "cert") };
let programs = 0;

/** Runs `code`, in which `loopback` has the server's options, and gives what it prints. */
async function run(library, code, files = {}) {
  const network = await startServer();
  const dir = googleProject(library);
  const name = `advice-${programs++}.ts`;
  const loopback = `const loopback = globalThis.loopback = {
    baseUrl: "https://localhost:${network.port}",
    auth: { getRequestHeaders: () => ({}) },
  };`;
  writeFiles(dir, { ...files, [name]: `${loopback}\n${code}\nprocess.exit(0);` });
  return { printed: JSON.parse(await runProgram(dir, name, trust)), network };
}

test("on Connect, the manual's function polls an operation and unpacks its response", async () => {
  const poll = example("google")["poll.ts"].replace("createClients()", "createClients(loopback)");
  const client = example("google")["client.ts"].replaceAll(/\bStorage\b/g, "Publisher");
  const code = `
    import { TopicSchema } from "./gen/google/pubsub/v1/pubsub_pb.js";
    ${poll}
    const outcomes = ["made", "failed"].map((name) =>
      responseOf({ name: "operations/" + name }, TopicSchema).then(({ name }) => name, String));
    console.log(JSON.stringify(await Promise.all(outcomes)));`;
  const files = { "client.ts": client.replace("storage/v2/storage", "pubsub/v1/pubsub") };
  expect((await run("connect", code, files)).printed).toEqual(["topics/new", "Error: too late"]);
});

const page = readFileSync(join(root, "docs/google-grpc.md"), "utf8");

/** Each goes on from its recipe, and declares `call(client, method, request, options)`. */
const libraries = {
  "nice-grpc": `
    import { errorDetailsClientMiddleware } from "nice-grpc-error-details";
    import { reasonOf } from "./details.js";
    import { OperationsDefinition } from "./gen/google/longrunning/operations.js";
    import { SubscriberDefinition, Topic } from "./gen/google/pubsub/v1/pubsub.js";
    const operations = factory.use(errorDetailsClientMiddleware).create(OperationsDefinition, channel);
    const subscriber = factory.create(SubscriberDefinition, channel);
    const clientOn = (to) => factory.create(PublisherDefinition, createChannel(to.address, to.credentials, to.options));
    const call = (client, method, request, options) => client[method](request, options);`,
  "grpc-js": `
    const { google } = loadPackageDefinition(definition);
    const operations = new google.longrunning.Operations(address, credentials, { ...options, interceptors });
    const subscriber = new google.pubsub.v1.Subscriber(address, credentials, { ...options, interceptors });
    const clientOn = (to) => new Publisher(to.address, to.credentials, { ...to.options, interceptors });
    const call = (client, method, request, options = {}) => new Promise((done, fail) =>
      client[method](request, options, (error, response) => (error ? fail(error) : done(response))));`,
  "protobuf-ts": `
    import { OperationsClient } from "./cjs/gen/google/longrunning/operations.client.js";
    import { SubscriberClient } from "./cjs/gen/google/pubsub/v1/pubsub.client.js";
    import { Topic } from "./cjs/gen/google/pubsub/v1/pubsub.js";
    const operations = new OperationsClient(transport);
    const subscriber = new SubscriberClient(transport);
    const clientOn = (to) => new PublisherClient(new GrpcTransport({
      host: to.address, channelCredentials: to.credentials, clientOptions: to.options, interceptors: [RoutingInterceptor],
    }));
    const call = async (client, method, request, options) =>
      (await client[method]({ returnImmediately: false, maxMessages: 0, ...request }, options)).response;`,
};

describe.each(Object.keys(libraries))("on %s", (library) => {
  /** The code in this library's column of a row. */
  function cell(row) {
    const cells = page.split("\n").find((line) => line.startsWith(`| ${row}`));
    return cells.split(" | ")[Object.keys(libraries).indexOf(library) + 1].split("`")[1];
  }

  function follow(code) {
    const setUp = setUpOf(library)
      .replace(/googleChannel\([^)]+/, "$&, loopback")
      .replace('pubsub.proto"', '$&, "google/longrunning/operations.proto"');
    const program = `${setUp}${libraries[library]}
      import { status } from "@grpc/grpc-js";
      const getTopic = (topic, options, client = publisher) => call(client, "getTopic", { topic }, options);
      const getOperation = (name) => call(operations, "getOperation", { name });
      const statusOf = ({ code, name }) => (typeof code === "number" ? (status[code] ?? name) : code);
      console.log(JSON.stringify(await (async () => { ${code} })()));`;
    return run(library, program, { "details.ts": example("google-nice-grpc")["details.ts"] });
  }

  test("a deadline ends a call, and an empty pull has an empty list", async () => {
    const { printed } = await follow(`return [
      await getTopic("stalled", ${cell("Give a call a deadline").replace("5000", "300")}).catch(statusOf),
      (await call(subscriber, "pull", { subscription: "s" })).receivedMessages,
    ];`);
    expect(printed).toEqual([library === "nice-grpc" ? "TimeoutError" : "DEADLINE_EXCEEDED", []]);
  });

  test("an operation's response and error, and an error's details, can be read", async () => {
    const encoded = cell("Get the encoded");
    const { printed } = await follow(`return [
      await getOperation("made").then((operation) => ${cell("Read the response")}.name),
      await getOperation("failed").then((operation) => ${cell("Read why")}.message),
      await getOperation("denied").catch((error) => ${encoded ? `${encoded}.toString("hex")` : "reasonOf(error)"}),
    ];`);
    const reason = encoded ? richStatus.toString("hex") : "SERVICE_DISABLED";
    expect(printed).toEqual(["topics/new", "too late", reason]);
  });

  test("a dropped connection gives a status that the manual says to retry", async () => {
    const advised = /^- A dropped connection.*/m.exec(page)[0].match(/(?<=`)[A-Z]+/g);
    const { printed } = await follow(`
      const statuses = [];
      for (const drop of ["ended", "reset", "given_up", "broken"]) {
        const client = clientOn(googleChannel("google.pubsub.v1.Publisher", loopback));
        statuses.push(await getTopic(drop, undefined, client).catch(statusOf));
      }
      return statuses;`);
    expect(advised).toEqual(expect.arrayContaining(printed));
  });

  test("googleChannel gives a second connection, and Unknown if there is no token", async () => {
    const { printed, network } = await follow(`
      const anew = (given) => clientOn(googleChannel("google.pubsub.v1.Publisher", given));
      await getTopic("first");
      await getTopic("second", undefined, anew(loopback));
      const auth = { getRequestHeaders: () => Promise.reject(new Error("no")) };
      return getTopic("third", undefined, anew({ ...loopback, auth })).catch(statusOf);`);
    expect([printed, network.links.length]).toEqual(["UNKNOWN", 3]);
  });

  if (library !== "grpc-js") return;

  test("an int64 is a string, and a Struct must be written as the manual says", async () => {
    const [plain, full] = /sends `(.*?)` as an empty `Struct`\. Write `(.*?)`/.exec(page).slice(1);
    const { printed } = await follow(`
      const passOn = (name, message) => definition[name].deserialize(definition[name].serialize(message));
      return [
        passOn("google.protobuf.Timestamp", { seconds: 7 }).seconds,
        passOn("google.protobuf.Struct", ${plain}).fields,
        passOn("google.protobuf.Struct", ${full}).fields.user.stringValue,
      ];`);
    expect(printed).toEqual(["7", {}, "a"]);
  });
});
