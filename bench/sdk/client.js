// Runs in the project that project.ts has set up. It calls `GetTopic` through the client that its
// first argument names, and prints the figures of the job that its second names.
const [name, job, port] = process.argv.slice(2);
const request = { topic: `projects/acme/topics/${job === "large" ? "large" : "orders"}` };
const baseUrl = `https://localhost:${port}`;
const wideWindow = { "grpc-node.flow_control_window": 4 * 1024 * 1024 };

/** Credentials whose token stays valid, so that nothing looks for others. */
async function madeUpAuth() {
  const { OAuth2Client } = await import("google-auth-library");
  const auth = new OAuth2Client();
  auth.setCredentials({ access_token: "made-up", expiry_date: Date.now() + 3_600_000 });
  return auth;
}

// Each loads only its own libraries, and gives a function that makes one call.
const clients = {
  async sdk(more = {}) {
    const { v1 } = await import("@google-cloud/pubsub");
    const options = { apiEndpoint: "localhost", port: Number(port), projectId: "acme", ...more };
    const publisher = new v1.PublisherClient({ ...options, authClient: await madeUpAuth() });
    return () => publisher.getTopic(request);
  },
  sdkWithFirestoresWindow: () => clients.sdk({ "grpc-node.flow_control_window": 256 * 1024 }),
  sdkWide: () => clients.sdk(wideWindow),
  niceGrpcWide: () => clients.niceGrpc(wideWindow),
  async init() {
    const { createClients } = await import("./client.js");
    const { publisher } = createClients({ baseUrl, auth: await madeUpAuth() });
    return () => publisher.getTopic(request);
  },
  async connect() {
    const { createClient } = await import("@connectrpc/connect");
    const { createGrpcTransport } = await import("@connectrpc/connect-node");
    const { Publisher } = await import("./gen/google/pubsub/v1/pubsub_pb.js");
    const publisher = createClient(Publisher, createGrpcTransport({ baseUrl }));
    const headers = {
      authorization: "Bearer made-up",
      "x-goog-request-params": `topic=${encodeURIComponent(request.topic)}`,
    };
    return () => publisher.getTopic(request, { headers });
  },
  async niceGrpc(more = {}) {
    const { createChannel, createClientFactory } = await import("nice-grpc");
    const { PublisherDefinition } = await import("./nice-grpc/gen/google/pubsub/v1/pubsub.js");
    const { RoutingInterceptor } = await import("./nice-grpc/gen/routing.js");
    const { googleChannel } = await import("./nice-grpc/gen/routing_google.js");
    const given = { baseUrl, auth: await madeUpAuth() };
    const { address, credentials, options } = googleChannel(PublisherDefinition.fullName, given);
    const factory = createClientFactory().use(RoutingInterceptor);
    const publisher = factory.create(
      PublisherDefinition,
      createChannel(address, credentials, { ...options, ...more }),
    );
    return () => publisher.getTopic(request);
  },
  async grpcJs() {
    const { loadPackageDefinition } = await import("@grpc/grpc-js");
    const { loadSync } = await import("@grpc/proto-loader");
    const { googleChannel } = await import("./grpc-js/routing_google.js");
    const { RoutingInterceptor } = await import("./grpc-js/routing.js");
    const includeDirs = ["node_modules/google-proto-files"];
    const loader = { longs: String, enums: String, defaults: true, oneofs: true };
    const { google } = loadPackageDefinition(
      loadSync("google/pubsub/v1/pubsub.proto", { ...loader, includeDirs }),
    );
    const given = { baseUrl, auth: await madeUpAuth() };
    const { address, credentials, options } = googleChannel("google.pubsub.v1.Publisher", given);
    const interceptors = [RoutingInterceptor];
    const publisher = new google.pubsub.v1.Publisher(address, credentials, {
      ...options,
      interceptors,
    });
    return () =>
      new Promise((resolve, reject) =>
        publisher.getTopic(request, (error) => (error ? reject(error) : resolve())),
      );
  },
  async protobufTs() {
    const { GrpcTransport } = await import("@protobuf-ts/grpc-transport");
    const { PublisherClient } = await import("./cjs/google/pubsub/v1/pubsub.client.js");
    const { RoutingInterceptor } = await import("./protobuf-ts/routing.js");
    const { googleChannel } = await import("./protobuf-ts/routing_google.js");
    const given = { baseUrl, auth: await madeUpAuth() };
    const { address, credentials, options } = googleChannel("google.pubsub.v1.Publisher", given);
    const transport = new GrpcTransport({
      host: address,
      channelCredentials: credentials,
      clientOptions: options,
      interceptors: [RoutingInterceptor],
    });
    const publisher = new PublisherClient(transport);
    return () => publisher.getTopic(request).response;
  },
};

function microsecondsUsed() {
  const { user, system } = process.cpuUsage();
  return user + system;
}

async function makeCalls(call, count) {
  const atOnce = 20;
  const caller = async () => {
    for (let made = 0; made < count / atOnce; made++) await call();
  };
  await Promise.all(Array.from({ length: atOnce }, caller));
}

// Each starts after a first call.
const jobs = {
  async small(call) {
    const untilFirst = microsecondsUsed();
    // V8 needs these to optimize the code.
    await makeCalls(call, 6000);
    const before = microsecondsUsed();
    await makeCalls(call, 6000);
    return { untilFirst, perCall: (microsecondsUsed() - before) / 6000 };
  },
  async large(call) {
    const start = performance.now();
    await call();
    return performance.now() - start;
  },
};

const call = await clients[name]();
await call();
console.log(JSON.stringify(await jobs[job](call)));
process.exit(0);
