import { startRelay } from "../../test/support/relay.js";
import { medians, printTable, times } from "../measure.js";
import { runClient, setUpProject, startServer } from "./project.js";

/** By the names in client.js. */
const titles = {
  sdk: "`@google-cloud/pubsub`",
  sdkWithFirestoresWindow: "The same with Firestore's window of 256 KiB",
  sdkWide: "The same with a window of 4 MiB",
  init: "`init`'s client, on Connect",
  niceGrpc: "The nice-grpc recipe",
  niceGrpcWide: "The same with the manual's window of 4 MiB",
  grpcJs: "The grpc-js recipe",
  protobufTs: "The protobuf-ts recipe",
};
type Client = keyof typeof titles;

/** Times a response of 4 MiB on an open connection, through a relay that delays each direction. */
export async function benchDownload(): Promise<void> {
  const cwd = setUpProject();
  const { server, port } = await startServer();
  const clients = Object.keys(titles) as Client[];
  const millisecondsAt = async (roundTripMs: number): Promise<Record<Client, number>> => {
    const relay = await startRelay(port, roundTripMs);
    const runs = clients.map((name) => [name, () => runClient(cwd, name, "large", relay.port)]);
    return medians<Client>(3, Object.fromEntries(runs)).finally(relay.close);
  };
  const none = await millisecondsAt(0);
  const near = await millisecondsAt(2);
  const far = await millisecondsAt(40);
  server.forceShutdown();

  const rows = clients.map((name) => ({
    Client: titles[name],
    "No delay, ms": none[name],
    "2 ms": near[name],
    "40 ms": far[name],
    "Speed at 40 ms over the SDK's": times(far.sdk / far[name]),
  }));
  printTable("A response of 4 MiB", rows);
}
