// `npm start`: calls two services through one interceptor, and prints what a local server receives.
import { once } from "node:events";
import { promisify } from "node:util";
import { credentials, loadPackageDefinition, Server, ServerCredentials } from "@grpc/grpc-js";
import { loadSync } from "@grpc/proto-loader";
import { createRoutingInterceptor } from "./gen/routing.js";

const { shop, google } = loadPackageDefinition(
  loadSync(["shop/v1/shop.proto", "google/bigtable/v2/bigtable.proto"], {
    includeDirs: ["proto", "node_modules/google-proto-files"],
  }),
);
const { Shop } = shop.v1;
const { Bigtable } = google.bigtable.v2;

function answer(call, respond) {
  const [header = "(none)"] = call.metadata.get("x-goog-request-params");
  console.log(`The server received ${call.getPath()}\n  header   ${header}\n`);
  respond(null, {});
}

const server = new Server();
server.addService(Shop.service, { getBook: answer, importBooks: answer });
server.addService(Bigtable.service, { mutateRow: answer });
const bind = promisify(server.bindAsync.bind(server));
const address = `127.0.0.1:${await bind("127.0.0.1:0", ServerCredentials.createInsecure())}`;

const interceptor = createRoutingInterceptor({
  onMissing: ({ path, reason }) => console.log(`onMissing was told of ${path}: ${reason}`),
});
const [books, tables] = [Shop, Bigtable].map(
  (Client) => new Client(address, credentials.createInsecure(), { interceptors: [interceptor] }),
);
const finished = (call) => once(call, "status");
const ignore = () => {};

const tableName = "projects/acme/instances/prod/tables/orders";
await finished(tables.mutateRow({ tableName, appProfileId: "batch" }, ignore));
await finished(books.getBook({ name: "shelves/7/books/1" }, ignore));
await finished(books.importBooks(ignore).end({ name: "shelves/8/books/1" }));
await finished(books.getBook({ name: "books/1" }, ignore));

books.close();
tables.close();
server.forceShutdown();
