// Runs in the project that `init pubsub` has set up. It calls `GetTopic` through the client that
// its argument names, and prints the processor time that it has used.
const [name, port] = process.argv.slice(2);
const request = { topic: "projects/acme/topics/orders" };
const baseUrl = `https://localhost:${port}`;

/** Credentials whose token stays valid, so that nothing looks for others. */
async function madeUpAuth() {
  const { OAuth2Client } = await import("google-auth-library");
  const auth = new OAuth2Client();
  auth.setCredentials({ access_token: "made-up", expiry_date: Date.now() + 3_600_000 });
  return auth;
}

// Each loads only its own libraries, and gives a function that makes one call.
const clients = {
  async sdk() {
    const { v1 } = await import("@google-cloud/pubsub");
    const options = { apiEndpoint: "localhost", port: Number(port), projectId: "acme" };
    const publisher = new v1.PublisherClient({ ...options, authClient: await madeUpAuth() });
    return () => publisher.getTopic(request);
  },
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
  async niceGrpc() {
    const { createChannel, createClientFactory } = await import("nice-grpc");
    const { PublisherDefinition } = await import("./nice-grpc/gen/google/pubsub/v1/pubsub.js");
    const { RoutingInterceptor } = await import("./nice-grpc/gen/routing.js");
    const { googleChannel } = await import("./nice-grpc/gen/routing_google.js");
    const given = { baseUrl, auth: await madeUpAuth() };
    const { address, credentials, options } = googleChannel(PublisherDefinition.fullName, given);
    const factory = createClientFactory().use(RoutingInterceptor);
    const publisher = factory.create(
      PublisherDefinition,
      createChannel(address, credentials, options),
    );
    return () => publisher.getTopic(request);
  },
  async grpcJs() {
    const { loadPackageDefinition } = await import("@grpc/grpc-js");
    const { loadSync } = await import("@grpc/proto-loader");
    const { googleChannel } = await import("./grpc-js/routing_google.js");
    const { RoutingInterceptor } = await import("./grpc-js/routing.js");
    const includeDirs = ["node_modules/google-proto-files"];
    const { google } = loadPackageDefinition(
      loadSync("google/pubsub/v1/pubsub.proto", { includeDirs }),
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
};

function microsecondsUsed() {
  const { user, system } = process.cpuUsage();
  return user + system;
}

const call = await clients[name]();
await call();
const untilFirst = microsecondsUsed();

async function makeCalls(count) {
  const atOnce = 20;
  const caller = async () => {
    for (let made = 0; made < count / atOnce; made++) await call();
  };
  await Promise.all(Array.from({ length: atOnce }, caller));
}

// V8 needs these to optimize the code.
await makeCalls(6000);
const before = microsecondsUsed();
await makeCalls(6000);
console.log(JSON.stringify({ untilFirst, perCall: (microsecondsUsed() - before) / 6000 }));
process.exit(0);
